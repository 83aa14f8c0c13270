"""Alerts as one plain-text message. Its subject holds a date and counts, and nothing from any file."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, get_args

from fundops.model.alert import Alert, Kind

_HEADINGS: dict[Kind, str] = {
    "failure": "运行失败 Run failed",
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
        """The gravest come first, so what does not fit is the least urgent."""
        whole = "\n".join(self.lines)
        if len(whole.encode()) <= most_bytes:
            return whole
        room, kept = most_bytes - len(_REST.encode()) - 12, []
        for line in self.lines:
            if room <= 0:
                break
            cut = line.encode()[:room].decode(errors="ignore")
            kept.append(line if cut == line else f"{cut}…")
            room -= len(line.encode()) + 1
        left = sum(line.startswith("- ") for line in self.lines[len(kept) :])
        return "\n".join(kept) + (_REST.format(left) if left else "\n`fundops show alerts` has all of it.")


def digest(date: dt.date, alerts: Sequence[Alert]) -> Digest:
    """What many funds have in common is said once."""
    counts, lines = Counter(one.kind for one in alerts), []
    kinds = [kind for kind in get_args(Kind) if kind in counts]
    for kind in kinds:
        alike: dict[tuple[dt.date, str], list[Alert]] = {}
        for one in sorted((one for one in alerts if one.kind == kind), key=lambda one: (one.date, one.fund)):
            alike.setdefault((one.date, one.text.replace(one.fund, "FUND") if one.fund else one.text), []).append(one)
        lines += ["", f"【{_HEADINGS[kind]}】"]
        lines += [_item(group, common) for (_, common), group in alike.items()]
    summary = ", ".join(f"{_HEADINGS[kind]} {counts[kind]}" for kind in kinds)
    return Digest(f"[fundops] {date}: {summary}", lines[1:])


def _item(group: list[Alert], common: str) -> str:
    first = group[0]
    funds = list(dict.fromkeys(one.fund for one in group if one.fund))
    who = ", ".join(funds[:_FUNDS_NAMED])
    if len(funds) > _FUNDS_NAMED:
        who += f" and {len(funds) - _FUNDS_NAMED} more funds"
    return f"- {f'{who} ' if who else ''}{first.date}: {common if len(funds) > 1 else first.text}"
