"""A correction: the daily close again, from a date to the latest day, for the funds that it affects."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from sqlalchemy import Connection

from fundops import program
from fundops.calendar import DAY
from fundops.engine.error_record import corrections
from fundops.engine.inbox.ingest import SOURCES, first_folder, folders, ingest
from fundops.engine.order import basis_of
from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.engine.step_result import RESTATEMENT
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.model.corrections import Correction
from fundops.steps.daily import close_ingested
from fundops.store import days, findings, holds, parts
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
    preview: str = ""  # identifies the request and its changes, for the person who approves it
    waits: bool = False  # nothing was changed: it needs a second person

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
        """Returns the headline, every change and every hold, one to a line."""
        return "\n".join([self.headline(), *self.changes(), *map(str, self.held)])

    def changes(self) -> list[str]:
        """Returns every change as text. Equal changes give equal text."""
        return [
            f"{change.fund} {change.date} {change.share_class}: NAV {change.published_nav} -> {change.corrected_nav}, "
            f"net assets {change.published_net_assets:,} -> {change.corrected_net_assets:,} ({change.severity}); "
            f"owed to the fund {change.owed_to_fund:,}, to investors {change.owed_to_investors:,}"
            for change in self.changed
        ]


def correct(
    home: Home,
    store: Store,
    date: dt.date,
    reason: str,
    *,
    funds: Sequence[str] | None = None,
    dry_run: bool = False,
    progress: Callable[[dt.date], None] = lambda _: None,
    by: str = "",
    approved_by: str = "",
    preview: str = "",
    announces: bool = False,
) -> Restatement:
    """Runs the affected funds again from `date` to the latest day.

    With `funds`, only those are run again, affected or not. A dry run does the same work and then undoes it.
    `approved_by` approves the result whose `preview` is given, and no other. With the setting `approve_restatements`,
    a correction that has no approval and would restate a day is only previewed.
    """
    if not reason.strip():
        raise FundopsError("A correction needs a reason. It is recorded, and printed in the notices.")
    for fund in funds or ():
        home.terms_text(fund)
    first = home.calendar.add_valuation(date - DAY, 1)
    only, by, approved_by = tuple(funds) if funds else None, by.strip(), approved_by.strip()
    run = Run(home, store, first, only, reason.strip(), restates_from=first, asked_by=by, announces=announces)
    if approved_by and (refusal := objection(home, by, approved_by)):
        raise FundopsError(refusal)
    if dry_run or approved_by or home.settings.approve_restatements:
        previewed = _rehearse(run, progress)
        if dry_run or (previewed.changed and not approved_by):
            return replace(previewed, waits=not dry_run)
        if approved_by and previewed.preview != preview:
            raise FundopsError("The request, the files or the books have changed since the preview. Preview it again.")
    if approved_by:
        run = replace(run, reason=f"{run.reason} (approved by {approved_by})", approved=True)
    return _restate(run, progress)


def objection(home: Home, by: str, approver: str) -> str:
    """Returns why this person may not approve a correction that `by` asked for, or ""."""
    if home.settings.approve_restatements and not by:
        return "Nobody is named as having asked for this correction, so there can be no second person. Ask again."
    if (home.settings.second_person or home.settings.approve_restatements) and by.casefold() == approver.casefold():
        return f"{approver} asked for this correction. A second person must approve it."
    return ""


def waiting_for_approval(run: Run) -> list[str]:
    """Returns the run's funds that are held only because their new version needs a second person."""
    with run.store.read() as db:
        held = holds.open_holds(db, run.funds, run.date)
        waiting = {
            fault.id
            for date in {hold.date for hold in held}
            for *_, fault in findings.load_findings(db, None, date)
            if fault.rule == RESTATEMENT
        }
    return sorted({hold.fund for hold in held if waiting.intersection(hold.findings)})


def _rehearse(run: Run, progress: Callable[[dt.date], None]) -> Restatement:
    with run.store.rehearsal() as store:
        result = _restate(replace(run, store=store, rehearsal=True, desk={}), progress)
    request = (run.date, run.only, run.reason, run.asked_by, result.changes())
    return replace(result, preview=sha256(repr(request).encode()).hexdigest()[:12])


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
