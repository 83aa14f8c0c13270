"""The state of each fund's published days: which version is current, and whether it is stale."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from msgspec import Struct, structs
from sqlalchemy import (
    Boolean,
    Column,
    Connection,
    Date,
    Index,
    Integer,
    Table,
    Text,
    bindparam,
    func,
    insert,
    select,
    text,
    update,
)

from fundops.store.schema import metadata, of_funds

FundDate = tuple[str, dt.date]

# The steps that follow the NAV, as bits of `pending`. A later run finishes what an interrupted one left.
AFTER_NAV = {"scan_compliance": 1, "accrue_fees": 2, "schedule_reports": 4}
ALL_PENDING = sum(AFTER_NAV.values())

days = Table(
    "days",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("run_date", Date, nullable=False),
    Column("version", Integer, nullable=False),
    Column("tally", Integer, nullable=False, key="custodian_version"),
    Column("basis", Text, nullable=False),
    Column("pending", Integer, nullable=False),
    Column("stale", Text),
    Column("wound_up", Boolean, nullable=False),
    Column("program", Text, nullable=False, server_default=""),
    Column("input_key", Text, nullable=False, server_default=""),
    Index(None, "date"),
    Index(None, "run_date"),
    Index("ix_days_stale", "fund", sqlite_where=text("stale IS NOT NULL"), postgresql_where=text("stale IS NOT NULL")),
    Index("ix_days_wound_up", "fund", sqlite_where=text("wound_up"), postgresql_where=text("wound_up")),
    Index("ix_days_pending", "fund", sqlite_where=text("pending > 0"), postgresql_where=text("pending > 0")),
)
# The last run of a home that was in use before 31 March and 30 September became valuation days. At most one row.
former_calendar = Table("former_calendar", metadata, Column("closed_through", Date, nullable=False))


class Day(Struct, frozen=True):
    """The state of one published day of a fund."""

    fund: str
    date: dt.date
    run_date: dt.date  # the business date whose run closes it
    version: int
    custodian_version: int  # the version of the custodian's book, which has inputs of its own
    basis: str  # the terms, calendar and tax setting that it was last run with
    pending: int = 0
    stale: str | None = None  # why it must be run again
    wound_up: bool = False  # the fund's last day
    program: str = ""  # the program that last ran it; "": the first release
    input_key: str = ""  # a hash of all that it was last run from


def between(
    db: Connection, funds: Sequence[str] | None = None, first: dt.date = dt.date.min, last: dt.date = dt.date.max
) -> dict[FundDate, Day]:
    return {(day.fund, day.date): day for day in _load(db, funds, days.c.date.between(first, last))}


def of_run(db: Connection, run_date: dt.date, funds: Sequence[str] | None = None) -> list[Day]:
    """Returns the days that the run of that date published."""
    return _load(db, funds, days.c.run_date == run_date)


def published_from(db: Connection, folder: dt.date) -> list[Day]:
    """Returns the days that could read that folder's files."""
    return _load(db, None, days.c.run_date >= folder)


def stale(db: Connection, funds: Collection[str] | None = None) -> list[Day]:
    wanted = None if funds is None else set(funds)
    return [day for day in _load(db, None, days.c.stale.is_not(None)) if wanted is None or day.fund in wanted]


def unfinished(db: Connection, funds: Sequence[str]) -> list[Day]:
    """Returns the days with a step after the NAV still to do."""
    return _load(db, funds, text("pending > 0"))


def last_days(db: Connection) -> dict[str, dt.date]:
    """Returns the last day of each fund that has been wound up."""
    return {day.fund: day.date for day in reversed(_load(db, None, text("wound_up"))) if not day.stale}


def latest(db: Connection, fund: str | None = None, before: dt.date = dt.date.max) -> dt.date | None:
    query = select(func.max(days.c.date)).where(days.c.date < before)
    return db.scalar(query if fund is None else query.where(days.c.fund == fund))


def last_runs(db: Connection) -> dict[str, dt.date]:
    """Returns the business date of the last run that published each fund."""
    return dict(db.execute(select(days.c.fund, func.max(days.c.run_date)).group_by(days.c.fund)).all())


def versions_by_run(db: Connection, first: dt.date, last: dt.date) -> dict[dt.date, int]:
    """Returns the sum of the versions that each run in this range has published, oldest first."""
    query = select(days.c.run_date, func.sum(days.c.version)).where(days.c.run_date.between(first, last))
    return dict(db.execute(query.group_by(days.c.run_date).order_by(days.c.run_date)).all())


def quarter_ends_after(db: Connection) -> dt.date:
    """Returns the date for `load_calendar`: a home that passed a quarter's end without valuing it keeps its days."""
    return db.scalar(select(former_calendar.c.closed_through)) or dt.date.min


def earliest(db: Connection, fund: str) -> dt.date | None:
    return db.scalar(select(func.min(days.c.date)).where(days.c.fund == fund))


def run_dates(db: Connection, first: dt.date = dt.date.min) -> list[dt.date]:
    query = select(days.c.run_date).where(days.c.run_date >= first).distinct()
    return list(db.scalars(query.order_by(days.c.run_date)))


def save(db: Connection, new: Sequence[Day], before: Mapping[FundDate, Day]) -> None:
    """Inserts the days that are not in `before`, and updates those that differ from it."""
    if added := [structs.asdict(day) for day in new if (day.fund, day.date) not in before]:
        db.execute(insert(days), added)
    if changed := [day for day in new if before.get((day.fund, day.date), day) != day]:
        this = update(days).where(days.c.fund == bindparam("of"), days.c.date == bindparam("on"))
        db.execute(this, [structs.asdict(day) | {"of": day.fund, "on": day.date} for day in changed])


def mark_stale(db: Connection, reasons: Mapping[FundDate, str], *, and_later: bool = False) -> None:
    """Marks days stale, each with its reason. A day that is already stale keeps its first reason."""
    if not reasons:
        return
    when = days.c.date >= bindparam("on") if and_later else days.c.date == bindparam("on")
    query = update(days).where(days.c.fund == bindparam("of"), when, days.c.stale.is_(None))
    db.execute(query, [{"of": fund, "on": date, "stale": reason} for (fund, date), reason in reasons.items()])


def reopen(db: Connection, since: Collection[FundDate]) -> None:
    """Marks the steps after the NAV as pending again, for each fund from that day on."""
    if since:
        query = update(days).where(days.c.fund == bindparam("of"), days.c.date >= bindparam("on"))
        db.execute(query.values(pending=ALL_PENDING), [{"of": fund, "on": date} for fund, date in since])


def finish(db: Connection, step: str, done: Sequence[Day]) -> None:
    """Marks a step as done, unless the day has had a new version meanwhile."""
    if waiting := [day for day in done if day.pending & AFTER_NAV[step]]:
        this = update(days).where(
            days.c.fund == bindparam("of"), days.c.date == bindparam("on"), days.c.version == bindparam("at")
        )
        this = this.values(pending=days.c.pending.bitwise_and(~AFTER_NAV[step]))
        db.execute(this, [{"of": day.fund, "on": day.date, "at": day.version} for day in waiting])


def _load(db: Connection, funds: Sequence[str] | None, *conditions: Any) -> list[Day]:
    query = select(days).where(*conditions)
    return sorted((Day(*row) for row in of_funds(db, query, days, funds)), key=lambda day: (day.date, day.fund))
