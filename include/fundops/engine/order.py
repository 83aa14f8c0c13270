"""The order of days: which days each fund must close in a run, or why it may not yet."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import Connection

from fundops import program
from fundops.engine.amendments import first_day_amended
from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.errors import FundopsError, said
from fundops.home import Home
from fundops.messages import Message, msg
from fundops.model.decisions import Decision
from fundops.store import days, decisions, deliveries, holds, parts, versions
from fundops.store.days import AFTER_NAV, Day
from fundops.store.holds import Hold
from fundops.store.versions import Basis
from fundops.terms.load import parse_terms
from fundops.terms.model import Terms

STEP = "check_quality"


@dataclass(frozen=True)
class FundRun:
    """One fund's part of a run. Its days are published together or not at all."""

    terms: Terms
    basis: Basis
    schedule: Schedule
    dates: Sequence[dt.date]
    existing: dict[dt.date, Day]
    decisions: Sequence[Decision]
    key: str  # changes with any input

    @property
    def fund(self) -> str:
        return self.terms.id


def basis_of(home: Home, fund: str) -> Basis:
    """Returns the terms, calendar and tax setting that the fund would be run with now."""
    return Basis(home.terms_text(fund), home.calendar_text, home.settings.taxes)


def fund_runs(run: Run, db: Connection) -> tuple[list[FundRun], list[Hold]]:
    """Returns the funds to calculate, and the holds of those that may not run yet.

    A fund is in neither list if it is not live, has no day in this run, or is published and has nothing to do.
    """
    openings, decided = parts.openings(db, run.funds), decisions.in_force(db, run.funds)
    ended, due, held = days.last_days(db), {}, []
    for fund in run.funds:
        try:
            if planned := _schedule_and_dates(run, db, fund, openings.get(fund), ended.get(fund, dt.date.max)):
                due[fund] = planned
        except FundopsError as error:
            held.append(Hold(fund, run.date, STEP, said(error), run.date))
    if not due:
        return [], held

    first = min(schedule.before(dates[0]) or dates[0] for schedule, dates in due.values())
    known = days.between(db, list(due), first, run.date)
    revision, to_repeat = deliveries.revision(db, run.date), _runs_to_repeat(run, db)
    already_held = {hold.fund for hold in holds.open_holds(db, run.funds, run.date) if hold.step not in AFTER_NAV}
    rules, ready = (program.current(), repr(run.home.settings.checks), run.home.settings.expect), []
    for fund, (schedule, dates) in due.items():
        previous = schedule.before(dates[0])
        before = known.get((fund, previous)) if previous else None
        basis, fund_decisions = basis_of(run.home, fund), decided.get(fund, [])
        if reason := _reason_to_wait(run, db, fund, schedule, dates[0], before, to_repeat[fund]):
            held.append(Hold(fund, dates[-1], STEP, reason, run.date))
            continue
        restating = [decision.id for decision in fund_decisions if decision.restates and decision.date <= dates[-1]]
        inputs = (basis.digest, revision, restating, before and (before.version, before.custodian_version), rules)
        key = sha256(repr(inputs).encode()).hexdigest()[:32]
        existing = {date: known[fund, date] for date in dates if (fund, date) in known}
        if fund in already_held or not all(_is_done(run, existing.get(date), basis, key) for date in dates):
            ready.append(FundRun(run.home.terms(fund), basis, schedule, dates, existing, fund_decisions, key))
    return ready, held


def run_again(fund: str, first: dt.date, last: dt.date) -> str:
    """Returns the command that runs these days again, in backticks."""
    return f"`fundops run {first}{f' --to {last}' if last > first else ''} --fund {fund}`"


def _is_done(run: Run, day: Day | None, basis: Basis, key: str) -> bool:
    """Whether the day is published from these same inputs, or by an earlier program whose result it keeps.

    An upgrade restates nothing: a day that is not stale gets new rules only by a correction or backfill.
    """
    if day is None or day.stale or day.basis != basis.digest:
        return False
    return day.input_key == key or (day.program != program.current() and run.restates_from is None)


def _schedule_and_dates(
    run: Run, db: Connection, fund: str, opened: dt.date | None, end: dt.date
) -> tuple[Schedule, list[dt.date]] | None:
    if opened is None or opened > run.date:
        if (earliest := days.earliest(db, fund)) and earliest <= run.date:
            raise FundopsError(msg("held.opening-gone", opened=earliest))
        return None
    schedule = Schedule.of(run.home.terms(fund), run.calendar, opened)
    dates = [date for date in schedule.days_of(run.date) if date <= end]
    return (schedule, dates) if dates else None


def _runs_to_repeat(run: Run, db: Connection) -> dict[str, list[tuple[dt.date, Message]]]:
    """Returns, by fund, the earlier runs that must be repeated, each with the reason."""
    by_fund = defaultdict(list)
    for hold in holds.open_holds(db, run.funds):
        if hold.run_date < run.date and hold.step not in AFTER_NAV:
            by_fund[hold.fund].append((hold.run_date, msg("held.earlier-hold", date=hold.date)))
    for day in days.stale(db, run.funds):
        if day.run_date < run.date:
            by_fund[day.fund].append((day.run_date, msg("held.stale-day", date=day.date, detail=day.stale)))
    return by_fund


def _reason_to_wait(
    run: Run,
    db: Connection,
    fund: str,
    schedule: Schedule,
    date: dt.date,
    before: Day | None,
    to_repeat: list[tuple[dt.date, Message]],
) -> Message | None:
    if schedule.before(date) and before is None:
        latest = days.latest(db, fund, before=date)
        missing = schedule.after(latest) if latest else schedule.opened
        to_repeat = [*to_repeat, (schedule.run_date(missing), msg("held.missing-day", date=missing))]
    if to_repeat:
        first, why = min(to_repeat, key=lambda entry: entry[0])
        return msg("held.then", why=why, command=run_again(fund, first, run.date))
    if before is None:
        earliest = days.earliest(db, fund)
        if earliest and earliest < date:
            return msg("held.opens-again", opened=earliest, date=date)
    elif before.basis != basis_of(run.home, fund).digest:
        old = parse_terms(fund, versions.load_basis(db, before.basis).terms)
        if amended := first_day_amended(old, run.home.terms(fund), schedule.opened, before.date):
            what, since = amended
            return msg("held.terms-amended", fund=fund, key=what, since=since)
    return None
