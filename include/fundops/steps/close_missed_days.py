"""`close_missed_days`: closes the earlier days that no run has published, before a scheduled run closes its own."""

from dataclasses import replace

from fundops.engine.inbox.ingest import SOURCES, folders, ingest
from fundops.engine.run import Outcome, Run
from fundops.engine.unpublished import next_runs
from fundops.steps.daily import run_day


def close_missed_days(run: Run) -> Outcome:
    """Each day sends its alerts at once. A fund stops at its first day that is held, as for a missing feed."""
    eve = run.calendar.add_valuation(run.date, -1)
    if any(folder <= eve for folder in folders(run.home)):
        for source in SOURCES:  # a folder that was never read may have a fund's opening
            ingest(replace(run, date=eve), source, since=run.date)
    with run.store.read() as db:
        behind = next_runs(run, db)
    outcome = Outcome()
    for date in run.calendar.valuation_days(min(behind.values(), default=run.date), eve):
        stopped = {hold.fund for hold in outcome.held}
        if funds := tuple(sorted(fund for fund, first in behind.items() if first <= date and fund not in stopped)):
            closed = run_day(replace(run, date=date, only=funds, desk={}))
            outcome += Outcome(notes=[f"{date} had not been closed: {closed.done} fund(s) published."]) + closed
    return outcome
