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

_STATEMENT_ROWS: list[type[Row]] = [*STATEMENTS.values(), ClearedTrade]


def reconcile_statements(run: Run, days: Sequence[Published]) -> list[tuple[Published, Finding]]:
    """Reconciles the days and stores the results. A statement that comes late is compared with its own day's close."""
    date, today = days[0].day.date, {published_day.day.fund: published_day for published_day in days}
    rows: dict[tuple[str, dt.date], list[Row]] = defaultdict(list)
    for fund, published_day in today.items():
        for kind in _STATEMENT_ROWS:
            for row in (*published_day.day.of(kind), *published_day.day.late(kind)):
                rows[fund, attrgetter("date")(row)].append(row)
    earlier = published(run, [(fund, day) for fund, day in rows if day < date])
    results: dict[str, list[Reconciliation]] = {fund: [] for fund in today}
    findings = []
    for stated_day in (*earlier, *days):
        current_day, stated = today[stated_day.day.fund], rows.get((stated_day.day.fund, stated_day.day.date), [])
        for result in reconcile(stated_day.day, stated_day.close, stated_day.previous, stated):
            results[result.fund].append(result)
            findings += [(current_day, finding) for finding in breaks.report(current_day.day, result)]
        if stated_day is not current_day and (cleared := [row for row in stated if isinstance(row, ClearedTrade)]):
            findings += [(current_day, finding) for finding in match_trades(stated_day.day, cleared, "alert")]
    with run.store.write() as db:
        reconciliations.save(db, date, results)
        latest = reconciliations.latest(db, list(today), date)
    for published_day in days:
        findings += [
            (published_day, finding)
            for finding in breaks.overdue(published_day.day, published_day.close, latest[published_day.day.fund])
        ]
    return findings
