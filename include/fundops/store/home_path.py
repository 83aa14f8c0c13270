"""The home that uses a store outside its own folder. A copy of that home would write to the same store."""

from sqlalchemy import Column, Connection, Table, Text, delete, insert, select

from fundops.store.schema import metadata

home = Table("home", metadata, Column("path", Text, nullable=False))  # at most one row


def load(db: Connection) -> str | None:
    return db.scalar(select(home.c.path))


def save(db: Connection, path: str) -> None:
    db.execute(delete(home))
    db.execute(insert(home).values(path=path))
