"""Each fund's limits, day by day. A scan that a later one replaces stays, with the time at which it was replaced."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from msgspec import Raw, Struct
from sqlalchemy import (
    Boolean,
    Column,
    Connection,
    Date,
    Index,
    Integer,
    Table,
    Text,
    and_,
    bindparam,
    func,
    insert,
    select,
    update,
)

from fundops.model.close import OpenDeal
from fundops.model.scan import Scan
from fundops.store.days import AFTER_NAV, FundDate, days
from fundops.store.schema import Moment, Packed, batches, metadata, now, of_funds, unpack
from fundops.store.versions import closes

scans = Table(
    "scans",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("fund", Text, nullable=False),
    Column("date", Date, nullable=False),
    Column("house", Text, nullable=False),  # a digest of what the manager's funds held
    Column("eventful", Boolean, nullable=False),  # a breach was open, or was cured
    Column("body", Packed(Scan), nullable=False),
    Column("scanned_at", Moment, nullable=False),
    Column("replaced_at", Moment),
    Index(None, "date"),
    Index(None, "fund", "date"),
)
_CURRENT = scans.c.replaced_at.is_(None)


class _Position(Struct, array_like=True, gc=False):
    security: str
    quantity: Decimal
    cost: Raw
    price: Raw
    price_date: Raw
    market_value: Decimal
    interest: Decimal


class Holdings(Struct):
    """The part of a close that other funds' limits need, which is far quicker to read than all of it."""

    positions: list[_Position]
    deals: list[OpenDeal]


def save(db: Connection, date: dt.date, new: Mapping[str, tuple[Scan, str]]) -> dict[str, Scan]:
    """Stores each fund's scan with its house's digest. Returns the earlier scans that differed."""
    query = select(scans).where(scans.c.date == date, _CURRENT)
    before = {row.fund: row for row in of_funds(db, query, scans, sorted(new))}
    differing = {fund: row for fund, row in before.items() if row.body != new[fund][0]}
    for ids in batches([row.id for row in differing.values()]):
        db.execute(update(scans).where(scans.c.id.in_(ids)).values(replaced_at=now()))
    same = [(row, new[fund][1]) for fund, row in before.items() if fund not in differing]
    if moved := [{"of": row.id, "house": house} for row, house in same if row.house != house]:
        db.execute(update(scans).where(scans.c.id == bindparam("of")), moved)
    added = [
        {"fund": fund, "date": date, "house": house, "eventful": bool(scan.open or scan.cured), "body": scan}
        for fund, (scan, house) in new.items()
        if fund in differing or fund not in before
    ]
    if added:
        db.execute(insert(scans).values(scanned_at=now()), added)
    return {fund: row.body for fund, row in differing.items()}


def load(
    db: Connection, funds: Sequence[str] | None, first: dt.date, last: dt.date, *, eventful: bool = False
) -> Iterator[tuple[str, dt.date, Scan]]:
    query = select(scans.c.fund, scans.c.date, scans.c.body).where(scans.c.date.between(first, last), _CURRENT)
    query = query.where(scans.c.eventful) if eventful else query
    query = query.order_by(scans.c.fund, scans.c.date).execution_options(yield_per=500)
    return ((fund, date, scan) for fund, date, scan in of_funds(db, query, scans, funds))


def latest_eventful(db: Connection, funds: Sequence[str]) -> Iterator[tuple[str, dt.date, Scan]]:
    """Each fund's last scan, if it has a breach."""
    for fund in funds:
        last = select(func.max(scans.c.date)).where(scans.c.fund == fund).scalar_subquery()
        query = select(scans.c.date, scans.c.body).where(scans.c.fund == fund, scans.c.date == last)
        for date, scan in db.execute(query.where(_CURRENT, scans.c.eventful)):
            yield fund, date, scan


def settled_houses(db: Connection, first: dt.date, last: dt.date) -> dict[FundDate, str]:
    """Returns the house digest of each scan whose day is not waiting to be run or scanned again."""
    query = select(scans.c.fund, scans.c.date, scans.c.house).where(scans.c.date.between(first, last), _CURRENT)
    query = query.join(days, and_(days.c.fund == scans.c.fund, days.c.date == scans.c.date))
    query = query.where(days.c.stale.is_(None), days.c.pending.bitwise_and(AFTER_NAV["scan_compliance"]) == 0)
    return {(fund, date): house for fund, date, house in db.execute(query)}


def next_date(db: Connection, fund: str, after: dt.date) -> dt.date | None:
    """Returns the fund's next day, or None if that is stale: it is scanned when it has been run again."""
    query = select(days.c.date, days.c.stale).where(days.c.fund == fund, days.c.date > after)
    row = db.execute(query.order_by(days.c.date).limit(1)).first()
    return row.date if row and row.stale is None else None


def reopen(db: Connection, due: Sequence[FundDate]) -> None:
    """Marks days as waiting for their scan, so that a later run finishes it if this one is interrupted."""
    if due:
        this = update(days).where(days.c.fund == bindparam("of"), days.c.date == bindparam("on"))
        this = this.values(pending=days.c.pending.bitwise_or(AFTER_NAV["scan_compliance"]))
        db.execute(this, [{"of": fund, "on": date} for fund, date in due])


def holdings(db: Connection, date: dt.date, funds: Sequence[str]) -> dict[str, Holdings]:
    """Returns the holdings, in the current version, of those of the funds that published the day."""
    current = and_(days.c.fund == closes.c.fund, days.c.date == closes.c.date, days.c.version == closes.c.version)
    query = select(closes.c.fund, closes.c.body).join(days, current).where(closes.c.date == date)
    return {fund: unpack(body, Holdings) for fund, body in of_funds(db, query, closes, funds)}
