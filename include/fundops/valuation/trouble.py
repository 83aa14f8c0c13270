"""How the manager's book says that something is wrong."""

from fundops.model.findings import Finding, Held, Severity
from fundops.model.rows import Row


def finding(
    severity: Severity, rule: str, subject: str, message: str, remedy: str = "", row: Row | None = None, field: str = ""
) -> Finding:
    if row is None:
        return Finding(rule, severity, message, remedy, subject=subject)
    return Finding(
        rule, severity, message, remedy, subject=subject, feed=row.feed, file=row.file, row=row.row, field=field
    )


def hold(rule: str, subject: str, message: str, remedy: str, row: Row | None = None, field: str = "") -> Held:
    return Held(finding("hold", rule, subject, message, remedy, row, field))


def lacking(row: Row, subject: str, field: str, needed_for: str) -> Held:
    return hold(
        "missing-field", subject, f"{subject} has no {field}, which {needed_for} needs", "Fill it in.", row, field
    )
