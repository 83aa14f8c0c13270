"""Strikes published days again in both books, from their stored inputs and terms, and says where they differ."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import partial

from fundops.calendar import load_calendar
from fundops.model.close import Close
from fundops.model.inputs import FundDay
from fundops.nav.strike import strike
from fundops.steps.inputs import Slot, closes_on, fund_days
from fundops.steps.publish import same_figures
from fundops.steps.run import Run
from fundops.steps.schedule import Schedule
from fundops.steps.strike import tally_each
from fundops.store import decisions, parts, versions
from fundops.store.days import Day
from fundops.store.deliveries import CUSTODIAN
from fundops.terms.load import parse_terms
from fundops.valuation.marks import mark


def replay(run: Run, struck: Sequence[Day]) -> Iterator[str]:
    """`struck` is one date's. Each day starts from the stored one before it, so a fault shows on its own day."""
    date, funds = struck[0].date, [day.fund for day in struck]
    with run.store.read() as db:
        closes, tallies = versions.load_closes(db, funds, date), versions.load_tallies(db, funds, date)
        openings, decided = parts.openings(db, funds), decisions.in_force(db, funds)
        slots = []
        for day in struck:
            basis = versions.load_basis(db, day.basis)
            terms = parse_terms(day.fund, basis.terms)
            schedule = Schedule.of(terms, load_calendar(basis.calendar), openings[day.fund])
            slots.append(Slot(terms, schedule, date, basis.taxes, decided.get(day.fund, ()), closes[day.fund]))
        eves = {slot.terms.id: slot.schedule.before(date) for slot in slots}
        previous = closes_on(db, eves)
        carried = {
            fund: tally
            for eve in filter(None, set(eves.values()))
            for fund, tally in versions.load_tallies(db, [fund for fund in funds if eves[fund] == eve], eve).items()
        }

    for (fund, _), inputs in fund_days(run, slots).items():
        if difference := _manager(run, inputs, previous.get(fund), closes[fund]):
            yield f"{fund} {date}: {difference}"

    published = {}
    for slot in slots:
        if eve := eves[fund := slot.terms.id]:
            same_run = slot.schedule.run_date(eve) == slot.schedule.run_date(date)
            published[fund] = (carried[fund] if same_run else previous[fund]).classes
    again, _ = tally_each(list(fund_days(run, slots, CUSTODIAN).values()), carried, published)
    for fund in funds:
        if again.get(fund) != tallies.get(fund):
            yield f"{fund} {date}: the custodian's book comes out differently when it is struck again"


def _manager(run: Run, day: FundDay, previous: Close | None, stored: Close) -> str | None:
    try:
        again = strike(day, mark(day, previous, partial(_earlier, run, day.fund)), previous)
    except Exception as error:
        return f"the manager's book cannot be struck again: {error}"
    if same_figures(again, stored):
        return None
    return f"the manager's book comes out differently: net assets {again.net_assets:,}, stored {stored.net_assets:,}"


def _earlier(run: Run, fund: str, date: dt.date) -> Close | None:
    with run.store.read() as db:
        return versions.load_closes(db, [fund], date).get(fund)
