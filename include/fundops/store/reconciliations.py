"""Each comparison of the books with an outside statement, whether it agreed or not."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

from sqlalchemy import Boolean, Column, Connection, Date, Table, Text, delete, func, insert, select

from fundops.model.cash import Reconciled, Reconciliation
from fundops.store.schema import Packed, batches, metadata, of_funds

_REMEMBERED = dt.timedelta(days=70)  # two monthly statements

reconciliations = Table(
    "reconciliations",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("made_on", Date, primary_key=True),  # the valuation day with whose files the statement came
    Column("date", Date, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("differs", Boolean, nullable=False),
    Column("body", Packed(Reconciliation), nullable=False),
)
_c = reconciliations.c


def save(db: Connection, made_on: dt.date, made: Mapping[str, Sequence[Reconciliation]]) -> None:
    before: dict[str, list[Reconciliation]] = defaultdict(list)
    query = select(_c.fund, _c.body).where(_c.made_on == made_on).order_by(_c.date, _c.kind)
    for row in of_funds(db, query, reconciliations, list(made)):
        before[row.fund].append(row.body)
    changed = [fund for fund in made if before[fund] != sorted(made[fund], key=lambda one: (one.date, one.of))]
    for funds in batches(changed):
        db.execute(delete(reconciliations).where(_c.fund.in_(funds), _c.made_on == made_on))
    rows = [
        {"fund": fund, "made_on": made_on, "date": r.date, "kind": r.of, "differs": bool(r.differences), "body": r}
        for fund in changed
        for r in made[fund]
    ]
    if rows:
        db.execute(insert(reconciliations), rows)


def latest(db: Connection, funds: Sequence[str], until: dt.date) -> dict[str, dict[Reconciled, dt.date]]:
    """The date of each kind's last statement, if there has been one lately."""
    query = select(_c.fund, _c.kind, func.max(_c.date)).where(_c.made_on.between(until - _REMEMBERED, until))
    found: dict[str, dict[Reconciled, dt.date]] = defaultdict(dict)
    for fund, kind, date in of_funds(db, query.group_by(_c.fund, _c.kind), reconciliations, funds):
        found[fund][kind] = date
    return found


def since_first_difference(db: Connection, funds: Sequence[str] | None, until: dt.date) -> list[Reconciliation]:
    """By fund, kind and date. Of two statements of one date, the one that came later counts."""
    firsts = select(_c.fund, _c.kind, func.min(_c.date)).where(_c.differs).group_by(_c.fund, _c.kind)
    found: list[Reconciliation] = []
    for fund, kind, first in sorted(map(tuple, of_funds(db, firsts, reconciliations, funds))):
        query = select(_c.body).where(_c.fund == fund, _c.kind == kind, _c.date.between(first, until))
        found += {one.date: one for one in db.scalars(query.order_by(_c.date, _c.made_on))}.values()
    return found
