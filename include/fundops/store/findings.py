"""What each step last found for a fund and day, the breaks of the last comparison, and the proofs."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from msgspec import Struct
from sqlalchemy import Column, Connection, Date, Index, Integer, Table, Text, insert, select, update

from fundops.model.custodian_close import Break
from fundops.model.findings import Finding
from fundops.model.proof import Proof
from fundops.store.schema import Moment, Packed, batches, metadata, now

FundDate = tuple[str, dt.date]


class Comparison(Struct, frozen=True):
    """The breaks of one fund's day."""

    breaks: list[Break]
    figure: str  # a hash of the compared figures, which a `manager-stands` decision refers to
    stands_by: str = ""  # who took that decision


def _results_table(name: str, kind: Any) -> Table:
    """Declares a table of results. A result that a later run replaces stays, with the time at which it was replaced."""
    return Table(
        name,
        metadata,
        Column("id", Integer, primary_key=True),
        Column("fund", Text, nullable=False),  # "" for a finding that is tied to no fund
        Column("date", Date, nullable=False),
        Column("step", Text, nullable=False),
        Column("body", Packed(kind), nullable=False),
        Column("found_at", Moment, nullable=False),
        Column("replaced_at", Moment),
        Index(None, "date", "fund"),
    )


findings = _results_table("findings", list[Finding])
comparisons = _results_table("comparisons", Comparison)
proofs = _results_table("proofs", Proof)  # `step` is "published", or "held" for a later try that was not


def save_findings(db: Connection, step: str, found: Mapping[FundDate, Sequence[Finding]]) -> None:
    """Replaces the step's findings for each fund and day given. An empty list clears them."""
    _replace(db, findings, step, {key: list(items) for key, items in found.items()})


def save_comparisons(db: Connection, found: Mapping[FundDate, Comparison | None]) -> None:
    _replace(db, comparisons, "compare_nav", found)


def save_proofs(db: Connection, published: Mapping[FundDate, Proof], held: Mapping[FundDate, Proof]) -> None:
    """A day's held proof stays beside that of its published version, until the day is published again."""
    _replace(db, proofs, "published", published)
    _replace(db, proofs, "held", dict.fromkeys(published) | dict(held))


def load_proofs(
    db: Connection, fund: str | None = None, date: dt.date | None = None
) -> dict[tuple[str, dt.date, str], Proof]:
    """By fund, date and status."""
    return {(row.fund, row.date, row.step): row.body for row in _current(db, proofs, fund, date)}


def load_findings(
    db: Connection, fund: str | None = None, date: dt.date | None = None
) -> list[tuple[str, dt.date, str, Finding]]:
    """Returns (fund, date, step, finding) tuples, by date and fund."""
    return [(row.fund, row.date, row.step, item) for row in _current(db, findings, fund, date) for item in row.body]


def load_comparisons(
    db: Connection, fund: str | None = None, date: dt.date | None = None
) -> dict[FundDate, Comparison]:
    """Returns the comparisons of the days on which something differed."""
    return {(row.fund, row.date): row.body for row in _current(db, comparisons, fund, date)}


def _current(db: Connection, table: Table, fund: str | None, date: dt.date | None) -> Sequence[Any]:
    query = select(table).where(table.c.replaced_at.is_(None)).order_by(table.c.date, table.c.fund, table.c.id)
    if fund is not None:
        query = query.where(table.c.fund == fund)
    if date is not None:
        query = query.where(table.c.date == date)
    return db.execute(query).all()


def _replace(db: Connection, table: Table, step: str, results: Mapping[FundDate, Any]) -> None:
    before: dict[FundDate, Any] = {}
    dates = {date for _, date in results}
    for funds in batches(sorted({fund for fund, _ in results})):
        query = select(table).where(
            table.c.date.in_(dates), table.c.fund.in_(funds), table.c.step == step, table.c.replaced_at.is_(None)
        )
        before |= {(row.fund, row.date): row for row in db.execute(query)}
    changed = {key: body for key, body in results.items() if key not in before or before[key].body != body}
    for ids in batches([before[key].id for key in changed if key in before]):
        db.execute(update(table).where(table.c.id.in_(ids)).values(replaced_at=now()))
    new = [
        {"fund": fund, "date": date, "step": step, "body": body, "found_at": now()}
        for (fund, date), body in changed.items()
        if body
    ]
    if new:
        db.execute(insert(table), new)
