"""A fund's work in one run, and how each step hands it to the next."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fundops.engine import inputs, order
from fundops.engine.run import Run
from fundops.model.close import Close
from fundops.model.custodian_close import CustodianClose
from fundops.model.inputs import FundDay
from fundops.nav.calculate import calculate_nav
from fundops.store import drafts, versions
from fundops.store.database import Store
from fundops.store.days import FundDate
from fundops.store.holds import Hold
from fundops.store.schema import unpack
from fundops.valuation.marks import Marks, mark


@dataclass
class Job:
    """One fund's inputs in a run, and the prices and closes calculated from them so far."""

    store: Store
    fund_run: order.FundRun
    planned_days: list[inputs.PlannedDay]
    days: list[FundDay]
    previous: Close | None
    marks: dict[dt.date, Marks] = field(default_factory=dict)
    closes: dict[dt.date, Close] = field(default_factory=dict)
    custodian_closes: dict[dt.date, CustodianClose] = field(default_factory=dict)

    @property
    def fund(self) -> str:
        return self.fund_run.fund

    def before(self, day: FundDay) -> Close | None:
        """Returns the close that the day starts from. A money fund's Monday starts from a Sunday of this same run."""
        index = self.fund_run.dates.index(day.date)
        return self.close(self.days[index - 1]) if index else self.previous

    def marked(self, day: FundDay) -> Marks:
        """Returns the prices chosen for the day, and chooses them on the first call."""
        if day.date not in self.marks:
            self.marks[day.date] = mark(day, self.before(day), self.earlier)
        return self.marks[day.date]

    def close(self, day: FundDay) -> Close:
        """Returns the day's close in the manager's book, and calculates it on the first call."""
        if day.date not in self.closes:
            self.closes[day.date] = calculate_nav(day, self.marked(day), self.before(day))
        return self.closes[day.date]

    def earlier(self, date: dt.date) -> Close | None:
        """Returns the fund's close on a date, from this run or from the store."""
        if date >= self.fund_run.dates[0]:
            return self.closes.get(date)
        if self.previous and date == self.previous.date:
            return self.previous
        with self.store.read() as db:
            return versions.load_closes(db, [self.fund], date).get(self.fund)

    def work(self, step: str) -> dict[dt.date, Any]:
        """Returns the results that a step hands to the next, by date."""
        return getattr(self, _HANDED_OVER[step][0]) if step in _HANDED_OVER else {}


_HANDED_OVER: dict[str, tuple[str, Any]] = {
    "value": ("marks", dict[dt.date, Marks]),
    "nav_manager": ("closes", dict[dt.date, Close]),
    "nav_custodian": ("custodian_closes", dict[dt.date, CustodianClose]),
}


def load_jobs(run: Run) -> tuple[list[Job], list[Hold]]:
    """Returns the shard's jobs, and the holds of funds that may not run yet. Only one shard is kept in memory."""
    if run.cache.get("shard") != run.funds:
        run.cache.pop("jobs", None)
    loaded = run.once("jobs", lambda: _load(run))
    run.cache["shard"] = run.funds
    return loaded


def jobs_after(run: Run, *steps: str) -> list[Job]:
    """Returns the jobs that passed these steps, with their drafts loaded.

    A draft whose inputs have changed is ignored.
    """
    jobs, _ = load_jobs(run)
    for step in steps:
        with run.store.read() as db:
            saved = drafts.load(db, run.date, step, run.funds)
        jobs = [job for job in jobs if job.fund in saved and saved[job.fund][0] == job.fund_run.key]
        for job in jobs:
            # Results that this process calculated are still in memory.
            if step in _HANDED_OVER and len(job.work(step)) < len(job.days):
                job.work(step).update(unpack(saved[job.fund][1], _HANDED_OVER[step][1]))
    return jobs


def _load(run: Run) -> tuple[list[Job], list[Hold]]:
    with run.store.read() as db:
        run.catch_up(db)
        fund_runs, held = order.fund_runs(run, db)
        previous = inputs.closes_on(
            db, {fund_run.fund: fund_run.schedule.before(fund_run.dates[0]) for fund_run in fund_runs}
        )
        existing = versions.of_days(
            versions.load_closes, db, ((fund_run.fund, date) for fund_run in fund_runs for date in fund_run.existing)
        )
    planned_days = {fund_run.fund: _planned_days(fund_run, existing) for fund_run in fund_runs}
    loaded = inputs.fund_days(run, [planned for fund_plan in planned_days.values() for planned in fund_plan])
    jobs = [
        Job(
            run.store,
            fund_run,
            planned_days[fund_run.fund],
            [loaded[fund_run.fund, day] for day in fund_run.dates],
            previous.get(fund_run.fund),
        )
        for fund_run in fund_runs
    ]
    return jobs, held


def _planned_days(fund_run: order.FundRun, existing: Mapping[FundDate, Close]) -> list[inputs.PlannedDay]:
    return [
        inputs.PlannedDay(
            fund_run.terms,
            fund_run.schedule,
            date,
            fund_run.basis.taxes,
            fund_run.decisions,
            existing.get((fund_run.fund, date)),
        )
        for date in fund_run.dates
    ]
