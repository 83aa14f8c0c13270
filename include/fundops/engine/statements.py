"""Reconciles published days with the statements of the bank, the depository, the registrar and the futures broker."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from fundops.cash import breaks
from fundops.cash.clearing import match_trades
from fundops.cash.reconcile import STATEMENTS, reconcile
from fundops.engine.inputs import Published, published
from fundops.engine.run import Run
from fundops.model.cash import Reconciliation
from fundops.model.findings import Finding
from fundops.model.rows import Row
from fundops.model.rows.cash import ClearedTrade
from fundops.store import reconciliations

_OUTSIDE: list[type[Row]] = [*STATEMENTS.values(), ClearedTrade]


def reconcile_statements(run: Run, days: Sequence[Published]) -> list[tuple[Published, Finding]]:
    """A statement that comes after its day is compared with that day's close."""
    date, today = days[0].day.date, {one.day.fund: one for one in days}
    rows: dict[tuple[str, dt.date], list[Row]] = defaultdict(list)
    for fund, one in today.items():
        for kind in _OUTSIDE:
            for row in (*one.day.of(kind), *one.day.late(kind)):
                rows[fund, attrgetter("date")(row)].append(row)
    earlier = published(run, [(fund, day) for fund, day in rows if day < date])
    made: dict[str, list[Reconciliation]] = {fund: [] for fund in today}
    found = []
    for then in (*earlier, *days):
        now, stated = today[then.day.fund], rows.get((then.day.fund, then.day.date), [])
        for result in reconcile(then.day, then.close, then.previous, stated):
            made[result.fund].append(result)
            found += [(now, finding) for finding in breaks.report(now.day, result)]
        if then is not now and (cleared := [row for row in stated if isinstance(row, ClearedTrade)]):
            found += [(now, finding) for finding in match_trades(then.day, cleared, "alert")]
    with run.store.write() as db:
        reconciliations.save(db, date, made)
        latest = reconciliations.latest(db, list(today), date)
    for one in days:
        found += [(one, finding) for finding in breaks.overdue(one.day, one.close, latest[one.day.fund])]
    return found
