"""Work that one task hands to the next. It is never shown, and is deleted when the day is published."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence

from sqlalchemy import Column, Connection, Date, LargeBinary, Table, Text, delete, insert, select

from fundops.store.schema import batches, metadata, of_funds

drafts = Table(
    "drafts",
    metadata,
    Column("run_date", Date, primary_key=True),
    Column("step", Text, primary_key=True),
    Column("fund", Text, primary_key=True),
    Column("input_key", Text, nullable=False),
    Column("body", LargeBinary, nullable=False),
)


def save(db: Connection, run_date: dt.date, step: str, work: Mapping[str, tuple[str, bytes]]) -> None:
    """Replaces a step's drafts. `work` has each fund's input key and packed results."""
    discard(db, run_date, [step], list(work))
    rows = [
        {"run_date": run_date, "step": step, "fund": fund, "input_key": key, "body": body}
        for fund, (key, body) in work.items()
    ]
    if rows:
        db.execute(insert(drafts), rows)


def load(db: Connection, run_date: dt.date, step: str, funds: Sequence[str]) -> dict[str, tuple[str, bytes]]:
    query = select(drafts).where(drafts.c.run_date == run_date, drafts.c.step == step)
    return {row.fund: (row.input_key, row.body) for row in of_funds(db, query, drafts, funds)}


def discard(db: Connection, run_date: dt.date, steps: Collection[str], funds: Sequence[str]) -> None:
    for batch in batches(funds):
        db.execute(
            delete(drafts).where(drafts.c.run_date == run_date, drafts.c.step.in_(steps), drafts.c.fund.in_(batch))
        )


def steps_done(db: Connection, run_date: dt.date) -> dict[str, set[str]]:
    """Returns, by fund, the steps that have a draft in that run."""
    done: dict[str, set[str]] = {}
    for fund, step in db.execute(select(drafts.c.fund, drafts.c.step).where(drafts.c.run_date == run_date)):
        done.setdefault(fund, set()).add(step)
    return done
