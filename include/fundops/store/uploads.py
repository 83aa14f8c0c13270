"""Who put a file in the inbox through the page, and why."""

import datetime as dt

from msgspec import Struct, structs
from sqlalchemy import Column, Connection, Date, Integer, Table, Text, insert, select

from fundops.store.schema import Moment, metadata

uploads = Table(
    "uploads",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("folder", Date, nullable=False),
    Column("path", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("replaces", Text, nullable=False),
    Column("by", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("uploaded_at", Moment, nullable=False),
)


class Upload(Struct, frozen=True):
    folder: dt.date
    path: str  # relative to the inbox
    sha256: str
    replaces: str  # the hash of the file that was there, which the archive keeps; "": none
    by: str
    reason: str
    uploaded_at: dt.datetime


def add(db: Connection, upload: Upload) -> None:
    db.execute(insert(uploads).values(structs.asdict(upload)))


def load(db: Connection, first: dt.date, last: dt.date) -> list[Upload]:
    """Returns the uploads to these folders, oldest first."""
    query = select(uploads).where(uploads.c.folder.between(first, last)).order_by(uploads.c.id)
    return [Upload(*row[1:]) for row in db.execute(query)]
