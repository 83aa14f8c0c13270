"""The parsed rows of the files now in force: one packed part for each file, feed, fund and date.

All of it can be made again from the archive, so the parts of a replaced file are deleted.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from hashlib import blake2b
from operator import attrgetter
from typing import Any

import msgspec
import zstandard
from msgspec import Struct, structs
from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Date,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
    delete,
    func,
    insert,
    select,
)

from fundops.model.rows import Frame, Row, feeds
from fundops.store.deliveries import MANAGER, Delivery, deliveries
from fundops.store.schema import batches, metadata, of_funds, unpack

MARKET = ""  # used in place of a fund id in a market-wide feed

parts = Table(
    "parts",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("delivery", Integer, nullable=False),
    Column("folder", Date, nullable=False),
    Column("path", Text, nullable=False),
    Column("side", Text, nullable=False),
    Column("feed", Text, nullable=False),
    Column("fund", Text, nullable=False),
    Column("date", Date, nullable=False),
    Column("columns", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("body", LargeBinary, nullable=False),
    Index(None, "delivery"),
    Index(None, "fund", "feed", "date"),
    Index(None, "folder", "fund"),
)

# A hash of the key of every booked row, so that an id used on any earlier day is found without reading that day.
row_keys = Table(
    "row_keys",
    metadata,
    Column("delivery", Integer, primary_key=True),
    Column("key", BigInteger, primary_key=True),
    Index(None, "key"),
    sqlite_with_rowid=False,
)


class Part(Struct, frozen=True):
    """The rows of one file for one feed, fund and date."""

    folder: dt.date
    path: str
    side: str
    feed: str
    fund: str
    date: dt.date
    columns: str  # those that the file states, joined by commas
    digest: str  # the same for the same rows, whichever day's folder they came in
    body: bytes

    def rows(self) -> list[Row]:
        return unpack_rows(self.body, self.feed)

    def is_intact(self) -> bool:
        return self.digest == _digest(zstandard.decompress(self.body), self.folder, self.columns)


def unpack_rows(body: bytes, feed: str) -> list[Row]:
    return unpack(body, list[feeds()[feed]])  # type: ignore[arg-type, misc]


def _digest(text: bytes, folder: dt.date, columns: str) -> str:
    return blake2b(text.replace(f'"file":"{folder}/'.encode(), b"") + columns.encode(), digest_size=12).hexdigest()


def split(delivery: Delivery, frames: Iterable[Frame]) -> list[Part]:
    """Splits a file's rows into parts."""
    new_parts = []
    for frame in frames:
        kind = feeds()[frame.feed]
        of_fund = kind.belongs_to_fund()
        # What another party says of a fund is compared with the manager's book, whichever subfolder it came in.
        side = MANAGER if of_fund and not (kind.booked or kind.standing or kind.feed == "opening") else delivery.side
        groups: dict[tuple[str, dt.date], list[Row]] = defaultdict(list)
        for row in frame.rows:
            date = getattr(row, kind.dated_by) if kind.dated_by else None
            groups[getattr(row, "fund", MARKET), date or delivery.folder].append(row)
        columns = ",".join(frame.columns) if kind.standing else ""
        for (fund, date), rows in groups.items():
            text = msgspec.json.encode(rows)
            digest, body = _digest(text, delivery.folder, columns), zstandard.compress(text, 3)
            new_parts.append(Part(delivery.folder, delivery.path, side, frame.feed, fund, date, columns, digest, body))
    return new_parts


def keys_of(frames: Iterable[Frame]) -> set[int]:
    """Returns a 64-bit hash of each booked row's key."""
    hashes = set()
    for frame in frames:
        if (kind := feeds()[frame.feed]).booked:
            texts = (f"{frame.feed}{key}".encode() for key in map(attrgetter(*kind.key), frame.rows))
            hashes |= {int.from_bytes(blake2b(text, digest_size=8).digest(), signed=True) for text in texts}
    return hashes


def add(db: Connection, delivery: int, new: Sequence[Part], keys: Collection[int]) -> None:
    if new:
        db.execute(insert(parts), [structs.asdict(part) | {"delivery": delivery} for part in new])
    if keys:
        db.execute(insert(row_keys), [{"delivery": delivery, "key": key} for key in sorted(keys)])


def drop(db: Connection, ids: Collection[int]) -> None:
    db.execute(delete(parts).where(parts.c.delivery.in_(ids)))
    db.execute(delete(row_keys).where(row_keys.c.delivery.in_(ids)))


