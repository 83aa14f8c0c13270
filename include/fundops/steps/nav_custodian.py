"""`nav_custodian`: calculates the day in the second book. Nothing is published yet."""

import datetime as dt
from collections.abc import Mapping, Sequence

from fundops.custodian.book import Earlier, calculate_closes
from fundops.engine.inbox.row_selection import custodians_own
from fundops.engine.inputs import fund_days
from fundops.engine.job import jobs_after
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import StepResult, findings_of_error
from fundops.model.close import ClassNav, Close
from fundops.model.custodian_close import CustodianClose
from fundops.model.inputs import FundDay
from fundops.store import versions
from fundops.store.database import FAILURES
from fundops.store.deliveries import CUSTODIAN


def nav_custodian(run: Run) -> Outcome:
    jobs, result = jobs_after(run, "check_quality"), StepResult(run, "nav_custodian")
    if custodians_own(run):
        days = fund_days(run, [planned for job in jobs for planned in job.planned_days], CUSTODIAN)
    else:
        days = {(day.fund, day.date): day for job in jobs for day in job.days}
    with run.store.read() as db:
        previous = versions.on_own_dates(
            versions.load_custodian_closes, db, {job.fund: job.days[0].previous for job in jobs}
        )
    closes = {job.fund: job.previous for job in jobs if job.previous}
    published = {fund: close.classes for fund, close in closes.items()}
    by_fund = {job.fund: job for job in jobs}

    def earlier(fund: str, date: dt.date) -> Sequence[ClassNav]:
        close = by_fund[fund].earlier(date)
        return close.classes if close else ()

    for date in sorted({date for _, date in days}):
        due = [job for job in jobs if (job.fund, date) in days and job.fund not in result.held]
        of_date = [days[job.fund, date] for job in due]
        custodian_closes, errors = close_each_fund(of_date, previous, published, closes, earlier)
        for job in due:
            result.note(job.fund, date, findings_of_error(errors[job.fund]) if job.fund in errors else [])
            if job.fund not in errors:
                job.custodian_closes[date] = previous[job.fund] = custodian_closes[job.fund]
                published[job.fund] = custodian_closes[job.fund].classes
    return result.commit(jobs)


def close_each_fund(
    days: Sequence[FundDay],
    previous: Mapping[str, CustodianClose],
    published: Mapping[str, Sequence[ClassNav]],
    closes: Mapping[str, Close],
    earlier: Earlier | None = None,
) -> tuple[dict[str, CustodianClose], dict[str, Exception]]:
    """Calculates all funds at once. After an error it retries each half, so only the faulty fund is held."""
    if not days:
        return {}, {}
    try:
        custodian_closes, held = calculate_closes(days, previous, published, closes, earlier)
    except FAILURES:
        raise
    except Exception as error:
        if len(days) == 1:
            return {}, {days[0].fund: error}
        middle = len(days) // 2
        halves = days[:middle], days[middle:]
        first, second = (close_each_fund(half, previous, published, closes, earlier) for half in halves)
        return first[0] | second[0], first[1] | second[1]
    return custodian_closes, dict(held)
