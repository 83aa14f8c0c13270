"""A class's returns and its benchmark's, over the spans that a periodic report shows."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from math import prod
from statistics import stdev
from typing import NamedTuple

from fundops.calendar import Calendar, days_after
from fundops.documents.content import Cell, Percent, Table
from fundops.model.close import ClassNav
from fundops.nav.returns import growth
from fundops.reports.deadlines import month_end
from fundops.terms.dated import in_force
from fundops.terms.model import Terms

Navs = Mapping[dt.date, ClassNav]  # one class's, oldest first
Levels = Mapping[tuple[str, dt.date], Decimal]  # index closes
Daily = dict[dt.date, Decimal | None]  # each day's return; None where it is not known

SPANS = {3: "过去三个月", 6: "过去六个月", 12: "过去一年", 36: "过去三年", 60: "过去五年"}
ONE = Decimal(1)


class Result(NamedTuple):
    growth: Decimal
    deviation: Decimal | None  # the sample standard deviation of the daily returns


def daily_returns(navs: Navs, *, money: bool) -> Daily:
    """Each day's return, with a distribution reinvested on its ex-date. Days with no shares are left out."""
    returns: Daily = {}
    for (_, before), (date, nav) in pairwise(navs.items()):
        if nav.income_per_10k is not None if money else before.nav and (before.shares or nav.shares):
            returns[date] = growth(before, nav)
    return returns


def benchmark_returns(terms: Terms, calendar: Calendar, dates: Sequence[dt.date], levels: Levels) -> Daily:
    """The benchmark's return on each day, rebalanced daily. A rate earns a 365th each calendar day."""
    returns: Daily = {}
    for before, date in pairwise(dates):
        benchmark = in_force(terms.reports.benchmark, date)
        moves: list[Decimal | None] = []
        for part in benchmark.parts if benchmark else ():
            if part.rate is not None:
                moves.append(part.weight * part.rate * (date - before).days / 365)
            elif part.index:
                start, end = (_level(levels, part.index, day, calendar) for day in (before, date))
                moves.append(part.weight * (end / start - 1) if start and end else None)
        returns[date] = sum(filter(None, moves), Decimal(0)) if moves and None not in moves else None
    return returns


def over(daily: Daily, dates: Sequence[dt.date]) -> Result | None:
    """The compound return over these dates. None if one day's return is unknown."""
    returns = [daily[date] for date in dates]
    known = [change for change in returns if change is not None]
    if not known or len(known) < len(returns):
        return None
    return Result(prod((1 + change for change in known), start=ONE) - 1, stdev(known) if len(known) > 1 else None)


def table(name: str, navs: Navs, benchmark: Daily, end: dt.date, calendar: Calendar, *, money: bool) -> Table:
    """One class's returns and its benchmark's, for each span."""
    returns, places = daily_returns(navs, money=money), 4 if money else 2
    rows: list[list[Cell]] = []
    for label, base in _spans(min(navs), end, calendar, money):
        dates = [date for date in returns if date > base]
        figures = [
            None if figure is None else Percent(figure, places)
            for result in (over(returns, dates), over(benchmark, dates))
            for figure in result or (None, None)
        ]
        gaps = [
            Percent((mine.points - theirs.points) / 100, places) if mine and theirs else None
            for mine, theirs in zip(figures[:2], figures[2:], strict=True)
        ]
        rows.append([label, *figures, *gaps])
    rate = "净值收益率" if money else "净值增长率"
    columns = ["阶段", f"{rate}\n①", f"{rate}\n标准差②", "业绩比较基准\n收益率③", "基准收益率\n标准差④", "①－③", "②－④"]
    return Table(columns, rows, name)


def _spans(opened: dt.date, end: dt.date, calendar: Calendar, money: bool) -> Iterator[tuple[str, dt.date]]:
    """The spans that the books cover in full: each label, with the day before the span's first."""
    for months, label in SPANS.items():
        base = month_end(end, -months)
        if not any(money or calendar.is_valuation(day) for day in days_after(base, opened)):
            yield label, base
    yield f"自{opened}建账以来", opened


def _level(levels: Levels, index: str, day: dt.date, calendar: Calendar) -> Decimal | None:
    """The index's close for that day. A Hong Kong index may take an earlier one, since it has its own holidays."""
    for back in range(5 if index.endswith(".HK") else 1):
        if level := levels.get((index, calendar.add_trading(day + dt.timedelta(1), -1 - back))):
            return level
    return None
