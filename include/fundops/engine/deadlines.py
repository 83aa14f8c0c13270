"""Each fund's report deadlines. They are calculated on request, so a new year's holidays take effect at once."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

from msgspec import structs
from sqlalchemy import Connection

from fundops.calendar import Calendar
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.model.decisions.reports import Publish, SignOff
from fundops.reports.deadlines import PERIODS, Deadline, Period, deadline, month_end, periods
from fundops.store import days, decisions, parts, prepared
from fundops.terms.dated import in_force
from fundops.terms.model import Terms

D = TypeVar("D", bound=SignOff | Publish)


def deadlines(
    db: Connection, calendar: Calendar, funds: Sequence[Terms], today: dt.date, first: dt.date = dt.date.min
) -> list[Deadline]:
    """Returns the deadline of every period that has ended since the opening (or `first`), by due date."""
    ids = [terms.id for terms in funds]
    openings, wound_up, ready = parts.openings(db, ids), days.last_days(db), prepared.load(db, ids, first)
    decided: dict[prepared.Key, list[SignOff | Publish]] = defaultdict(list)
    for fund, fund_decisions in decisions.in_force(db, ids).items():
        for decision in fund_decisions:
            if isinstance(decision, SignOff | Publish):
                decided[fund, decision.date, decision.report].append(decision)
    placements = defaultdict(list)
    for fund, date, report in ready:
        if report == "placement" and date <= today:
            placements[fund].append(date)

    listed = []
    for terms in (terms for terms in funds if terms.id in openings):
        last = min(today, wound_up.get(terms.id, today))
        # A month that ends on a weekend can be prepared before the next day is closed.
        owed = list(periods(terms, max(openings[terms.id], first), month_end(last)))
        for date in placements[terms.id]:
            if timing := in_force(terms.reports.placement, date):
                owed.append(Period("placement", date, timing))
        for period in owed:
            key = (terms.id, period.end, period.report)
            if period.end <= today or (key in ready and period.end < calendar.add_trading(today, 1)):
                listed.append(deadline(terms.id, period, calendar, today, ready.get(key), decided.get(key, ())))
    return sorted(listed, key=lambda entry: (entry.due, entry.fund, entry.period_end, entry.report))


def last_run(db: Connection) -> dt.date | None:
    """Returns the business date of the latest run. Deadlines treat it as today."""
    latest = days.latest(db)
    return latest and max(days.run_dates(db, latest), default=latest)


def vetted(db: Connection, home: Home, decision: D) -> D:
    """Checks a sign-off or publication, and returns it with the report's edition filled in.

    Raises `FundopsError` if the report is not ready for that decision.
    """
    fund, end, report = decision.fund, decision.date, decision.report
    what = f"{fund}'s {report} report for {end}"
    listed = deadlines(db, home.calendar, [home.terms(fund)], last_run(db) or dt.date.min, end)
    entry = next((entry for entry in listed if (entry.period_end, entry.report) == (end, report)), None)
    if entry is None:
        raise FundopsError(
            f"{what} is not on the calendar. Give the `period_end` that `fundops show deadlines --fund {fund}` lists."
        )
    if entry.waiting_for == "preparation":
        raise FundopsError(f"{what} has not been prepared. Run `fundops reports --fund {fund}` first.")
    if decision.edition not in (0, entry.edition):
        raise FundopsError(
            f"{what} is now at edition {entry.edition or 'none'}, not {decision.edition}. Read that one."
        )
    if entry.published_by and (entry.published_by, "publish") != (decision.by, decision.kind):
        raise FundopsError(f"{what} was already recorded as published, by {entry.published_by}.")
    if isinstance(decision, SignOff):
        if report not in PERIODS:
            raise FundopsError(f"{what} needs no review. Record it with `fundops decide publish`.")
        if entry.reviewed_by not in ("", decision.by):
            raise FundopsError(f"{what} was already signed off, by {entry.reviewed_by}.")
    elif entry.waiting_for == "review" and not decision.without_review:
        raise FundopsError(
            f"{what} has not been reviewed. Record the custodian's review with `fundops decide sign-off`, "
            "or give --without-review if the parties could not agree in time."
        )
    if report in PERIODS:
        _require_current(db, fund, end, report, what)
    return structs.replace(decision, edition=entry.edition or 0)


def _require_current(db: Connection, fund: str, end: dt.date, report: str, what: str) -> None:
    if stale := [day.date for day in days.stale(db, [fund]) if day.date <= end]:
        raise FundopsError(
            f"{what} depends on {stale[0]}, which is being corrected. Finish with `fundops correct` first."
        )
    if prepared.load(db, [fund], end)[fund, end, report].books != prepared.Restatements(db, [fund]).until(fund, end):
        raise FundopsError(f"The books have changed since {what} was prepared. Run `fundops reports --fund {fund}`.")
