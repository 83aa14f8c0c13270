"""Each comparison of the books with an outside statement, whether it agreed or not."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

from sqlalchemy import Boolean, Column, Connection, Date, Table, Text, delete, func, insert, select

from fundops.model.cash import Reconciled, Reconciliation
from fundops.store.schema import Packed, batches, metadata, of_funds

_LOOK_BACK = dt.timedelta(days=70)  # two monthly statements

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


def save(db: Connection, made_on: dt.date, results: Mapping[str, Sequence[Reconciliation]]) -> None:
    """Replaces each fund's reconciliations made on that day."""
    before: dict[str, list[Reconciliation]] = defaultdict(list)
    query = select(_c.fund, _c.body).where(_c.made_on == made_on).order_by(_c.date, _c.kind)
    for row in of_funds(db, query, reconciliations, list(results)):
        before[row.fund].append(row.body)
    changed = [
        fund for fund in results if before[fund] != sorted(results[fund], key=lambda result: (result.date, result.of))
    ]
    for funds in batches(changed):
        db.execute(delete(reconciliations).where(_c.fund.in_(funds), _c.made_on == made_on))
    rows = [
        {
            "fund": fund,
            "made_on": made_on,
            "date": result.date,
            "kind": result.of,
            "differs": bool(result.differences),
            "body": result,
        }
        for fund in changed
        for result in results[fund]
    ]
    if rows:
        db.execute(insert(reconciliations), rows)


def latest(db: Connection, funds: Sequence[str], until: dt.date) -> dict[str, dict[Reconciled, dt.date]]:
    """Returns, by fund and kind, the date of the last statement, if there has been one recently."""
    query = select(_c.fund, _c.kind, func.max(_c.date)).where(_c.made_on.between(until - _LOOK_BACK, until))
    by_fund: dict[str, dict[Reconciled, dt.date]] = defaultdict(dict)
    for fund, kind, date in of_funds(db, query.group_by(_c.fund, _c.kind), reconciliations, funds):
        by_fund[fund][kind] = date
    return by_fund


def since_first_difference(db: Connection, funds: Sequence[str] | None, until: dt.date) -> list[Reconciliation]:
    """Returns the reconciliations since each first difference, by fund, kind and date.

    Of two statements of one date, the later counts.
    """
    firsts = select(_c.fund, _c.kind, func.min(_c.date)).where(_c.differs).group_by(_c.fund, _c.kind)
    results: list[Reconciliation] = []
    for fund, kind, first in sorted(map(tuple, of_funds(db, firsts, reconciliations, funds))):
        query = select(_c.body).where(_c.fund == fund, _c.kind == kind, _c.date.between(first, until))
        results += {result.date: result for result in db.scalars(query.order_by(_c.date, _c.made_on))}.values()
    return results
