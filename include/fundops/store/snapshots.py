"""A standing market feed as it stood at one folder, so that a close need not read every file since the first."""

import datetime as dt

from sqlalchemy import Column, Connection, Date, Integer, LargeBinary, Table, Text, delete, insert, select

from fundops.model.rows import Row
from fundops.store import deliveries
from fundops.store.parts import unpack_rows
from fundops.store.schema import metadata, pack

snapshots = Table(
    "snapshots",
    metadata,
    Column("feed", Text, primary_key=True),
    Column("side", Text, primary_key=True),
    Column("folder", Date, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("body", LargeBinary, nullable=False),
)


def load(db: Connection, feed: str, side: str, until: dt.date) -> tuple[dt.date, list[Row]]:
    """Its folder and rows. One that is later than `until`, or whose files have since changed, counts as empty."""
    query = select(snapshots).where(snapshots.c.feed == feed, snapshots.c.side == side, snapshots.c.folder <= until)
    found = db.execute(query).first()
    if found is None or found.revision != deliveries.revision(db, found.folder):
        return dt.date.min, []
    return found.folder, unpack_rows(found.body, feed)


def save(db: Connection, feed: str, side: str, folder: dt.date, revision: int, rows: list[Row]) -> None:
    db.execute(delete(snapshots).where(snapshots.c.feed == feed, snapshots.c.side == side))
    db.execute(insert(snapshots).values(feed=feed, side=side, folder=folder, revision=revision, body=pack(rows)))
