"""The day's data-quality report: one HTML file that loads nothing, so it opens on an intranet."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from fundops.documents.content import Content, Facts, Heading, Table
from fundops.documents.html import to_html
from fundops.messages import Message
from fundops.model.findings import Finding, Severity

_SEVERITIES: dict[Severity, str] = {"hold": "Holds (暂停)", "alert": "Alerts (告警)", "warning": "Warnings (提示)"}
_FUNDS_NAMED = 8
_MOST_LINES = 100


def render(
    date: dt.date,
    files: Sequence[tuple[str, str]],
    findings: Sequence[Finding],
    accounts: Mapping[str, Sequence[Message]] | None = None,
    no_input: Sequence[str] = (),
) -> bytes:
    """The report as HTML. A finding that affects several funds is listed once.

    `files` are (path, format). `accounts` say, by path, what became of each file's sheets, rows and columns.
    """
    funds: dict[Finding, set[str]] = {}
    for finding in findings:
        funds.setdefault(replace(finding, fund=""), set()).update(filter(None, [finding.fund]))
    ordered = sorted(funds, key=lambda finding: (finding.file, finding.row, finding.rule, finding.message))
    per_severity, per_file = (
        Counter(finding.severity for finding in ordered),
        Counter(finding.file.partition("!")[0] for finding in ordered),
    )
    summary = [
        ("Files read", str(len(files))),
        *((_SEVERITIES[severity], str(per_severity[severity])) for severity in _SEVERITIES),
    ]
    blocks: list[Facts | Heading | Table] = [Facts(summary)]
    for severity, heading in _SEVERITIES.items():
        rows = [
            [finding.id, finding.rule, _fund_list(funds[finding]), str(finding)]
            for finding in ordered
            if finding.severity == severity
        ]
        if rows:
            blocks += [Heading(heading), Table(columns=["Id", "Check", "Funds", "Finding and remedy"], rows=rows)]
    rows = [
        [path, "\n".join([kind, *map(str, (accounts or {}).get(path, ())[:_MOST_LINES])]), str(per_file[path])]
        for path, kind in sorted(files)
    ]
    rows += [[path, "no input: hidden, a backup, or a flag", "0"] for path in no_input[:_MOST_LINES]]
    blocks += [Heading("Files (文件)"), Table(columns=["File", "Read as", "Findings"], rows=rows, empty="None.")]
    return to_html(Content(title="Data quality 数据质量报告", subtitle=str(date), blocks=blocks, landscape=True))


def _fund_list(funds: set[str]) -> str:
    more = len(funds) - _FUNDS_NAMED
    return "\n".join(sorted(funds)[:_FUNDS_NAMED] + ([f"and {more} more"] if more > 0 else []))
