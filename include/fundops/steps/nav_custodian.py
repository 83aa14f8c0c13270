"""`value`, `nav_manager` and `nav_custodian`: the two books strike the day. Nothing is published yet."""

from collections.abc import Mapping, Sequence
from functools import partial

from fundops.custodian.book import tally
from fundops.engine.inbox.row_selection import custodians_own
from fundops.engine.inputs import fund_days
from fundops.engine.job import Job, jobs_after
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import Verdicts, trouble
from fundops.model.close import ClassNav, Close
from fundops.model.custodian_close import Tally
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.quality.checks import check_nav
from fundops.store import versions
from fundops.store.database import FAILURES
from fundops.store.deliveries import CUSTODIAN


def value(run: Run) -> Outcome:
    def marked(job: Job, day: FundDay) -> list[Finding]:
        job.marked(day)
        return []

    jobs, verdicts = jobs_after(run, "check_quality"), Verdicts(run, "value")
    for job in jobs:
        verdicts.judge(job, partial(marked, job))
    return verdicts.commit(jobs)


def nav_manager(run: Run) -> Outcome:
    def struck(job: Job, day: FundDay) -> list[Finding]:
        close = job.close(day)
        return [*close.findings, *check_nav(day, close, job.before(day), run.home.settings.checks)]

    jobs, verdicts = jobs_after(run, "value"), Verdicts(run, "nav_manager")
    for job in jobs:
        verdicts.judge(job, partial(struck, job))
    return verdicts.commit(jobs)


def nav_custodian(run: Run) -> Outcome:
    jobs, verdicts = jobs_after(run, "check_quality"), Verdicts(run, "nav_custodian")
    if custodians_own(run):
        days = fund_days(run, [slot for job in jobs for slot in job.slots], CUSTODIAN)
    else:
        days = {(day.fund, day.date): day for job in jobs for day in job.days}
    previous: dict[str, Tally] = {}
    with run.store.read() as db:
        for date in {job.previous.date for job in jobs if job.previous}:
            previous |= versions.load_tallies(db, [job.fund for job in jobs if job.days[0].previous == date], date)
    closes = {job.fund: job.previous for job in jobs if job.previous}
    published = {fund: close.classes for fund, close in closes.items()}
    for date in sorted({date for _, date in days}):
        due = [job for job in jobs if (job.fund, date) in days and job.fund not in verdicts.held]
        tallies, troubles = tally_each([days[job.fund, date] for job in due], previous, published, closes)
        for job in due:
            verdicts.note(job.fund, date, trouble(troubles[job.fund]) if job.fund in troubles else [])
            if job.fund not in troubles:
                job.tallies[date] = previous[job.fund] = tallies[job.fund]
                published[job.fund] = tallies[job.fund].classes
    return verdicts.commit(jobs)


def tally_each(
    days: Sequence[FundDay],
    previous: Mapping[str, Tally],
    published: Mapping[str, Sequence[ClassNav]],
    closes: Mapping[str, Close],
) -> tuple[dict[str, Tally], dict[str, Exception]]:
    """All at once; but if that fails, by halves, so that one fund's trouble holds no other."""
    if not days:
        return {}, {}
    try:
        tallies, held = tally(days, previous, published, closes)
    except FAILURES:
        raise
    except Exception as error:
        if len(days) == 1:
            return {}, {days[0].fund: error}
        half = len(days) // 2
        first, second = (tally_each(some, previous, published, closes) for some in (days[:half], days[half:]))
        return first[0] | second[0], first[1] | second[1]
    return tallies, dict(held)
