"""Runs the steps that follow a published NAV. A failure in one of them holds no NAV."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from fundops.engine.inputs import Published, published
from fundops.engine.order import run_again
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import findings_of_error
from fundops.messages import msg
from fundops.model.findings import Finding
from fundops.store import days, findings, holds
from fundops.store.database import FAILURES
from fundops.store.days import AFTER_NAV, Day, FundDate
from fundops.store.holds import Hold

Work = Callable[[Run, Sequence[Published]], list[tuple[Published, Finding]]]


def after_nav(run: Run, steps: Mapping[str, Work]) -> Outcome:
    """Takes the run's own days, and earlier ones that an interrupted run left unfinished."""
    outcome = Outcome()
    for shard in run.shards():
        for date, group in groupby(_due(shard, steps), attrgetter("date")):
            due = {day.fund: day for day in group}
            loaded = published(shard, [(fund, date) for fund in due])
            for step, work in steps.items():
                own = [one for one in loaded if _wants(run, due[one.day.fund], step)]
                outcome += _do(shard, step, work, own, due) if own else Outcome()
    return outcome


def _wants(run: Run, day: Day, step: str) -> bool:
    return day.run_date == run.date or bool(day.pending & AFTER_NAV[step])


def _due(run: Run, steps: Collection[str]) -> list[Day]:
    with run.store.read() as db:
        run.catch_up(db)
        held = {hold.fund for hold in holds.open_holds(db, run.funds, run.date) if hold.step not in AFTER_NAV}
        own = [day for day in days.of_run(db, run.date, run.funds) if day.fund not in held]
        left = [day for day in days.unfinished(db, run.funds) if day.run_date < run.date]
    readable = run.home.readable_terms
    found = [day for day in left + own if not day.stale and day.fund in readable]
    return sorted(
        (day for day in found if any(_wants(run, day, step) for step in steps)), key=attrgetter("date", "fund")
    )


def _do(run: Run, step: str, work: Work, loaded: Sequence[Published], due: dict[str, Day]) -> Outcome:
    date = loaded[0].day.date
    try:
        results = work(run, loaded)
    except FAILURES:
        raise
    except Exception as error:
        if len(loaded) > 1:
            half = len(loaded) // 2
            return _do(run, step, work, loaded[:half], due) + _do(run, step, work, loaded[half:], due)
        day = due[loaded[0].day.fund]
        again = run_again(day.fund, day.run_date, day.run_date)
        reason = msg("held.then", why=msg("held.after-nav", cause=findings_of_error(error)[0].in_full), command=again)
        hold = Hold(day.fund, date, step, reason, day.run_date)
        with run.store.write() as db:
            holds.replace(db, [day.fund], day.run_date, [step], [hold])
        return Outcome(held=[hold])

    found: dict[FundDate, list[Finding]] = {(one.day.fund, date): [] for one in loaded}
    for one, finding in results:
        found[one.day.fund, date].append(finding)
    done = [due[one.day.fund] for one in loaded if due[one.day.fund].version == one.version]
    with run.store.write() as db:
        findings.save_findings(db, step, found)
        days.finish(db, step, done)
        holds.end(db, [day.fund for day in done], date, step)
    return Outcome(len(loaded))
