"""`compare_nav`: compares the two books, proves the day's change, and publishes each fund that passes both."""

import dataclasses
import datetime as dt
from collections.abc import Sequence
from functools import partial
from hashlib import sha256

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection

from fundops import program
from fundops.engine import order
from fundops.engine.job import Job, jobs_after, load_jobs
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import BEFORE_NAV, StepResult
from fundops.messages import identity, msg
from fundops.model.close import ClassNav
from fundops.model.custodian_close import Break
from fundops.model.decisions import ManagerStands
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.model.proof import Proof
from fundops.review.compare import compare
from fundops.review.proof import prove
from fundops.review.proof.findings import findings_of
from fundops.review.same_version import differing
from fundops.steps.check_quality import check_shard
from fundops.steps.nav_custodian import nav_custodian
from fundops.steps.nav_manager import nav_manager
from fundops.steps.value import value
from fundops.store import days, deliveries, drafts, findings, holds, unannounced, versions
from fundops.store.days import ALL_PENDING, Day, FundDate
from fundops.store.findings import Comparison
from fundops.store.schema import now, pack
from fundops.store.versions import Version

STEP = "compare_nav"
_LINES_NAMED = 6
_ATTEMPTS = 3


def compare_nav(run: Run) -> Outcome:
    """Publishes the shard. A fund whose inputs changed during the run (by a backfill, say) is calculated again."""
    outcome, outdated = publish(run)
    for _ in range(_ATTEMPTS):
        if outdated:
            retry = dataclasses.replace(run, only=outdated, desk={})
            held = calculate_both_books(retry).held
            retried, outdated = publish(retry)
            outcome += retried + Outcome(held=held)
    return outcome


def calculate_both_books(run: Run) -> Outcome:
    """Runs the steps that come before this one, for one shard."""
    return check_shard(run) + value(run) + nav_manager(run) + nav_custodian(run)


def publish(run: Run) -> tuple[Outcome, tuple[str, ...]]:
    """Publishes the funds whose books agree.

    Also returns the funds whose inputs changed meanwhile: those are not published.
    """
    jobs = jobs_after(run, "nav_manager", "nav_custodian")
    result = StepResult(run, STEP)
    compared: dict[FundDate, Comparison | None] = {
        (job.fund, date): None for job in jobs for date in job.fund_run.dates
    }
    proofs: dict[FundDate, Proof] = {}

    def review(job: Job, day: FundDay) -> list[Finding]:
        """The proof waits until a break is settled: it would only name the same lines again."""
        return _compare(run, job, compared, day) or _prove(run, job, proofs, day) or _unapproved(run, job, day)

    for job in jobs:
        result.check_days(job, partial(review, job))
    agreed = [job for job in jobs if job.fund not in result.held]
    # Packed before the lock is taken, since every other writer waits for it.
    bodies = {
        (job.fund, date): (pack(replace(close, findings=[])), pack(job.custodian_closes[date]))
        for job in agreed
        for date, close in job.closes.items()
    }
    with run.store.write() as db:
        fund_runs = {fund_run.fund: fund_run for fund_run in order.fund_runs(run, db)[0]}
        agreed = [job for job in agreed if job.fund in fund_runs and fund_runs[job.fund].key == job.fund_run.key]
        published = [job.fund for job in agreed]
        _store(run, db, agreed, fund_runs, bodies)
        findings.save_comparisons(db, compared)
        proved = {key: proof for key, proof in proofs.items() if key[0] in published}
        findings.save_proofs(db, proved, {key: proof for key, proof in proofs.items() if key[0] in result.held})
        result.save(db, [job.fund for job in jobs])
        holds.replace(db, published, run.date, BEFORE_NAV, [])
        drafts.discard(db, run.date, BEFORE_NAV, published)
        held_earlier = {hold.fund for hold in holds.open_holds(db, run.funds, run.date) if hold.step in BEFORE_NAV[:-1]}
    due, waiting = load_jobs(run)
    outdated = {job.fund for job in due}.union(hold.fund for hold in waiting).difference(published, held_earlier)
    return Outcome(len(published), list(result.held.values())), tuple(sorted(outdated))


def _compare(run: Run, job: Job, compared: dict[FundDate, Comparison | None], day: FundDay) -> list[Finding]:
    close = job.closes[day.date]
    if not (breaks := compare(day, close, job.custodian_closes[day.date], run.home.settings.checks.tail)):
        return []
    seen = (close.classes, [replace(line, detail=identity(line.detail)) for line in breaks])
    figure = sha256(msgspec.json.encode(seen)).hexdigest()[:16]
    stands = [
        decision.by for decision in day.decided(ManagerStands) if (decision.date, decision.figure) == (day.date, figure)
    ]
    compared[job.fund, day.date] = Comparison(breaks, figure, ", ".join(stands))
    return [] if stands or all(line.severity == "tail" for line in breaks) else [_break_finding(day, breaks)]


