"""Every version of every published day, in both books. Rows here are never changed or deleted.

A book's day is one packed record: a row for each position would be 150,000 rows an evening for 500 funds. The NAVs
are also kept as plain rows, for `show nav` and for other systems to read.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from typing import Any, TypeVar

import msgspec
import zstandard
from msgspec import Struct, structs
from sqlalchemy import (
    Boolean,
    Column,
    Connection,
    Date,
    Index,
    Integer,
    LargeBinary,
    Select,
    Table,
    Text,
    and_,
    exists,
    func,
    insert,
    select,
)

from fundops.model.close import ClassNav, Close
from fundops.model.custodian_close import CustodianClose
from fundops.store.days import FundDate, days
from fundops.store.schema import Exact, Moment, batches, metadata, of_funds, seal, unpack

Book = TypeVar("Book", Close, CustodianClose)
Loader = Callable[[Connection, Sequence[str], dt.date], dict[str, Book]]
_NAV_FIGURES = ("net_assets", "shares", "nav", "cumulative_nav", "income_per_10k", "yield_7d", "deviation")


def _versioned(name: str, *columns: Any, **options: Any) -> Table:
    key: list[Column[Any]] = [
        Column("fund", Text, primary_key=True),
        Column("date", Date, primary_key=True),
        Column("version", Integer, primary_key=True),
    ]
    return Table(name, metadata, *key, *columns, **options)


versions = _versioned(
    "versions",
    Column("published_at", Moment, nullable=False),
    Column("reason", Text, nullable=False),
    Column("basis", Text, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("seal", Text, nullable=False),
    Column("program", Text, nullable=False, server_default=""),
    Column("asked_by", Text, nullable=False, server_default=""),
    Index(None, "date"),
    Index(None, "version"),
)
closes = _versioned("closes", Column("body", LargeBinary, nullable=False))
custodian_closes = _versioned(
    "tallies", Column("body", LargeBinary, nullable=False), Column("seal", Text, nullable=False, server_default="")
)
navs = _versioned(
    "navs",
    Column("share_class", Text, primary_key=True),
    *(Column(name, Exact) for name in _NAV_FIGURES),
    Index(None, "date"),
)
bases = Table(
    "bases",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("terms", LargeBinary, nullable=False),
    Column("calendar", LargeBinary, nullable=False),
    Column("taxes", Boolean, nullable=False),
)


class Basis(Struct, frozen=True):
    """The rules that a day was calculated with: the text of the terms, the home's calendar, and the tax setting."""

    terms: bytes
    calendar: bytes
    taxes: bool

    @property
    def digest(self) -> str:
        return sha256(b"\0".join([self.terms, self.calendar, bytes([self.taxes])])).hexdigest()[:32]


class Version(Struct, frozen=True):
    """When, why and from which inputs a version of a day was published."""

    fund: str
    date: dt.date
    version: int
    published_at: dt.datetime
    reason: str  # "" for the first
    basis: str
    revision: int  # of the inbox
    seal: str = ""  # a new field goes after it
    program: str = ""  # "": the first release
    asked_by: str = ""  # "": the schedule, or the first release

    def seal_with(self, body: bytes) -> str:
        """Returns a hash of the close and every other field, so that a row edited by hand is noticed."""
        cut = self.__struct_fields__.index("seal")
        later = {name: getattr(self, name) for name in self.__struct_fields__[cut + 1 :]}
        return seal(structs.astuple(self)[:cut], later, body)


class PublishedNav(Struct, frozen=True):
    fund: str
    date: dt.date
    version: int
    figures: ClassNav  # the published ones only; the close has the rest


def add_closes(db: Connection, new: Sequence[tuple[Version, bytes, Sequence[ClassNav]]]) -> None:
    if not new:
        return
    db.execute(
        insert(versions), [structs.asdict(version) | {"seal": version.seal_with(body)} for version, body, _ in new]
    )
    db.execute(insert(closes), [_key(version) | {"body": body} for version, body, _ in new])
    db.execute(insert(navs), [_key(version) | nav_columns(nav) for version, _, classes in new for nav in classes])


def add_custodian_closes(db: Connection, new: Sequence[tuple[str, dt.date, int, bytes]]) -> None:
    if new:
        rows = ((*row, sha256(row[-1]).hexdigest()) for row in new)
        db.execute(insert(custodian_closes), [dict(zip(custodian_closes.c.keys(), row, strict=True)) for row in rows])


def damaged_custodian_closes(
    db: Connection, funds: Sequence[str] | None, first: dt.date, last: dt.date
) -> Iterator[tuple[str, dt.date]]:
    """The days with a version of the second book that does not match its seal."""
    rows = _stream(db, select(custodian_closes), custodian_closes, funds, first, last)
    return ((row.fund, row.date) for row in rows if row.seal != sha256(row.body).hexdigest())


def add_bases(db: Connection, new: Mapping[str, Basis]) -> None:
    known = {
        digest
        for batch in batches(list(new))
        for digest in db.scalars(select(bases.c.digest).where(bases.c.digest.in_(batch)))
    }
    if rows := [structs.asdict(basis) | {"digest": digest} for digest, basis in new.items() if digest not in known]:
        db.execute(insert(bases), rows)


def nav_columns(nav: ClassNav) -> dict[str, Any]:
    return {name: getattr(nav, name) for name in ("share_class", *_NAV_FIGURES)}


