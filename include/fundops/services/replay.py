"""Calculates published days again in both books, from their stored inputs and terms, and reports differences."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fundops import program
from fundops.calendar import load_calendar
from fundops.engine.inputs import PlannedDay, closes_on, fund_days
from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.model.close import ClassNav, Close
from fundops.model.inputs import FundDay
from fundops.nav.calculate import calculate_nav
from fundops.review.same_version import differing
from fundops.steps.nav_custodian import close_each_fund
from fundops.store import days, decisions, parts, versions
from fundops.store.days import Day
from fundops.store.deliveries import CUSTODIAN
from fundops.terms.load import parse_terms
from fundops.valuation.marks import mark


class Difference(NamedTuple):
    day: Day
    text: str


def replay(run: Run, published_days: Sequence[Day]) -> Iterator[Difference]:
    """Replays the days of one date. Each starts from the stored day before it, so a fault shows on its own day."""
    date, funds = published_days[0].date, [day.fund for day in published_days]
    with run.store.read() as db:
        closes = versions.load_closes(db, funds, date)
        custodian_closes = versions.load_custodian_closes(db, funds, date)
        openings, decided = parts.openings(db, funds), decisions.in_force(db, funds)
        planned_days, quarter_ends_after = [], days.quarter_ends_after(db)
        for day in published_days:
            basis = versions.load_basis(db, day.basis)
            terms = parse_terms(day.fund, basis.terms)
            schedule = Schedule.of(terms, load_calendar(basis.calendar, quarter_ends_after), openings[day.fund])
            planned_days.append(
                PlannedDay(terms, schedule, date, basis.taxes, decided.get(day.fund, ()), closes[day.fund])
            )
        previous_dates = {planned.terms.id: planned.schedule.before(date) for planned in planned_days}
        previous = closes_on(db, previous_dates)
        carried = versions.on_own_dates(versions.load_custodian_closes, db, previous_dates)
    by_fund, differ = {day.fund: day for day in published_days}, set()
    for (fund, _), inputs in fund_days(run, planned_days).items():
        if text := _manager_difference(
            run, inputs, previous.get(fund), closes[fund], by_fund[fund].program == program.current()
        ):
            differ.add(fund)
            yield Difference(by_fund[fund], text)
    published = {}
    for planned in planned_days:
        if previous_date := previous_dates[fund := planned.terms.id]:
            same_run = planned.schedule.run_date(previous_date) == planned.schedule.run_date(date)
            published[fund] = (carried[fund] if same_run else previous[fund]).classes
    custodian_days = list(fund_days(run, planned_days, CUSTODIAN).values())
    replayed, _ = close_each_fund(custodian_days, carried, published, previous, partial(_stored_classes, run))
    for fund, day in by_fund.items():
        if day.program == program.current():
            if replayed.get(fund) != custodian_closes.get(fund):
                yield Difference(day, "the custodian's book comes out differently when it is calculated again")
        elif fund not in differ:  # another program may store other details in it, so only its figures count
            text = (
                _different_figures(replayed[fund].classes, custodian_closes[fund].classes)
                if fund in replayed
                else "it is held"
            )
            yield from [Difference(day, f"in the custodian's book, {text}")] if text else []


def _manager_difference(
    run: Run, day: FundDay, previous: Close | None, stored: Close, same_program: bool
) -> str | None:
    try:
        replayed = calculate_nav(day, mark(day, previous, partial(_stored_close, run, day.fund)), previous)
    except Exception as error:
        return f"the manager's book cannot be calculated again: {error}"
    if not (fields := differing(replayed, stored, same_program)):
        return None
    figures = (
        _different_figures(replayed.classes, stored.classes) or f"the NAV is the same, but not its {', '.join(fields)}"
    )
    return f"the manager's book comes out differently: {figures}"


def _different_figures(replayed: Sequence[ClassNav], stored: Sequence[ClassNav]) -> str:
    """Lists each published figure that differs, beside the stored one."""
    new, old = ({nav.share_class: versions.nav_columns(nav) for nav in navs} for navs in (replayed, stored))
    return "; ".join(
        f"class {letter} {name} {now}, stored {was}"
        for letter in old | new
        for name in old.get(letter) or new[letter]
        if (now := new.get(letter, {}).get(name)) != (was := old.get(letter, {}).get(name))
    )


def _stored_close(run: Run, fund: str, date: dt.date) -> Close | None:
    with run.store.read() as db:
        return versions.load_closes(db, [fund], date).get(fund)


def _stored_classes(run: Run, fund: str, date: dt.date) -> Sequence[ClassNav]:
    close = _stored_close(run, fund, date)
    return close.classes if close else ()
