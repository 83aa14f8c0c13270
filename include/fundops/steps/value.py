"""`value`: chooses the price of everything that each fund holds."""

from functools import partial

from fundops.engine.job import Job, jobs_after
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import StepResult
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay


def value(run: Run) -> Outcome:
    def choose_prices(job: Job, day: FundDay) -> list[Finding]:
        job.marked(day)
        return []

    jobs, result = jobs_after(run, "check_quality"), StepResult(run, "value")
    for job in jobs:
        result.check_days(job, partial(choose_prices, job))
    return result.commit(jobs)
