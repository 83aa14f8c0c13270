"""A fund's work in one run, and how each step hands it to the next."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fundops.engine import inputs, order
from fundops.engine.run import Run
from fundops.model.close import Close
from fundops.model.custodian_close import Tally
from fundops.model.inputs import FundDay
from fundops.nav.calculate import strike
from fundops.store import drafts, versions
from fundops.store.database import Store
from fundops.store.holds import Hold
from fundops.store.schema import unpack
from fundops.valuation.marks import Marks, mark


@dataclass
class Job:
    store: Store
    turn: order.Turn
    slots: list[inputs.Slot]
    days: list[FundDay]
    previous: Close | None
    passed: set[str] = field(default_factory=set)  # the steps that have let it through
    marks: dict[dt.date, Marks] = field(default_factory=dict)
    closes: dict[dt.date, Close] = field(default_factory=dict)
    tallies: dict[dt.date, Tally] = field(default_factory=dict)

    @property
    def fund(self) -> str:
        return self.turn.fund

    def before(self, day: FundDay) -> Close | None:
        """A money fund's Monday starts from a Sunday that this same run strikes."""
        index = self.turn.dates.index(day.date)
        return self.close(self.days[index - 1]) if index else self.previous

    def marked(self, day: FundDay) -> Marks:
        if day.date not in self.marks:
            self.marks[day.date] = mark(day, self.before(day), self.earlier)
        return self.marks[day.date]

    def close(self, day: FundDay) -> Close:
        if day.date not in self.closes:
            self.closes[day.date] = strike(day, self.marked(day), self.before(day))
        return self.closes[day.date]

    def earlier(self, date: dt.date) -> Close | None:
        if date >= self.turn.dates[0]:
            return self.closes.get(date)
        if self.previous and date == self.previous.date:
            return self.previous
        with self.store.read() as db:
            return versions.load_closes(db, [self.fund], date).get(self.fund)

    def work(self, step: str) -> dict[dt.date, Any]:
        return getattr(self, _HANDED_OVER[step][0]) if step in _HANDED_OVER else {}


_HANDED_OVER: dict[str, tuple[str, Any]] = {
    "value": ("marks", dict[dt.date, Marks]),
    "nav_manager": ("closes", dict[dt.date, Close]),
    "nav_custodian": ("tallies", dict[dt.date, Tally]),
}


def load_jobs(run: Run) -> tuple[list[Job], list[Hold]]:
    """The shard's jobs, and the holds of funds whose turn it is not. Only one shard is kept on the desk."""
    if run.desk.get("shard") != run.funds:
        run.desk.pop("jobs", None)
    loaded = run.once("jobs", lambda: _load(run))
    run.desk["shard"] = run.funds
    return loaded


def jobs_after(run: Run, *steps: str) -> list[Job]:
    """The jobs that those steps let through. Work done on inputs that have since changed does not count."""
    jobs, _ = load_jobs(run)
    for step in () if run.in_one_process else steps:
        with run.store.read() as db:
            saved = drafts.load(db, run.date, step, run.funds)
        for job in jobs:
            key, body = saved.get(job.fund, ("", b""))
            if key == job.turn.key:
                job.passed.add(step)
                if step in _HANDED_OVER:
                    job.work(step).update(unpack(body, _HANDED_OVER[step][1]))
    return [job for job in jobs if job.passed.issuperset(steps)]


def _load(run: Run) -> tuple[list[Job], list[Hold]]:
    with run.store.read() as db:
        run.catch_up(db)
        turns, held = order.turns(run, db)
        previous = inputs.closes_on(db, {turn.fund: turn.schedule.before(turn.dates[0]) for turn in turns})
        existing = {
            date: versions.load_closes(db, [turn.fund for turn in turns if date in turn.existing], date)
            for date in {date for turn in turns for date in turn.existing}
        }
    slots = {turn.fund: _slots(turn, existing) for turn in turns}
    read = inputs.fund_days(run, [slot for own in slots.values() for slot in own])
    jobs = [
        Job(run.store, turn, slots[turn.fund], [read[turn.fund, day] for day in turn.dates], previous.get(turn.fund))
        for turn in turns
    ]
    return jobs, held


def _slots(turn: order.Turn, existing: dict[dt.date, dict[str, Close]]) -> list[inputs.Slot]:
    closes: Sequence[Close | None] = [existing.get(date, {}).get(turn.fund) for date in turn.dates]
    return [
        inputs.Slot(turn.terms, turn.schedule, date, turn.basis.taxes, turn.decisions, close)
        for date, close in zip(turn.dates, closes, strict=True)
    ]
