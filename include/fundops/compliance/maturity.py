"""Weighted average maturity (平均剩余期限) and life (平均剩余存续期).

Repo borrowing is a liability that the regulation's formula adds back, so it is left out on both sides.
"""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from fundops.calendar import days_after
from fundops.compliance.lines import ZERO, Line, held
from fundops.model.close import Close
from fundops.model.inputs import FundDay

_NOTICE = {"notice_1": 1, "notice_7": 7}  # tags of a call deposit (通知存款)
_LEFT_OUT = frozenset({"repo", "lending", "margin_loan", "futures_account", "uncovered_margin"})


def days_left(day: FundDay, line: Line, to_reset: bool) -> int | None:
    """Days until the line matures, or until its next rate reset if `to_reset`. None if the maturity is unknown."""
    if line.type in ("bank", "reserve", "futures_account"):
        return 0
    if line.due:
        return sum(map(day.calendar.is_trading, days_after(day.date, line.due)))
    end: dt.date | None = line.maturity
    if end is None:
        return None
    if to_reset and line.security and line.security.next_reset and line.security.next_reset > day.date:
        end = min(end, line.security.next_reset)
    return min([max(0, (end - day.date).days), *(_NOTICE[tag] for tag in line.tags if tag in _NOTICE)])


def remaining(day: FundDay, close: Close, to_reset: bool) -> list[tuple[Line, int | None]]:
    """Each investment asset and liability, with its days left. A liability has a negative value."""
    lines = (line for line in held(day, close) if line.type not in _LEFT_OUT)
    signed = (replace(line, value=-line.value) if line.type == "payable" else line for line in lines)
    return [(line, days_left(day, line, to_reset)) for line in signed]


def weighted_days(day: FundDay, close: Close, to_reset: bool) -> Decimal | None:
    """The average of days left, weighted by value and not rounded.

    None if a maturity is unknown, or nothing is held.
    """
    lines = remaining(day, close, to_reset)
    weighted, weight = weigh((line.value, days) for line, days in lines)
    return weighted / weight if weight and all(days is not None for _, days in lines) else None


def weigh(values: Iterable[tuple[Decimal, int | None]]) -> tuple[Decimal, Decimal]:
    """The sum of value times days, and the sum of values, over those whose days are known."""
    known = [(value, days) for value, days in values if days is not None]
    return sum((value * days for value, days in known), ZERO), sum((value for value, _ in known), ZERO)
