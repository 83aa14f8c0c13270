"""Loads the inputs of a fund's day from the store."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby
from operator import attrgetter

from msgspec import structs
from sqlalchemy import Connection

from fundops.calendar import DAY, days_after
from fundops.engine.inbox.row_selection import dated_rows, for_side, standing_rows
from fundops.engine.market import market
from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.model.close import Close
from fundops.model.decisions import Decision
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows import Row, feeds
from fundops.model.rows.fund import Opening, Trade
from fundops.store import days, decisions, parts, versions
from fundops.store.days import FundDate
from fundops.store.deliveries import MANAGER
from fundops.store.parts import Part
from fundops.terms.model import Terms

_RECENT = dt.timedelta(days=31)


@dataclass(frozen=True)
class PlannedDay:
    """A fund's day, before its rows are read."""

    terms: Terms
    schedule: Schedule
    date: dt.date
    taxes: bool
    decisions: Sequence[Decision]
    published: Close | None = None  # the day's current version, if it has one


@dataclass(frozen=True, slots=True)
class Published:
    """A published day, as the steps after the NAV are given it."""

    day: FundDay
    close: Close
    previous: Close | None
    version: int


def fund_days(run: Run, planned_days: Sequence[PlannedDay], side: str = MANAGER) -> dict[FundDate, FundDay]:
    """Loads one book's inputs for each planned day. Funds on the same schedule are read together."""
    groups: dict[tuple[Schedule, dt.date], list[PlannedDay]] = defaultdict(list)
    for planned in planned_days:
        groups[planned.schedule, planned.date].append(planned)
    loaded = {}
    for (schedule, date), group in groups.items():
        rows, late = _rows(run, [planned.terms.id for planned in group], schedule, date, side)
        previous, quotes = schedule.before(date), market(run, date, schedule.run_date(date), side)
        for planned in group:
            fund = planned.terms.id
            if trades := rows[fund].get(Trade.feed):
                rows[fund][Trade.feed] = [_with_units(quotes, trade) for trade in trades]
            loaded[fund, date] = FundDay(
                terms=planned.terms,
                date=date,
                previous=previous,
                calendar=schedule.calendar,
                market=quotes,
                rows=rows[fund],
                late_rows=late[fund],
                decisions=[decision for decision in planned.decisions if decision.date <= date],
                taxes=planned.taxes,
                fees_paid=_fees_paid(planned.published),
            )
    return loaded


def _with_units(quotes: Market, trade: Row) -> Row:
    """Gives a subscription by amount its units at the last NAV, for the checks, limits and reports.

    The books and the proof each work the units out themselves.
    """
    if not isinstance(trade, Trade) or not trade.amount:
        return trade
    rows = quotes.history(trade.security, trade.date - _RECENT)
    nav = next((row.nav for row in rows if row.date <= trade.date and row.nav and row.nav > 0), Decimal(1))
    units = ((trade.amount - (trade.fees or 0)) / nav).quantize(Decimal("0.01"), ROUND_HALF_UP)
    return structs.replace(trade, quantity=units, price=nav)


def published(run: Run, pairs: Iterable[FundDate]) -> list[Published]:
    """Loads those of these days that are published, with their inputs, by date and fund."""
    loaded = []
    for date, group in groupby(sorted(pairs, key=lambda pair: pair[::-1]), key=lambda pair: pair[1]):
        funds = [fund for fund, _ in group]
        with run.store.read() as db:
            current, closes = days.between(db, funds, date, date), versions.load_closes(db, funds, date)
            openings, decided = parts.openings(db, funds), decisions.in_force(db, funds)
            planned_days = []
            for fund, close in closes.items():
                terms = run.home.terms(fund)
                schedule = Schedule.of(terms, run.calendar, openings.get(fund, date))
                planned_days.append(
                    PlannedDay(terms, schedule, date, run.home.settings.taxes, decided.get(fund, ()), close)
                )
            before = closes_on(db, {planned.terms.id: planned.schedule.before(date) for planned in planned_days})
        for (fund, _), day in sorted(fund_days(run, planned_days).items()):
            loaded.append(Published(day, closes[fund], before.get(fund), current[fund, date].version))
    return loaded


def closes_on(db: Connection, dates: Mapping[str, dt.date | None]) -> dict[str, Close]:
    """Loads each fund's close on the date given for that fund."""
    return versions.on_own_dates(versions.load_closes, db, dates)


def folders_since(schedule: Schedule, date: dt.date) -> list[dt.date]:
    """Returns the folders that this day is the first to read."""
    previous = schedule.before(date)
    return list(days_after(schedule.run_date(previous), schedule.run_date(date))) if previous else []


RowsByFund = dict[str, dict[str, list[Row]]]


def _rows(run: Run, funds: list[str], schedule: Schedule, date: dt.date, side: str) -> tuple[RowsByFund, RowsByFund]:
    previous, arrived_by = schedule.before(date), schedule.run_date(date)
    kinds = [kind for kind in feeds().values() if kind.belongs_to_fund()]
    dated = [kind.feed for kind in kinds if not kind.standing and (previous is None or kind is not Opening)]
    with run.store.read() as db:
        current = parts.dated(db, funds, dated, previous + DAY if previous else date, date, arrived_by)
        standing = parts.standing(db, funds, [kind.feed for kind in kinds if kind.standing], date, arrived_by)
        backdated = parts.backdated(db, funds, dated, folders_since(schedule, date), previous) if previous else []
    rows: RowsByFund = defaultdict(dict)
    late: RowsByFund = defaultdict(dict)
    for (fund, feed), group in _by_fund_and_feed(for_side(run, side, current)).items():
        rows[fund][feed] = dated_rows(group)
    for (fund, feed), group in _by_fund_and_feed(for_side(run, side, standing)).items():
        rows[fund][feed] = standing_rows(group, date)
    for (fund, feed), group in _by_fund_and_feed(for_side(run, side, backdated)).items():
        on_time = [part for part in group if _came_on_time(part, schedule)]
        if on_time:
            rows[fund][feed] = _not_yet_booked(run, on_time, side) + rows[fund].get(feed, [])
        late[fund][feed] = dated_rows([part for part in group if part not in on_time])
    return rows, late


def _came_on_time(part: Part, schedule: Schedule) -> bool:
    """A day such as 30 June is valued even if the exchange is shut. Its rows then come on the next trading day."""
    on_time = part.folder <= schedule.calendar.trading_from(part.date)
    return on_time and feeds()[part.feed].booked and part.date > schedule.opened


def _not_yet_booked(run: Run, group: Sequence[Part], side: str) -> list[Row]:
    first, dates = group[0], [part.date for part in group]
    with run.store.read() as db:
        earlier = parts.dated(db, [first.fund], [first.feed], min(dates), max(dates), first.folder - DAY)
    key = attrgetter(*feeds()[first.feed].key)
    booked = set(map(key, dated_rows(for_side(run, side, earlier))))
    return [row for row in dated_rows(group) if key(row) not in booked]


def _by_fund_and_feed(stored: Iterable[Part]) -> dict[tuple[str, str], list[Part]]:
    grouped = defaultdict(list)
    for part in stored:
        grouped[part.fund, part.feed].append(part)
    return grouped


def _fees_paid(close: Close | None) -> dict[tuple[str, str], Decimal] | None:
    paid: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for payment in close.fee_payments if close else ():
        paid[payment.fee, payment.share_class] += payment.amount
    return dict(paid) or None