def load_basis(db: Connection, digest: str) -> Basis:
    return Basis(
        *db.execute(select(bases.c.terms, bases.c.calendar, bases.c.taxes).where(bases.c.digest == digest)).one()
    )


def load_closes(db: Connection, funds: Sequence[str], date: dt.date) -> dict[str, Close]:
    """Returns one day's current close, for those of the funds that have published it."""
    return {close.fund: close for close in each_close(db, funds, date, date)}


def load_custodian_closes(db: Connection, funds: Sequence[str], date: dt.date) -> dict[str, CustodianClose]:
    return {close.fund: close for close in each_custodian_close(db, funds, date, date)}


def of_days(load: Loader[Book], db: Connection, wanted: Iterable[FundDate]) -> dict[FundDate, Book]:
    """Returns the current close of each of these days that is published. `load` chooses the book."""
    funds: dict[dt.date, list[str]] = defaultdict(list)
    for fund, date in wanted:
        funds[date].append(fund)
    return {(fund, date): book for date in funds for fund, book in load(db, funds[date], date).items()}


def on_own_dates(load: Loader[Book], db: Connection, dates: Mapping[str, dt.date | None]) -> dict[str, Book]:
    """`of_days` with one date for each fund, by fund."""
    by_day = of_days(load, db, ((fund, date) for fund, date in dates.items() if date))
    return {fund: book for (fund, _), book in by_day.items()}


def each_close(
    db: Connection,
    funds: Sequence[str] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    as_of: dt.datetime | None = None,
) -> Iterator[Close]:
    """The current version of each day, or the one that was current at a time, by fund and date."""
    query = _in_force(select(closes.c.body), closes, as_of)
    return (unpack(row.body, Close) for row in _stream(db, query, closes, funds, first, last))


def mentioning(db: Connection, securities: Collection[str], first: dt.date, last: dt.date) -> list[FundDate]:
    """The days whose current close names any of these securities. Searching the text is far quicker than parsing it."""
    needles = [msgspec.json.encode(security) for security in securities]
    query = _in_force(select(closes), closes, None)
    texts = ((row, zstandard.decompress(row.body)) for row in _stream(db, query, closes, None, first, last))
    return [(row.fund, row.date) for row, text in texts if any(needle in text for needle in needles)]


def each_custodian_close(
    db: Connection, funds: Sequence[str] | None = None, first: dt.date = dt.date.min, last: dt.date = dt.date.max
) -> Iterator[CustodianClose]:
    query = select(custodian_closes.c.body).join(days, _same_version(custodian_closes, days, days.c.custodian_version))
    return (unpack(row.body, CustodianClose) for row in _stream(db, query, custodian_closes, funds, first, last))


def each_sealed(
    db: Connection, funds: Sequence[str] | None, first: dt.date, last: dt.date
) -> Iterator[tuple[Version, bytes | None]]:
    """Every version there is, with its packed close."""
    query = select(versions, closes.c.body).outerjoin(closes, _same_version(versions, closes, closes.c.version))
    return ((Version(*row[:-1]), row.body) for row in _stream(db, query, versions, funds, first, last))


def load_navs(
    db: Connection,
    funds: Sequence[str] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    as_of: dt.datetime | None = None,
    *,
    every_version: bool = False,
) -> list[PublishedNav]:
    """Returns each class's published figures: the current version, the one current at `as_of`, or every version."""
    query = select(navs) if every_version else _in_force(select(navs), navs, as_of)
    rows = _stream(db, query, navs, funds, first, last)
    loaded = [PublishedNav(row.fund, row.date, row.version, ClassNav(*row[3:])) for row in rows]
    return sorted(loaded, key=lambda nav: (nav.fund, nav.date, nav.version, nav.figures.share_class))


def load_versions(
    db: Connection,
    funds: Sequence[str] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    *,
    restated_only: bool = False,
) -> list[Version]:
    query = select(versions).where(versions.c.version > 1) if restated_only else select(versions)
    return [Version(*row) for row in _stream(db, query, versions, funds, first, last)]


def latest_dates(db: Connection, as_of: dt.datetime | None = None) -> dict[str, dt.date]:
    """Each fund's last published day."""
    query = select(versions.c.fund, func.max(versions.c.date)).group_by(versions.c.fund).order_by(versions.c.fund)
    return {row[0]: row[1] for row in db.execute(query.where(versions.c.published_at <= as_of) if as_of else query)}


def _key(version: Version) -> dict[str, Any]:
    return {"fund": version.fund, "date": version.date, "version": version.version}


def _same_version(table: Any, other: Any, version: Any) -> Any:
    return and_(table.c.fund == other.c.fund, table.c.date == other.c.date, table.c.version == version)


def _in_force(query: Select[Any], table: Table, as_of: dt.datetime | None) -> Select[Any]:
    if as_of is None:
        return query.join(days, _same_version(table, days, days.c.version))
    this, later = versions.alias(), versions.alias()
    return query.where(
        exists().where(_same_version(table, this, this.c.version), this.c.published_at <= as_of),
        ~exists().where(_same_version(table, later, later.c.version - 1), later.c.published_at <= as_of),
    )


def _stream(
    db: Connection, query: Select[Any], table: Table, funds: Sequence[str] | None, first: dt.date, last: dt.date
) -> Iterator[Any]:
    query = query.where(table.c.date.between(first, last)).order_by(table.c.fund, table.c.date, table.c.version)
    if funds is None or first != last:
        query = query.execution_options(yield_per=500)
    return of_funds(db, query, table, funds)
