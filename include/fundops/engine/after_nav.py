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
    """Runs `steps` on the run's own days, and on earlier days that an interrupted run left unfinished."""
    outcome = Outcome()
    for shard in run.shards():
        for date, group in groupby(_days_due(shard, steps), attrgetter("date")):
            due = {day.fund: day for day in group}
            loaded = published(shard, [(fund, date) for fund in due])
            for step, work in steps.items():
                step_days = [
                    published_day for published_day in loaded if _needs_step(run, due[published_day.day.fund], step)
                ]
                outcome += _run_step(shard, step, work, step_days, due) if step_days else Outcome()
    return outcome


def _needs_step(run: Run, day: Day, step: str) -> bool:
    return day.run_date == run.date or bool(day.pending & AFTER_NAV[step])


def _days_due(run: Run, steps: Collection[str]) -> list[Day]:
    with run.store.read() as db:
        run.catch_up(db)
        held = {hold.fund for hold in holds.open_holds(db, run.funds, run.date) if hold.step not in AFTER_NAV}
        of_this_run = [day for day in days.of_run(db, run.date, run.funds) if day.fund not in held]
        unfinished = [day for day in days.unfinished(db, run.funds) if day.run_date < run.date]
    readable = run.home.readable_terms
    candidates = [day for day in unfinished + of_this_run if not day.stale and day.fund in readable]
    return sorted(
        (day for day in candidates if any(_needs_step(run, day, step) for step in steps)),
        key=attrgetter("date", "fund"),
    )


def _run_step(run: Run, step: str, work: Work, loaded: Sequence[Published], due: dict[str, Day]) -> Outcome:
    """Runs one step and stores its findings. After an error it retries each half, so only the faulty fund is held."""
    date = loaded[0].day.date
    try:
        results = work(run, loaded)
    except FAILURES:
        raise
    except Exception as error:
        if len(loaded) > 1:
            half = len(loaded) // 2
            return _run_step(run, step, work, loaded[:half], due) + _run_step(run, step, work, loaded[half:], due)
        day = due[loaded[0].day.fund]
        command = run_again(day.fund, day.run_date, day.run_date)
        reason = msg("held.then", why=msg("held.after-nav", cause=findings_of_error(error)[0].in_full), command=command)
        hold = Hold(day.fund, date, step, reason, day.run_date)
        with run.store.write() as db:
            holds.replace(db, [day.fund], day.run_date, [step], [hold])
        return Outcome(held=[hold])

    by_day: dict[FundDate, list[Finding]] = {(published_day.day.fund, date): [] for published_day in loaded}
    for published_day, finding in results:
        by_day[published_day.day.fund, date].append(finding)
    done = [
        due[published_day.day.fund]
        for published_day in loaded
        if due[published_day.day.fund].version == published_day.version
    ]
    with run.store.write() as db:
        findings.save_findings(db, step, by_day)
        days.finish(db, step, done)
        holds.end(db, [day.fund for day in done], date, step)
    return Outcome(len(loaded))
