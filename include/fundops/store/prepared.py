"""Which edition of each report has been prepared. Earlier editions stay in `documents`."""

import datetime as dt
from collections.abc import Sequence

from msgspec import structs
from sqlalchemy import Column, Connection, Date, Integer, Table, Text, bindparam, delete, insert, select

from fundops.model.prepared import Prepared
from fundops.store.days import days
from fundops.store.schema import metadata, of_funds

prepared = Table(
    "prepared_reports",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("period_end", Date, primary_key=True),
    Column("report", Text, primary_key=True),
    Column("edition", Integer, nullable=False),
    Column("prepared_on", Date, nullable=False),
    Column("books", Integer, nullable=False),
    Column("terms", Text, nullable=False),
    Column("note", Text, nullable=False),
)

Key = tuple[str, dt.date, str]


def load(db: Connection, funds: Sequence[str], first: dt.date = dt.date.min) -> dict[Key, Prepared]:
    """Returns the prepared reports, by fund, period's end and report."""
    query = select(prepared).where(prepared.c.period_end >= first)
    return {(row.fund, row.period_end, row.report): Prepared(*row) for row in of_funds(db, query, prepared, funds)}


def save(db: Connection, new: Sequence[Prepared]) -> None:
    """Saves the records. A slow run does not replace a later edition, and an edition keeps its first `prepared_on`."""
    if not new:
        return
    known = load(db, sorted({record.fund for record in new}), min(record.period_end for record in new))
    changed = []
    for record in new:
        old = known.get(record.key)
        if old and old.edition == record.edition:
            record = structs.replace(record, prepared_on=old.prepared_on)
        if old is None or (old != record and old.edition <= record.edition):
            changed.append(record)
    if changed:
        drop(db, [record.key for record in changed])
        db.execute(insert(prepared), [structs.asdict(record) for record in changed])


def drop(db: Connection, keys: Sequence[Key]) -> None:
    if keys:
        names = [column.name for column in prepared.primary_key]
        query = delete(prepared).where(*(prepared.c[name] == bindparam(name) for name in names))
        db.execute(query, [dict(zip(names, key, strict=True)) for key in keys])


class Restatements:
    """How often each day has been restated, in either book."""

    def __init__(self, db: Connection, funds: Sequence[str]) -> None:
        restatements = days.c.version + days.c.custodian_version - 2
        query = select(days.c.fund, days.c.date, restatements).where(restatements > 0)
        self.by_fund: dict[str, list[tuple[dt.date, int]]] = {}
        for fund, date, count in of_funds(db, query, days, funds):
            self.by_fund.setdefault(fund, []).append((date, count))

    def until(self, fund: str, end: dt.date) -> int:
        """Returns the count of the fund's restatements of days up to `end`."""
        return sum(count for date, count in self.by_fund.get(fund, ()) if date <= end)
