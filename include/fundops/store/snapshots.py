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
    """Returns the snapshot's folder and rows. One later than `until`, or whose files have changed, counts as empty."""
    query = select(snapshots).where(snapshots.c.feed == feed, snapshots.c.side == side, snapshots.c.folder <= until)
    snapshot = db.execute(query).first()
    if snapshot is None or snapshot.revision != deliveries.revision(db, snapshot.folder):
        return dt.date.min, []
    return snapshot.folder, unpack_rows(snapshot.body, feed)


def save(db: Connection, feed: str, side: str, folder: dt.date, revision: int, rows: list[Row]) -> None:
    db.execute(delete(snapshots).where(snapshots.c.feed == feed, snapshots.c.side == side))
    db.execute(insert(snapshots).values(feed=feed, side=side, folder=folder, revision=revision, body=pack(rows)))
