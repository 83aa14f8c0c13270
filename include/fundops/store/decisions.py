"""Decisions, who confirmed them, and who withdrew them."""

import datetime as dt
from collections.abc import Collection
from typing import Any

import msgspec
from msgspec import Struct, structs
from sqlalchemy import Boolean, Column, Connection, Date, Index, Integer, Table, Text, func, insert, select, update

from fundops.model.decisions import Decision, kinds
from fundops.store.schema import Moment, metadata, seal

decisions = Table(
    "decisions",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("fund", Text, nullable=False),
    Column("date", Date, nullable=False),
    Column("kind", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("recorded_at", Moment, nullable=False),
    Column("needs_second", Boolean, nullable=False),
    Column("confirmed_by", Text),
    Column("confirmed_at", Moment),
    Column("withdrawn_by", Text),
    Column("withdrawn_at", Moment),
    Column("withdrawn_for", Text),
    Column("seal", Text, nullable=False),
    Index(None, "fund"),
)


class Recorded(Struct, frozen=True):
    """A decision as stored, with its confirmation and withdrawal."""

    decision: Decision
    recorded_at: dt.datetime
    needs_second: bool = False
    confirmed_by: str | None = None
    confirmed_at: dt.datetime | None = None
    withdrawn_by: str | None = None
    withdrawn_at: dt.datetime | None = None
    withdrawn_for: str | None = None

    @property
    def status(self) -> str:
        if self.withdrawn_by:
            return "withdrawn"
        return "unconfirmed" if self.needs_second and not self.confirmed_by else "in force"


def next_id(db: Connection) -> int:
    return (db.scalar(select(func.max(decisions.c.id))) or 0) + 1


def save(db: Connection, recorded: Recorded) -> None:
    values = structs.asdict(recorded)
    decision: Decision = values.pop("decision")
    values |= {"id": decision.id, "fund": decision.fund, "date": decision.date, "kind": decision.kind}
    values["body"] = msgspec.json.encode(decision).decode()
    values["seal"] = _seal(values)
    if not db.execute(update(decisions).where(decisions.c.id == decision.id).values(values)).rowcount:
        db.execute(insert(decisions).values(values))


def load(db: Connection, funds: Collection[str] | None = None) -> list[Recorded]:
    """Returns the decisions, withdrawn ones too, oldest first."""
    query = select(decisions).order_by(decisions.c.id)
    if funds is not None and len(funds) <= 1000:
        query = query.where(decisions.c.fund.in_(funds))
    return [
        Recorded(
            msgspec.json.decode(row["body"], type=kinds()[row["kind"]]),
            *(row[n] for n in Recorded.__struct_fields__[1:]),
        )
        for row in db.execute(query).mappings()
        if funds is None or row["fund"] in funds
    ]


def in_force(db: Connection, funds: Collection[str] | None = None) -> dict[str, list[Decision]]:
    """Returns, by fund, the decisions that are neither withdrawn nor waiting for confirmation."""
    by_fund: dict[str, list[Decision]] = {}
    for recorded in load(db, funds):
        if recorded.status == "in force":
            by_fund.setdefault(recorded.decision.fund, []).append(recorded.decision)
    return by_fund


def edited_by_hand(db: Connection) -> list[int]:
    """The ids of decisions that do not match their seal, or are missing from the sequence."""
    rows = db.execute(select(decisions)).mappings().all()
    intact = {row["id"] for row in rows if row["seal"] == _seal(row)}
    return [number for number in range(1, next_id(db)) if number not in intact]


def _seal(values: Any) -> str:
    names = decisions.c.keys()
    cut = names.index("seal")  # a new column goes after it
    return seal([values[name] for name in names[:cut]], {name: values[name] for name in names[cut + 1 :]})