def of_deliveries(db: Connection, ids: Collection[int], funds: Sequence[str] | None = None) -> list[Part]:
    return _load(db, funds, parts.c.delivery.in_(ids)) if ids else []


def dated(
    db: Connection, funds: Sequence[str], of: Collection[str], first: dt.date, last: dt.date, arrived_by: dt.date
) -> list[Part]:
    """Returns the parts of the feeds `of` dated `first` to `last`, from folders up to `arrived_by`."""
    return _load(db, funds, parts.c.feed.in_(of), parts.c.date.between(first, last), parts.c.folder <= arrived_by)


def arrived(db: Connection, funds: Sequence[str], folders: Collection[dt.date]) -> list[Part]:
    """Returns the parts that came in these folders."""
    return _load(db, funds, parts.c.folder.in_(folders))


def backdated(
    db: Connection, funds: Sequence[str], of: Collection[str], folders: Collection[dt.date], until: dt.date
) -> list[Part]:
    """Returns the parts that came in these folders and are dated `until` or earlier."""
    # Filtered here, so that the database finds them by folder and does not walk each fund's whole history.
    return [part for part in arrived(db, funds, folders) if part.feed in of and part.date <= until]


def funds_of(db: Connection, folder: dt.date) -> list[str]:
    """Returns the funds that have rows in the folder, including `MARKET`."""
    return sorted(db.scalars(select(parts.c.fund).where(parts.c.folder == folder).distinct()))


def standing(
    db: Connection,
    funds: Sequence[str],
    of: Collection[str],
    day: dt.date,
    arrived_by: dt.date,
    after: dt.date = dt.date.min,
) -> list[Part]:
    """Returns the parts of standing feeds.

    Of a file that is sent unchanged day after day, only two copies are loaded: the last up to `day`, and the last after
    it.
    """
    if not of:
        return []
    last: dict[tuple[object, ...], int] = {}
    for batch in batches(funds):
        query = select(
            parts.c.id, parts.c.fund, parts.c.feed, parts.c.side, parts.c.digest, parts.c.folder > day
        ).where(parts.c.fund.in_(batch), parts.c.feed.in_(of), parts.c.date > after, parts.c.folder <= arrived_by)
        last |= {tuple(row[1:]): row.id for row in db.execute(query.order_by(parts.c.folder))}
    loaded = [part for ids in batches(list(last.values())) for part in _load(db, None, parts.c.id.in_(ids))]
    return sorted(loaded, key=attrgetter("folder", "path"))


def market_dates(db: Connection, feed: str, arrived_by: dt.date) -> list[dt.date]:
    query = select(parts.c.date).where(parts.c.fund == MARKET, parts.c.feed == feed, parts.c.folder <= arrived_by)
    return list(db.scalars(query.distinct().order_by(parts.c.date)))


def openings(db: Connection, funds: Sequence[str]) -> dict[str, dt.date]:
    """The day on which each fund goes live: that of the first folder with its opening."""
    by_fund: dict[str, dt.date] = {}
    for batch in batches(funds):
        query = select(parts.c.fund, func.min(parts.c.date)).where(
            parts.c.fund.in_(batch), parts.c.feed == "opening", parts.c.side == MANAGER
        )
        by_fund |= {row[0]: row[1] for row in db.execute(query.group_by(parts.c.fund))}
    return by_fund


def sharing_keys(db: Connection, first: dt.date, last: dt.date) -> set[int]:
    """Returns the ids of earlier folders' deliveries that have a booked row whose key comes again in these folders."""
    mine, theirs = row_keys.alias(), row_keys.alias()
    ids: set[int] = set()
    wanted = select(deliveries.c.id, deliveries.c.folder).where(deliveries.c.folder.between(first, last))
    for delivery, folder in db.execute(wanted.where(deliveries.c.replaced_in.is_(None))).all():
        others = select(theirs.c.delivery).join(mine, mine.c.key == theirs.c.key).where(mine.c.delivery == delivery)
        ids.update(db.scalars(select(deliveries.c.id).where(deliveries.c.id.in_(others), deliveries.c.folder < folder)))
    return ids


def _load(db: Connection, funds: Sequence[str] | None, *conditions: Any) -> list[Part]:
    query = select(parts.c.id, *(parts.c[name] for name in Part.__struct_fields__)).where(*conditions)
    rows = of_funds(db, query, parts, funds)
    return [Part(*row[1:]) for row in sorted(rows, key=lambda row: (row.folder, row.path, row.id))]
