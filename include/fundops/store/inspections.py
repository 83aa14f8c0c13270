"""What the file checks found in each inbox folder. The suites are slow, so they run once for the same files."""

import datetime as dt

from sqlalchemy import Column, Connection, Date, Integer, Table, delete, insert, select

from fundops.model.findings import Finding
from fundops.store.schema import Packed, metadata

inspections = Table(
    "inspections",
    metadata,
    Column("folder", Date, primary_key=True),
    Column("revision", Integer, nullable=False),
    Column("findings", Packed(list[Finding]), nullable=False),
)


def load(db: Connection, folder: dt.date, revision: int) -> list[Finding] | None:
    query = select(inspections.c.findings).where(inspections.c.folder == folder, inspections.c.revision == revision)
    findings: list[Finding] | None = db.scalar(query)
    return findings


def save(db: Connection, folder: dt.date, revision: int, findings: list[Finding]) -> None:
    drop(db, folder)
    db.execute(insert(inspections).values(folder=folder, revision=revision, findings=findings))


def drop(db: Connection, folder: dt.date) -> None:
    db.execute(delete(inspections).where(inspections.c.folder == folder))
