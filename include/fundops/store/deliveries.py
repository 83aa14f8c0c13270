"""Which files the inbox held, and when. The files themselves are in the archive, under their hash."""

import datetime as dt
from collections.abc import Collection
from typing import Any

from msgspec import Struct, structs
from sqlalchemy import BigInteger, Column, Connection, Date, Index, Integer, Table, Text, func, insert, select, update

from fundops.messages import Message
from fundops.model.findings import Finding
from fundops.store.schema import Moment, Packed, metadata, now

MANAGER, CUSTODIAN = "manager", "custodian"

# The revision counts changes to the inbox. A version of a day records it, which says which files it used.
folders = Table(
    "folders",
    metadata,
    Column("folder", Date, primary_key=True),
    Column("source", Text, primary_key=True),
    Column("revision", Integer, nullable=False),
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("folder", Date, nullable=False),
    Column("path", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    Column("source", Text, nullable=False),
    Column("side", Text, nullable=False),
    Column("context", Text, nullable=False),
    Column("format", Text, nullable=False),
    Column("feeds", Packed(dict[str, int]), nullable=False),
    Column("findings", Packed(list[Finding]), nullable=False),
    Column("received_at", Moment, nullable=False),
    Column("added_in", Integer, nullable=False),
    Column("replaced_in", Integer),
    Column("reader", Text, nullable=False, server_default=""),
    Column("account", Packed(list[Message])),
    Index(None, "folder"),
    Index(None, "side"),
)


class Delivery(Struct, kw_only=True):
    """One version of one file in the inbox."""

    folder: dt.date
    path: str  # relative to the inbox
    sha256: str  # "" for a file that was too large to read
    size: int
    source: str  # exchange or registrar
    side: str  # the book that it is for
    context: str  # a digest of the accounts, codes and layouts that it was read with
    format: str
    feeds: dict[str, int]  # rows, by feed
    findings: list[Finding]
    id: int = 0
    received_at: dt.datetime | None = None
    added_in: int = 0
    replaced_in: int | None = None
    reader: str = ""  # the hash of the readers that gave its rows; "": the first release's
    account: list[Message] | None = None  # what became of its sheets, rows and columns. Format 0001 has none

    def in_force_at(self, revision: int) -> bool:
        return self.added_in <= revision and (self.replaced_in is None or revision < self.replaced_in)


def archive_path(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def ingested(db: Connection, source: str) -> set[dt.date]:
    """Returns the folders that have been read for this source."""
    return set(db.scalars(select(folders.c.folder).where(folders.c.source == source)))


def revision(db: Connection, until: dt.date = dt.date.max) -> int:
    """Returns a number that changes whenever a file in a folder up to that date does."""
    return db.scalar(select(func.max(folders.c.revision)).where(folders.c.folder <= until)) or 0


def folder_revisions(db: Connection, first: dt.date, last: dt.date) -> dict[dt.date, int]:
    query = select(folders.c.folder, func.max(folders.c.revision)).where(folders.c.folder.between(first, last))
    return {row[0]: row[1] for row in db.execute(query.group_by(folders.c.folder))}


def next_revision(db: Connection, folder: dt.date, source: str) -> int:
    """Records a change to the folder, and returns the new revision."""
    number = revision(db) + 1
    this = update(folders).where(folders.c.folder == folder, folders.c.source == source)
    if not db.execute(this.values(revision=number)).rowcount:
        db.execute(insert(folders).values(folder=folder, source=source, revision=number))
    return number


def current(db: Connection, first: dt.date = dt.date.min, last: dt.date = dt.date.max) -> list[Delivery]:
    """Returns the files of these folders that have not been replaced or removed."""
    return _load(db, deliveries.c.folder.between(first, last), deliveries.c.replaced_in.is_(None))


def ever(db: Connection, first: dt.date = dt.date.min, last: dt.date = dt.date.max) -> list[Delivery]:
    """Returns every file of these folders, including those since replaced or removed."""
    return _load(db, deliveries.c.folder.between(first, last))


def for_custodian(db: Connection) -> list[Delivery]:
    return _load(db, deliveries.c.side == CUSTODIAN, deliveries.c.replaced_in.is_(None))


def add(db: Connection, delivery: Delivery, in_revision: int) -> int:
    values = structs.asdict(delivery) | {"received_at": now(), "added_in": in_revision}
    del values["id"]
    return int(db.execute(insert(deliveries).values(values).returning(deliveries.c.id)).scalar_one())


def amend(db: Connection, delivery: Delivery) -> None:
    """Saves a newer reader's format and findings for a file whose stored rows stay."""
    values = {name: getattr(delivery, name) for name in ("reader", "context", "format", "findings", "account")}
    db.execute(update(deliveries).where(deliveries.c.id == delivery.id).values(values))


def retire(db: Connection, ids: Collection[int], in_revision: int) -> None:
    """Marks files as replaced or removed."""
    db.execute(update(deliveries).where(deliveries.c.id.in_(ids)).values(replaced_in=in_revision))


def _load(db: Connection, *conditions: Any) -> list[Delivery]:
    loaded = [Delivery(**row) for row in db.execute(select(deliveries).where(*conditions)).mappings()]
    return sorted(loaded, key=lambda delivery: (delivery.path, delivery.id))
