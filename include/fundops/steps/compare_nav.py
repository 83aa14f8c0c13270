"""`compare_nav`: compares the two books, and publishes each fund whose books agree."""

import datetime as dt
from collections.abc import Sequence
from hashlib import sha256

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection

from fundops import program
from fundops.engine import order
from fundops.engine.job import Job, jobs_after, load_jobs
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import BEFORE_NAV, Verdicts, trouble
from fundops.messages import identity, msg
from fundops.model.close import ClassNav
from fundops.model.custodian_close import Break
from fundops.model.decisions import ManagerStands
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.review.compare import compare
from fundops.review.same_version import differing
from fundops.store import days, deliveries, drafts, findings, holds, versions
from fundops.store.database import FAILURES
from fundops.store.days import ALL_PENDING, Day, FundDate
from fundops.store.findings import Comparison
from fundops.store.schema import now, pack
from fundops.store.versions import Version

STEP = "compare_nav"
_LINES_NAMED = 6


def publish(run: Run) -> tuple[Outcome, tuple[str, ...]]:
    """Also gives the funds whose inputs changed while they were being struck: nothing of theirs is published."""
    jobs = jobs_after(run, "nav_manager", "nav_custodian")
    verdicts = Verdicts(run, STEP)
    compared: dict[FundDate, Comparison | None] = {}
    for job in jobs:
        compared |= _compare(job, verdicts)
    agreed = [job for job in jobs if job.fund not in verdicts.held]
    # Packed before the lock is taken, since every other writer waits for it.
    bodies = {
        (job.fund, date): (pack(replace(close, findings=[])), pack(job.tallies[date]))
        for job in agreed
        for date, close in job.closes.items()
    }
    with run.store.write() as db:
        turns = {turn.fund: turn for turn in order.turns(run, db)[0]}
        agreed = [job for job in agreed if job.fund in turns and turns[job.fund].key == job.turn.key]
        published = [job.fund for job in agreed]
        _store(run, db, agreed, turns, bodies)
        findings.save_comparisons(db, compared)
        verdicts.save(db, [job.fund for job in jobs])
        holds.replace(db, published, run.date, BEFORE_NAV, [])
        drafts.discard(db, run.date, BEFORE_NAV, published)
        settled = {hold.fund for hold in holds.open_holds(db, run.funds, run.date) if hold.step in BEFORE_NAV[:-1]}
    due, waiting = load_jobs(run)
    overtaken = {job.fund for job in due}.union(hold.fund for hold in waiting).difference(published, settled)
    return Outcome(len(published), list(verdicts.held.values())), tuple(sorted(overtaken))


def _compare(job: Job, verdicts: Verdicts) -> dict[FundDate, Comparison | None]:
    compared: dict[FundDate, Comparison | None] = {(job.fund, date): None for date in job.turn.dates}
    verdicts.found |= {key: [] for key in compared}
    for day in job.days:
        close = job.closes[day.date]
        try:
            breaks = compare(day, close, job.tallies[day.date])
        except FAILURES:
            raise
        except Exception as error:
            verdicts.note(job.fund, day.date, trouble(error))
            break
        if not breaks:
            continue
        seen = (close.classes, [replace(one, detail=identity(one.detail)) for one in breaks])
        figure = sha256(msgspec.json.encode(seen)).hexdigest()[:16]
        stands = [one.by for one in day.decided(ManagerStands) if (one.date, one.figure) == (day.date, figure)]
        compared[job.fund, day.date] = Comparison(breaks, figure, ", ".join(stands))
        if not stands and any(one.severity != "tail" for one in breaks):
            verdicts.note(job.fund, day.date, [_break_finding(day, breaks)])
            break
    return compared


def _break_finding(day: FundDay, breaks: Sequence[Break]) -> Finding:
    grave = sorted((one for one in breaks if one.severity != "tail"), key=lambda one: one.line != "nav")
    lines = [
        msg(
            "break.line", line=f"{one.line} {one.share_class}".strip(), ours=one.manager, theirs=one.custodian,
            against=one.against, notes=filter(None, [one.severity, one.detail]),
        )
        for one in grave[:_LINES_NAMED]
    ]  # fmt: skip
    remedy = msg("remedy.nav-break", fund=day.fund, date=day.date)
    return finding("hold", msg("nav-break", lines=lines), remedy=remedy, fund=day.fund, firm=True)


def _store(
    run: Run,
    db: Connection,
    jobs: Sequence[Job],
    turns: dict[str, order.Turn],
    bodies: dict[FundDate, tuple[bytes, bytes]],
) -> None:
    existing = {(job.fund, date): day for job in jobs for date, day in turns[job.fund].existing.items()}
    old_closes, old_tallies = {}, {}
    for date in {date for _, date in existing}:
        funds = [fund for fund, other in existing if other == date]
        old_closes[date], old_tallies[date] = (
            versions.load_closes(db, funds, date),
            versions.load_tallies(db, funds, date),
        )

    moment, revision, made_by = now(), deliveries.revision(db), program.current()
    closes: list[tuple[Version, bytes, Sequence[ClassNav]]] = []
    tallies: list[tuple[str, dt.date, int, bytes]] = []
    saved: list[Day] = []
    later: dict[FundDate, str] = {}
    for job in jobs:
        fund, basis = job.fund, job.turn.basis.digest
        for date in job.turn.dates:
            close, (close_body, tally_body) = job.closes[date], bodies[fund, date]
            old = existing.get((fund, date))
            new_close = old is None or bool(differing(close, old_closes[date][fund], old.program == made_by))
            new_tally = old is None or job.tallies[date] != old_tallies[date][fund]
            version, tally = (old.version + new_close, old.tally + new_tally) if old else (1, 1)
            reason = "" if old is None else run.reason or old.stale or _what_changed(job, old)
            if new_close:
                record = Version(fund, date, version, moment, reason, basis, revision, program=made_by)
                closes.append((record, close_body, close.classes))
            if new_tally:
                tallies.append((fund, date, tally, tally_body))
            if new_close or new_tally:
                later[fund, job.turn.dates[-1] + dt.timedelta(1)] = reason or f"{date} was struck after it"
            pending = old.pending if old and not (new_close or old.stale or old.basis != basis) else ALL_PENDING
            saved.append(Day(fund, date, run.date, version, tally, basis, pending, None, bool(close.wound_up), made_by))
    versions.add_bases(db, {job.turn.basis.digest: job.turn.basis for job in jobs})
    versions.add_closes(db, closes)
    versions.add_tallies(db, tallies)
    days.save(db, saved, existing)
    days.mark_stale(db, later, and_later=True)


def _what_changed(job: Job, old: Day) -> str:
    if old.basis != job.turn.basis.digest:
        return f"changed terms: funds/{job.fund}.yaml"
    return "run again" if old.program == program.current() else f"new rules: fundops {program.current()}"
