"""Alerts as one plain-text message. Its subject holds a date and counts, and nothing from any file."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, get_args

from fundops.model.alert import Alert, Kind

_HEADINGS: dict[Kind, str] = {
    "failure": "运行失败 Run failed",
    "unpublished": "净值未发布 NAV not out",
    "changed": "日终后文件变更 Files changed after the close",
    "approval": "待审批 Waiting for approval",
    "late": "数据迟到 Late feeds",
    "break": "净值不一致 NAV breaks",
    "hold": "暂停发布 Held",
    "correction": "净值更正 Corrections",
    "overdue": "违规逾期 Overdue breaches",
    "breach": "投资违规 Breaches",
    "cash": "资金与对账 Cash and reconciliation",
    "deadline": "期限 Deadlines",
    "other": "其他 Other",
}
_FUNDS_NAMED = 8
_REST = "\n… and {} more: `fundops show alerts`"


class Digest(NamedTuple):
    subject: str
    lines: list[str]  # headings and items

    def body(self, most_bytes: int) -> str:
        """Returns the text, cut to `most_bytes`. The most serious alerts come first, so the least urgent are cut."""
        whole = "\n".join(self.lines)
        if len(whole.encode()) <= most_bytes:
            return whole
        room, shown = most_bytes - len(_REST.encode()) - 12, []
        for line in self.lines:
            if room <= 0:
                break
            cut = line.encode()[:room].decode(errors="ignore")
            shown.append(line if cut == line else f"{cut}…")
            room -= len(line.encode()) + 1
        omitted = sum(line.startswith("- ") for line in self.lines[len(shown) :])
        return "\n".join(shown) + (_REST.format(omitted) if omitted else "\n`fundops show alerts` has all of it.")


def digest(date: dt.date, alerts: Sequence[Alert]) -> Digest:
    """Builds the digest. Alerts that differ only in their fund become one line."""
    counts, lines = Counter(alert.kind for alert in alerts), []
    kinds = [kind for kind in get_args(Kind) if kind in counts]
    for kind in kinds:
        groups: dict[tuple[dt.date, str], list[Alert]] = {}
        for alert in sorted(
            (alert for alert in alerts if alert.kind == kind), key=lambda alert: (alert.date, alert.fund)
        ):
            groups.setdefault(
                (alert.date, alert.text.replace(alert.fund, "FUND") if alert.fund else alert.text), []
            ).append(alert)
        lines += ["", f"【{_HEADINGS[kind]}】"]
        lines += [_item(group, common) for (_, common), group in groups.items()]
    summary = ", ".join(f"{_HEADINGS[kind]} {counts[kind]}" for kind in kinds)
    return Digest(f"[fundops] {date}: {summary}", lines[1:])


def _item(group: list[Alert], common: str) -> str:
    first = group[0]
    funds = list(dict.fromkeys(alert.fund for alert in group if alert.fund))
    who = ", ".join(funds[:_FUNDS_NAMED])
    if len(funds) > _FUNDS_NAMED:
        who += f" and {len(funds) - _FUNDS_NAMED} more funds"
    return f"- {f'{who} ' if who else ''}{first.date}: {common if len(funds) > 1 else first.text}"
