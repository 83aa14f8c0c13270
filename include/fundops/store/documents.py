"""Every document filed in the output folder, with its hash. A row is never deleted, only marked superseded."""

import datetime as dt
from collections.abc import Collection, Sequence
from pathlib import PurePosixPath

from msgspec import Struct, structs
from sqlalchemy import Column, Connection, Date, Index, Integer, Table, Text, bindparam, insert, select, update

from fundops.store.schema import Moment, metadata, of_funds

documents = Table(
    "documents",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("edition", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("filed_at", Moment, nullable=False),
    Column("superseded_at", Moment),
    Index(None, "date"),
    Index(None, "kind", "date"),
)


class Filed(Struct, frozen=True):
    """One edition of a document in the output folder."""

    fund: str  # "" for a file that covers the house
    date: dt.date
    name: str
    edition: int  # counts the documents of this name, from 1
    kind: str
    version: int  # of what it was made from
    sha256: str
    filed_at: dt.datetime
    superseded_at: dt.datetime | None = None

    @property
    def path(self) -> str:
        """Where it is now, below the output folder."""
        return self.kept_as(f"v{self.edition}") if self.superseded_at else f"{self._folder}/{self.name}"

    def kept_as(self, label: str) -> str:
        """Returns the path of a superseded copy with this label."""
        name = PurePosixPath(self.name)
        return f"{self._folder}/superseded/{name.stem}.{label}{name.suffix}"

    @property
    def _folder(self) -> str:
        return f"{self.date}/{self.fund}".rstrip("/")


def load(
    db: Connection,
    funds: Sequence[str] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    kinds: Collection[str] | None = None,
) -> list[Filed]:
    """Every edition, by date, fund, name and edition."""
    query = select(documents).where(documents.c.date.between(first, last))
    if kinds is not None:
        query = query.where(documents.c.kind.in_(kinds))
    loaded = (Filed(*row) for row in of_funds(db, query, documents, funds))
    return sorted(loaded, key=lambda filed: (filed.date, filed.fund, filed.name, filed.edition))


def add(db: Connection, new: Sequence[Filed]) -> None:
    if new:
        db.execute(insert(documents), [structs.asdict(filed) for filed in new])


def amend(db: Connection, changed: Sequence[Filed]) -> None:
    """Saves that a document was superseded, or that a later version gave the same bytes."""
    if changed:
        key = [column.name for column in documents.primary_key]
        this = update(documents).where(*(documents.c[name] == bindparam(f"of_{name}") for name in key))
        values = [
            {f"of_{name}": getattr(filed, name) for name in key}
            | {"version": filed.version, "superseded_at": filed.superseded_at}
            for filed in changed
        ]
        db.execute(this, values)
