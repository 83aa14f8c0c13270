"""The day's data-quality report: one HTML file that loads nothing, so it opens on an intranet."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from fundops.documents.content import Content, Facts, Heading, Table
from fundops.documents.html import to_html
from fundops.model.findings import Finding, Severity

_GRADES: dict[Severity, str] = {"hold": "Holds (暂停)", "alert": "Alerts (告警)", "warning": "Warnings (提示)"}
_FUNDS_NAMED = 8


def render(date: dt.date, files: Sequence[tuple[str, str]], findings: Sequence[Finding]) -> bytes:
    """`files` are (path, format). A finding that touches several funds is listed once."""
    funds: dict[Finding, set[str]] = {}
    for finding in findings:
        funds.setdefault(replace(finding, fund=""), set()).update(filter(None, [finding.fund]))
    ordered = sorted(funds, key=lambda one: (one.file, one.row, one.rule, one.message))
    grades, per_file = Counter(one.severity for one in ordered), Counter(one.file for one in ordered)
    summary = [("Files read", str(len(files))), *((_GRADES[grade], str(grades[grade])) for grade in _GRADES)]
    blocks: list[Facts | Heading | Table] = [Facts(summary)]
    for grade, heading in _GRADES.items():
        rows = [[one.id, one.rule, _named(funds[one]), str(one)] for one in ordered if one.severity == grade]
        if rows:
            blocks += [Heading(heading), Table(columns=["Id", "Check", "Funds", "Finding and remedy"], rows=rows)]
    rows = [[path, kind, str(per_file[path])] for path, kind in sorted(files)]
    blocks += [Heading("Files (文件)"), Table(columns=["File", "Read as", "Findings"], rows=rows, empty="None.")]
    return to_html(Content(title="Data quality 数据质量报告", subtitle=str(date), blocks=blocks, landscape=True))


def _named(funds: set[str]) -> str:
    more = len(funds) - _FUNDS_NAMED
    return "\n".join(sorted(funds)[:_FUNDS_NAMED] + ([f"and {more} more"] if more > 0 else []))