def _prove(run: Run, job: Job, proofs: dict[FundDate, Proof], day: FundDay) -> list[Finding]:
    close, previous = job.closes[day.date], job.before(day)
    if previous is None:
        return []
    proofs[job.fund, day.date] = proof = prove(day, previous, close)
    found = findings_of(day, previous, close, proof, run.home.settings.checks)
    return [replace(cause, fund=job.fund) for cause in found]


def _unapproved(run: Run, job: Job, day: FundDay) -> list[Finding]:
    """Holds a new version of a published day, where that needs a second person. Every route publishes through here."""
    if run.approved or run.rehearsal or not run.home.settings.approve_restatements:
        return []
    close, old = job.closes[day.date], job.planned_days[job.fund_run.dates.index(day.date)].published
    if old is None or not differing(close, old, job.fund_run.existing[day.date].program == program.current()):
        return []
    before = {nav.share_class: nav for nav in old.classes}
    navs = [
        msg(
            "restatement.class",
            share_class=nav.share_class,
            old=was.nav,
            new=nav.nav,
            change=nav.net_assets - was.net_assets,
        )
        for nav in close.classes
        if (was := before.get(nav.share_class))
    ]
    return [finding("hold", msg("restatement", date=day.date, navs=navs), fund=job.fund, firm=True)]


def _break_finding(day: FundDay, breaks: Sequence[Break]) -> Finding:
    serious = sorted((line for line in breaks if line.severity != "tail"), key=lambda line: line.line != "nav")
    lines = [
        msg(
            "break.line", line=f"{line.line} {line.share_class}".strip(), ours=line.manager, theirs=line.custodian,
            against=line.against, notes=filter(None, [line.severity, line.detail]),
        )
        for line in serious[:_LINES_NAMED]
    ]  # fmt: skip
    remedy = msg("remedy.nav-break", fund=day.fund, date=day.date)
    return finding("hold", msg("nav-break", lines=lines), remedy=remedy, fund=day.fund, firm=True)


def _store(
    run: Run,
    db: Connection,
    jobs: Sequence[Job],
    fund_runs: dict[str, order.FundRun],
    bodies: dict[FundDate, tuple[bytes, bytes]],
) -> None:
    existing = {(job.fund, date): day for job in jobs for date, day in fund_runs[job.fund].existing.items()}
    old_closes = {
        (job.fund, planned.date): planned.published for job in jobs for planned in job.planned_days if planned.published
    }
    # Read again only if another run has published the day since this one read it.
    republished = [job.fund for job in jobs if job.fund_run.existing != fund_runs[job.fund].existing]
    old_closes |= versions.of_days(versions.load_closes, db, [key for key in existing if key[0] in republished])
    old_custodian_closes = versions.of_days(versions.load_custodian_closes, db, existing)
    moment, revision, made_by = now(), deliveries.revision(db), program.current()
    closes: list[tuple[Version, bytes, Sequence[ClassNav]]] = []
    custodian_closes: list[tuple[str, dt.date, int, bytes]] = []
    saved: list[Day] = []
    later: dict[FundDate, str] = {}
    for job in jobs:
        fund, basis = job.fund, job.fund_run.basis.digest
        for date in job.fund_run.dates:
            close, (close_body, custodian_body) = job.closes[date], bodies[fund, date]
            old = existing.get((fund, date))
            new_close = old is None or bool(differing(close, old_closes[fund, date], old.program == made_by))
            new_custodian_close = old is None or job.custodian_closes[date] != old_custodian_closes[fund, date]
            version, custodian_version = (
                (old.version + new_close, old.custodian_version + new_custodian_close) if old else (1, 1)
            )
            reason = "" if old is None else run.reason or old.stale or _what_changed(job, old)
            if new_close:
                record = Version(
                    fund, date, version, moment, reason, basis, revision, program=made_by, asked_by=run.asked_by
                )
                closes.append((record, close_body, close.classes))
            if new_custodian_close:
                custodian_closes.append((fund, date, custodian_version, custodian_body))
            if new_close or new_custodian_close:
                later[fund, job.fund_run.dates[-1] + dt.timedelta(1)] = reason or f"{date} was calculated after it"
            pending = old.pending if old and not (new_close or old.stale or old.basis != basis) else ALL_PENDING
            state = (pending, None, bool(close.wound_up), made_by, job.fund_run.key)
            saved.append(Day(fund, date, run.date, version, custodian_version, basis, *state))
    versions.add_bases(db, {job.fund_run.basis.digest: job.fund_run.basis for job in jobs})
    versions.add_closes(db, closes)
    unannounced.add(db, [(new.fund, new.date, new.version) for new, _, _ in closes if run.announces])
    versions.add_custodian_closes(db, custodian_closes)
    days.save(db, saved, existing)
    days.mark_stale(db, later, and_later=True)


def _what_changed(job: Job, old: Day) -> str:
    if old.basis != job.fund_run.basis.digest:
        return f"changed terms: funds/{job.fund}.yaml"
    return "run again" if old.program == program.current() else f"new rules: fundops {program.current()}"
