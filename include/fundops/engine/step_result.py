"""What a step found for each fund: it turns findings into holds, and stores both with the step's work."""

import datetime as dt
import logging
from collections.abc import Callable, Iterable, Sequence

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops.engine.job import Job
from fundops.engine.order import run_again
from fundops.engine.run import Outcome, Run
from fundops.errors import FundopsError
from fundops.messages import msg
from fundops.model.decisions import Accept
from fundops.model.findings import Finding, Held, finding
from fundops.model.inputs import FundDay
from fundops.store import drafts, findings, holds
from fundops.store.database import FAILURES
from fundops.store.days import FundDate
from fundops.store.holds import Hold
from fundops.store.schema import pack

log = logging.getLogger("fundops")

BEFORE_NAV = ("check_quality", "value", "nav_manager", "nav_custodian", "compare_nav", "close_day")
_LATER_STEPS = {
    "check_quality": BEFORE_NAV[1:],
    "value": ("nav_manager", "compare_nav", "close_day"),
    "nav_manager": ("compare_nav", "close_day"),
    "nav_custodian": ("compare_nav", "close_day"),
    "compare_nav": ("close_day",),
}
QUOTED = 3
RESTATEMENT = "restatement"  # the rule of a new version that waits for approval


class StepResult:
    """Collects one step's findings and holds for a shard."""

    def __init__(self, run: Run, step: str) -> None:
        self.run, self.step = run, step
        self.found: dict[FundDate, list[Finding]] = {}
        self.held: dict[str, Hold] = {}

    def check_days(self, job: Job, work: Callable[[FundDay], Iterable[Finding]]) -> None:
        """Does the work for each of the job's days, up to the first that is held."""
        self.found |= {(job.fund, date): [] for date in job.fund_run.dates}
        for day in job.days:
            try:
                day_findings = [self._apply_acceptance(job, finding) for finding in dict.fromkeys(work(day))]
            except FAILURES:
                raise
            except Exception as error:
                self.note(job.fund, day.date, findings_of_error(error))
            else:
                self.note(job.fund, day.date, day_findings)
            if job.fund in self.held:
                return

    def note(self, fund: str, date: dt.date, day_findings: Sequence[Finding]) -> None:
        """Records a day's findings, and holds the fund if any has severity `hold`."""
        self.found[fund, date] = list(day_findings)
        if not (blocking := [finding for finding in day_findings if finding.severity == "hold"]):
            return
        why = [finding.in_full for finding in blocking[:QUOTED]]
        if len(blocking) > QUOTED:
            why.append(msg("held.more-findings", fund=fund, date=date, count=len(blocking) - QUOTED))
        if not any(finding.firm for finding in blocking):
            why.append(msg("held.how-to-accept", fund=fund, date=date, id=blocking[0].id))
        reason = msg("sentences", each=why)
        if blocking[0].rule != RESTATEMENT:
            reason = msg("held.then", why=reason, command=run_again(fund, self.run.date, self.run.date))
        self.held[fund] = Hold(fund, date, self.step, reason, self.run.date, tuple(finding.id for finding in blocking))

    def save(self, db: Connection, funds: Sequence[str]) -> None:
        """Stores the findings and holds. For a fund that is held here, later steps' holds and drafts are removed."""
        findings.save_findings(db, self.step, self.found)
        holds.replace(db, funds, self.run.date, [self.step], list(self.held.values()))
        if self.held:
            holds.replace(db, self.held, self.run.date, _LATER_STEPS[self.step], [])
            drafts.discard(db, self.run.date, [self.step, *_LATER_STEPS[self.step]], list(self.held))

    def commit(self, jobs: Sequence[Job], funds: Sequence[str] | None = None) -> Outcome:
        """Stores the findings, the holds, and a draft for each job that passed, in one transaction."""
        passed = [job for job in jobs if job.fund not in self.held]
        work = {job.fund: (job.fund_run.key, pack(job.work(self.step))) for job in passed}
        with self.run.store.write() as db:
            self.save(db, [job.fund for job in jobs] if funds is None else funds)
            drafts.save(db, self.run.date, self.step, work)
        return Outcome(len(passed), list(self.held.values()))

    def _apply_acceptance(self, job: Job, finding: Finding) -> Finding:
        if finding.severity == "hold" and not finding.firm:
            for decision in job.fund_run.decisions:
                if isinstance(decision, Accept) and decision.finding == finding.id:
                    # A fund with a valuation lag meets the same folder's finding in several runs.
                    of_this_run = decision.date in (*job.fund_run.dates, self.run.date)
                    if of_this_run or (
                        job.fund_run.schedule.lag and finding.file.startswith(_folders(job, decision.date))
                    ):
                        remedy = msg("remedy.accepted", by=decision.by, reason=decision.reason)
                        return replace(finding, severity="warning", advises=remedy)
        return finding


def findings_of_error(error: Exception) -> list[Finding]:
    """Turns an exception into findings that hold the fund.

    Even a bug in the program holds only the fund that hit it.
    """
    if isinstance(error, Held):
        return [replace(cause, severity="hold", firm=True) for cause in error.findings]
    if isinstance(error, FundopsError):
        return [finding("hold", msg("cannot-strike", detail=str(error)), firm=True)]
    log.error("Unexpected error", exc_info=error)
    return [finding("hold", msg("unexpected-error", error=type(error).__name__, detail=str(error)), firm=True)]


def _folders(job: Job, date: dt.date) -> tuple[str, ...]:
    return tuple(
        str(day) for day in job.fund_run.schedule.calendar.valuation_days(date, job.fund_run.schedule.run_date(date))
    )
