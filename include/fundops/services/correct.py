"""A correction: the daily close again, from a date to the latest day, for the funds that it affects."""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace

from sqlalchemy import Connection

from fundops import program
from fundops.calendar import DAY
from fundops.engine.error_record import corrections
from fundops.engine.inbox.ingest import SOURCES, first_folder, folders, ingest
from fundops.engine.order import basis_of
from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.model.corrections import Correction
from fundops.steps.daily import close_ingested
from fundops.store import days, holds, parts
from fundops.store.database import Store
from fundops.store.days import FundDate
from fundops.store.holds import Hold


@dataclass(frozen=True)
class Restatement:
    """The result of a correction."""

    first: dt.date
    last: dt.date
    funds: Sequence[str]  # those that were run again
    changed: Sequence[Correction]
    caught_up: Sequence[FundDate]  # published for the first time
    held: Sequence[Hold]

    def headline(self) -> str:
        """Returns the counts and the amounts owed, in one line."""
        if not self.funds:
            return f"No fund is affected from {self.first} to {self.last}: nothing that they read has changed."
        restated, held = {(change.fund, change.date) for change in self.changed}, {hold.fund for hold in self.held}
        return (
            f"{self.first} to {self.last}, {len(self.funds)} fund(s) run again: {len(restated)} day(s) restated, "
            f"{len(self.caught_up)} published for the first time, {len(held)} fund(s) held. "
            f"Owed to the funds: {sum(change.owed_to_fund for change in self.changed):,}; "
            f"to investors: {sum(change.owed_to_investors for change in self.changed):,}."
        )

    def summary(self) -> str:
        """Returns every change as text.

        Equal changes give equal text, so it can be checked against what was approved.
        """
        changes = [
            f"{change.fund} {change.date} {change.share_class}: NAV {change.published_nav} -> {change.corrected_nav}, "
            f"net assets {change.published_net_assets:,} -> {change.corrected_net_assets:,} ({change.severity}); "
            f"owed to the fund {change.owed_to_fund:,}, to investors {change.owed_to_investors:,}"
            for change in self.changed
        ]
        return "\n".join([self.headline(), *changes, *map(str, self.held)])


def correct(
    home: Home,
    store: Store,
    date: dt.date,
    reason: str,
    *,
    funds: Sequence[str] | None = None,
    dry_run: bool = False,
    progress: Callable[[dt.date], None] = lambda _: None,
) -> Restatement:
    """Runs the affected funds again from `date` to the latest day.

    With `funds`, only those are run again, affected or not. A dry run does the same work and then undoes it.
    """
    if not reason.strip():
        raise FundopsError("A correction needs a reason. It is recorded, and printed in the notices.")
    for fund in funds or ():
        home.terms_text(fund)
    first = home.calendar.add_valuation(date - DAY, 1)
    with store.rehearsal() if dry_run else nullcontext(store) as working:
        only = tuple(funds) if funds else None
        run = Run(home, working, first, only, reason.strip(), rehearsal=dry_run, restates_from=first)
        return _restate(run, progress)


def _restate(run: Run, progress: Callable[[dt.date], None]) -> Restatement:
    with run.store.read() as db:
        before = {(day.fund, day.date): day.version for day in days.published_from(db, run.date)}
        last = _last_run(run, db)
    if last is None or last < run.date:
        raise FundopsError(f"Nothing has been closed on or after {run.date}. Use `fundops run {run.date}`.")
    for source in SOURCES:
        ingest(replace(run, date=last), source, since=first_folder(run))

    since = dict.fromkeys(run.only, run.date) if run.only else _affected(run, last)
    held: list[Hold] = []
    for date in run.calendar.valuation_days(run.date, last):
        if due := tuple(sorted(fund for fund, first in since.items() if first <= date)):
            progress(date)
            held += close_ingested(replace(run, date=date, only=due, backfill=date < last)).held

    with run.store.read() as db:
        after = {(day.fund, day.date): day.version for day in days.published_from(db, run.date) if day.fund in since}
    restated = {key for key, version in after.items() if before.get(key, version) != version}
    earliest = min((date for _, date in restated), default=last)
    changed = [
        change for change in corrections(run.store, sorted(since), earliest) if (change.fund, change.date) in restated
    ]
    return Restatement(run.date, last, sorted(since), changed, sorted(after.keys() - before.keys()), held)


def _last_run(run: Run, db: Connection) -> dt.date | None:
    """Returns the last date to run.

    A run that only held funds, long after the last folder, was a typo: it is ignored.
    """
    horizon = run.calendar.add_valuation(max(folders(run.home), default=run.date), 1)
    held = [hold.run_date for hold in holds.open_holds(db) if hold.run_date <= horizon]
    return max([*days.run_dates(db, run.date), *held], default=None)


def _affected(run: Run, last: dt.date) -> dict[str, dt.date]:
    """Returns each fund's first run with a day that is stale, unfinished, held, new, or run by other terms or rules."""
    bases = {fund: basis_of(run.home, fund).digest for fund in run.home.funds}
    with run.store.read() as db:
        published_days = [day for day in days.published_from(db, run.date) if day.fund in bases]
        affected = [
            (day.run_date, day.fund)
            for day in published_days
            if day.stale or day.pending or (day.basis, day.program) != (bases[day.fund], program.current())
        ]
        affected += [(hold.run_date, hold.fund) for hold in holds.open_holds(db, bases) if hold.run_date >= run.date]
        known = {(day.fund, day.date) for day in published_days}
        for fund, opened in parts.openings(db, list(run.home.readable_terms)).items():
            if opened >= run.date and (fund, opened) not in known:
                affected.append((Schedule.of(run.home.terms(fund), run.calendar, opened).run_date(opened), fund))
    return {fund: date for date, fund in sorted(affected, reverse=True) if date <= last}
