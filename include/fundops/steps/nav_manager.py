"""`nav_manager`: calculates the day in the manager's book. Nothing is published yet."""

from functools import partial

from fundops.engine.job import Job, jobs_after
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import StepResult
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.quality.checks import check_nav


def nav_manager(run: Run) -> Outcome:
    def calculate(job: Job, day: FundDay) -> list[Finding]:
        close = job.close(day)
        return [*close.findings, *check_nav(day, close, job.before(day), run.home.settings.checks)]

    jobs, result = jobs_after(run, "value"), StepResult(run, "nav_manager")
    for job in jobs:
        result.check_days(job, partial(calculate, job))
    return result.commit(jobs)
