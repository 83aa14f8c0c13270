"""Gathers from the store what a periodic report reads."""

import dataclasses
import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import cast

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.compliance.maturity import remaining, weighted_days
from fundops.engine.market import market
from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.model.close import ClassNav
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows.market import Price, Security
from fundops.reports.deadlines import Period, month_end
from fundops.reports.periodic.performance import Levels
from fundops.reports.periodic.period import Maturity, PeriodBooks
from fundops.store import days, parts, prepared, versions
from fundops.store.deliveries import MANAGER

# Fields that describe a security and do not affect its value, so they may arrive after the period has ended.
_DESCRIPTIVE = ("industry", "management_rate", "custody_rate", "sales_service_rate")


class NotReady(Exception):
    """A day of the period is not published, or is being corrected."""


def period_books(run: Run, fund: str, period: Period) -> tuple[PeriodBooks, int]:
    """Returns the period's books and the count of restatements in them.

    Raises `NotReady` if a day is missing or stale.
    """
    terms, calendar = run.home.terms(fund), run.calendar
    navs: dict[str, dict[dt.date, ClassNav]] = defaultdict(dict)
    with run.store.read() as db:
        opened = days.earliest(db, fund)
        if opened is None or opened > period.end:
            raise NotReady("the fund's opening is not published.")
        schedule = Schedule.of(terms, calendar, opened)
        last = min(schedule.before(period.end + DAY) or opened, days.last_days(db).get(fund, dt.date.max))
        _require_published(db, fund, last)
        first, new_year = (schedule.before(day) or opened for day in (period.start, period.start.replace(month=1)))
        first = min(first, last)
        closes = list(versions.each_close(db, [fund], first, last))
        custodian_closes = list(versions.each_custodian_close(db, [fund], first, last))
        year_start = versions.load_closes(db, [fund], min(new_year, first))[fund]
        restatements, latest = prepared.Restatements(db, [fund]).until(fund, period.end), days.latest(db) or last
        for nav in versions.load_navs(db, [fund], opened, last) if period.report != "monthly" else ():
            navs[nav.figures.share_class][nav.date] = nav.figures
    quotes = market(run, last, schedule.run_date(last))
    books = PeriodBooks(terms, period, calendar, closes, custodian_closes, year_start, quotes.securities, navs)
    if period.report != "monthly":
        books.securities = run.once(("described", id(quotes), latest), lambda: _described(run, quotes, latest))
        indices = {part.index for benchmark in terms.reports.benchmark for part in benchmark.parts if part.index}
        books.levels = _levels(run, indices, calendar.add_trading(opened, -5), last)
        if books.money:
            books.maturity = _maturity(books, quotes)
    return books, restatements


def _require_published(db: Connection, fund: str, last: dt.date) -> None:
    if stale := [day.date for day in days.stale(db, [fund]) if day.date <= last]:
        raise NotReady(f"{stale[0]} is being corrected.")
    if not days.between(db, [fund], last, last):
        raise NotReady(f"{last} is not published yet.")


def _described(run: Run, quotes: Market, latest: dt.date) -> dict[str, Security]:
    """Returns the securities, with missing descriptive fields filled in from the latest rows."""
    newest = market(run, latest, latest).securities
    described = {}
    for code, security in quotes.securities.items():
        sources = [newest.get(code), newest.get(security.underlying or "") if security.type == "stock" else None]
        lacking = [name for name in _DESCRIPTIVE if getattr(security, name) is None]
        filled = {
            name: getattr(source, name)
            for source in reversed(sources)
            for name in lacking
            if getattr(source, name, None) is not None
        }
        described[code] = replace(security, **filled) if filled else security
    return described


def _levels(run: Run, indices: set[str], first: dt.date, last: dt.date) -> Levels:
    """Returns index levels, read a month at a time for all funds at once. Levels that arrived late count too."""
    levels: dict[tuple[str, dt.date], Decimal] = {}
    end = month_end(first)
    while indices and end <= month_end(last):
        levels |= run.once(("index levels", end), lambda end=end: _month_of_levels(run, end))  # type: ignore[misc]
        end = month_end(end, 1)
    return levels


def _month_of_levels(run: Run, end: dt.date) -> Mapping[tuple[str, dt.date], Decimal]:
    benchmarks = (benchmark for terms in run.home.readable_terms.values() for benchmark in terms.reports.benchmark)
    wanted = {part.index for benchmark in benchmarks for part in benchmark.parts}
    with run.store.read() as db:
        stored = parts.dated(db, [parts.MARKET], [Price.feed], end.replace(day=1), end, dt.date.max)
    rows = (row for part in stored if part.side == MANAGER for row in cast(list[Price], part.rows()))
    return {(row.security, row.date): row.close for row in rows if row.security in wanted and row.close}


def _maturity(books: PeriodBooks, quotes: Market) -> Maturity:
    day = FundDay(terms=books.terms, date=books.closing.date, previous=None, calendar=books.calendar, market=quotes)
    return Maturity(
        daily=[weighted_days(dataclasses.replace(day, date=close.date), close, True) for close in books.trading_closes],
        life=weighted_days(day, books.closing, False),
        average=weighted_days(day, books.closing, True),
        lines=[(line.value, left) for line, left in remaining(day, books.closing, True)],
    )
