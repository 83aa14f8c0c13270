"""Funds that are held, and why. A hold that ends stays on record."""

import datetime as dt
from collections.abc import Collection, Sequence

from msgspec import Struct
from sqlalchemy import Column, Connection, Date, Index, Integer, Table, Text, insert, select, update

from fundops import messages
from fundops.store.schema import Moment, Packed, batches, metadata, now

HOUSE = "*"  # used in place of a fund id when a bad file cannot be tied to one fund

holds = Table(
    "holds",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("fund", Text, nullable=False),
    Column("date", Date, nullable=False),
    Column("step", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("run_date", Date, nullable=False),
    Column("raised_at", Moment, nullable=False),
    Column("ended_at", Moment),
    Column("findings", Text, nullable=False, server_default=""),
    Column("message", Packed(messages.Text)),  # `reason` is the English when it was raised; format 0001 has only that
    Index(None, "ended_at"),
)


class Hold(Struct, frozen=True):
    """Why a fund's day is not published, or why a step after its NAV failed."""

    fund: str
    date: dt.date
    step: str
    why: messages.Text  # with its remedy
    run_date: dt.date  # the business date to run again
    findings: tuple[str, ...] = ()  # the ids of those that hold the fund, if findings do

    @property
    def reason(self) -> str:
        return str(self.why)

    def __str__(self) -> str:
        who = "A fund" if self.fund == HOUSE else self.fund
        return f"{who} is held on {self.date} at {self.step}: {self.reason}"


def open_holds(db: Connection, funds: Collection[str] | None = None, run_date: dt.date | None = None) -> list[Hold]:
    return list(_open(db, funds, run_date).values())


def replace(
    db: Connection, funds: Collection[str], run_date: dt.date, steps: Collection[str], held: Sequence[Hold]
) -> None:
    """Makes `held` the open holds of these funds and steps for the run. One that is unchanged is left alone."""
    before = {key: hold for key, hold in _open(db, funds, run_date).items() if hold.step in steps}
    wanted, kept = set(held), set(before.values())
    for ended in batches([key for key, hold in before.items() if hold not in wanted]):
        db.execute(update(holds).where(holds.c.id.in_(ended)).values(ended_at=now()))
    if new := [_row(hold) for hold in held if hold not in kept]:
        db.execute(insert(holds), new)


def end(db: Connection, funds: Sequence[str], date: dt.date, step: str) -> None:
    """Ends these funds' open holds of one date and step."""
    for batch in batches(funds):
        these = (holds.c.ended_at.is_(None), holds.c.fund.in_(batch), holds.c.date == date, holds.c.step == step)
        db.execute(update(holds).where(*these).values(ended_at=now()))


def _row(hold: Hold) -> dict[str, object]:
    same = {name: getattr(hold, name) for name in ("fund", "date", "step", "reason", "run_date")}
    return same | {"message": hold.why, "findings": " ".join(hold.findings), "raised_at": now()}


def _open(db: Connection, funds: Collection[str] | None, run_date: dt.date | None) -> dict[int, Hold]:
    query = select(holds).where(holds.c.ended_at.is_(None)).order_by(holds.c.fund, holds.c.date, holds.c.id)
    if run_date is not None:
        query = query.where(holds.c.run_date == run_date)
    wanted = None if funds is None else set(funds)
    return {
        row.id: Hold(row.fund, row.date, row.step, row.message or row.reason, row.run_date, (*row.findings.split(),))
        for row in db.execute(query)
        if wanted is None or row.fund in wanted
    }
