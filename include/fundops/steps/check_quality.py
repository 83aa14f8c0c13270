"""`check_quality`: decides which funds may be valued. Two books agree on a wrong input, so the checks come first."""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops.calendar import DAY, calendar_ending, days_after
from fundops.cash.clearing import match_trades
from fundops.engine.home_store import claim, other_home
from fundops.engine.inbox.changed_files import changed_since_read
from fundops.engine.inbox.ingest import first_folder, require_valuation_day
from fundops.engine.inbox.inspection import folder_findings, holding_in, lacking_in
from fundops.engine.inbox.late_rows import LateRows
from fundops.engine.inbox.misplaced import undated
from fundops.engine.job import Job, load_jobs
from fundops.engine.market import take_snapshots
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import StepResult
from fundops.messages import msg
from fundops.model.decisions import Accept, FundLeft
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import rights_ahead
from fundops.model.rows import feeds
from fundops.model.rows.cash import ClearedTrade
from fundops.model.rows.fund import Confirmation, Opening
from fundops.model.rows.market import CorporateAction, Security
from fundops.quality.checks import check_fund
from fundops.quality.scope import securities_of, touching
from fundops.store import days, decisions, findings, holds, parts, versions
from fundops.store.holds import HOUSE, Hold

STEP = "check_quality"
Navs = dict[tuple[str, dt.date, str], list[Decimal]]


def check_quality(run: Run) -> Outcome:
    return sum(map(check_shard, run.shards()), check_files(run))


def check_files(run: Run) -> Outcome:
    """Records the findings that belong to no single fund.

    An unreadable opening holds, so it is not taken as "not live".
    """
    require_valuation_day(run)
    with run.store.read() as db:
        run.catch_up(db)
        none_live = not any(day <= run.date for day in parts.openings(db, run.home.funds).values())
        without_terms = _without_terms(run, db)
    take_snapshots(run)
    house_findings = [fault for fault in _new_folder_findings(run) if not fault.fund]
    house_findings += undated(run)
    if not (run.rehearsal or run.backfill):
        house_findings += changed_since_read(run, before=first_folder(run))
    if not run.rehearsal:
        claim(run.home, run.store)
        house_findings += [finding("alert", other)] if (other := other_home(run.home, run.store)) else []
    unassigned = [
        fault for fault in house_findings if fault.severity == "hold" and (none_live or fault.feed == Opening.feed)
    ]
    command = f"`fundops run {run.date}`"
    held = [
        Hold(HOUSE, run.date, STEP, msg("held.then", why=fault.in_full, command=command), run.date, (fault.id,))
        for fault in unassigned[:1]
    ]
    for gone in map(_terms_gone, without_terms):
        house_findings.append(gone)
        held.append(Hold(gone.subject, run.date, STEP, gone.in_full, run.date, (gone.id,)))
    if run.calendar.warning(run.date):
        house_findings.append(finding("alert", calendar_ending(run.date.year)))
    with run.store.write() as db:
        findings.save_findings(db, STEP, {("", run.date): house_findings})
        holds.replace(db, [HOUSE, *without_terms], run.date, [STEP], held)
    return Outcome(held=held)


def check_shard(run: Run) -> Outcome:
    """Checks the inputs of each fund in a shard, and holds those that fail."""
    jobs, waiting = load_jobs(run)
    result = StepResult(run, STEP)
    result.held |= {hold.fund: hold for hold in waiting}
    late, navs = LateRows(run, jobs), _published_navs(run, jobs)
    for job in jobs:
        result.check_days(job, partial(_check_day, run, job, late, navs))
    with run.store.read() as db:
        published = {day.fund for day in days.of_run(db, run.date, run.funds)}
    idle = set(run.funds) - result.held.keys() - {job.fund for job in jobs} - published
    for fund in sorted(idle):
        if opening_findings := [
            fault for fault in _new_folder_findings(run) if (fault.fund, fault.feed) == (fund, Opening.feed)
        ]:
            result.note(fund, run.date, [replace(fault, firm=True) for fault in opening_findings])
    return result.commit(jobs, run.funds)


def _new_folder_findings(run: Run) -> list[Finding]:
    folders = days_after(run.calendar.add_valuation(run.date, -1), run.date)
    return run.once("tonight", lambda: [fault for folder in folders for fault in folder_findings(run, folder)])


def _check_day(run: Run, job: Job, late: LateRows, navs: Navs, day: FundDay) -> Iterator[Finding]:
    def dealt_at(date: dt.date, share_class: str) -> list[Decimal] | None:
        return None if date < job.fund_run.schedule.opened else navs.get((job.fund, date, share_class), [])

    previous = job.before(day)
    # The job's last day also checks the files that came after it: late prices, or the weekend's rows.
    first = (day.previous or day.calendar.add_valuation(day.date, -1)) + DAY
    for folder in days_after(first - DAY, run.date if day is job.days[-1] else day.date):
        ahead = folder > day.date
        applicable = [fault for fault in folder_findings(run, folder) if _applies_to(fault, day, ahead=ahead)]
        yield from touching(applicable, day, previous) if applicable else ()
        if folder > job.fund_run.schedule.opened and day.calendar.is_trading(folder):
            yield from (
                _missing(feed, folder)
                for feed in lacking_in(run, folder, job.fund)
                if not (ahead and _is_fund_feed(feed))
            )
    yield from _in_older_folders(run, job, day, first)
    yield from late.of(job, day)
    yield from check_fund(day, previous, dealt_at, run.home.settings.checks)
    yield from check_trades(day)


def _in_older_folders(run: Run, job: Job, day: FundDay, first: dt.date) -> Iterator[Finding]:
    """A bad row holds only the funds that own its security when it arrives. Others are held when they first use it."""
    previous, master = job.before(day), day.market.securities
    held = {position.security for position in previous.positions} if previous else set()
    rows: list[Security | CorporateAction] = [
        master[code] for code in sorted(master.keys() & (securities_of(day, previous) - held))
    ]
    if day.previous:
        actions = day.market.actions(day.previous)
        rows += [action for code in sorted(actions.keys() & held) for action in actions[code]]
        ahead = sorted(day.market.actions_ahead().keys() & master.keys() & held)
        rows += filter(None, (rights_ahead(day.market, master[code]) for code in ahead))
    accepted = {
        decision.finding
        for decision in job.fund_run.decisions
        if isinstance(decision, Accept) and decision.date < day.date
    }
    for row in rows:
        if (folder := dt.date.fromisoformat(row.file.partition("/")[0])) < first:
            for fault in holding_in(run, folder).get((row.feed, row.security), ()):
                if fault.id not in accepted:
                    yield replace(fault, advises=msg("remedy.send-right-row", date=day.date))


def _applies_to(finding: Finding, day: FundDay, *, ahead: bool) -> bool:
    """In a folder `ahead` of the day, a fund's own file counts only if the day takes rows from it."""
    if finding.fund not in ("", day.fund) or (not finding.fund and not finding.subject and finding.severity != "hold"):
        return False
    if finding.feed == Opening.feed and not finding.fund and day.previous:
        return False
    if ahead and (finding.fund or _is_fund_feed(finding.feed)):
        return any(row.file == finding.file for row in day.rows.get(finding.feed, ()))
    return True


def _is_fund_feed(feed: str) -> bool:
    return feed in feeds() and feeds()[feed].belongs_to_fund()


def _without_terms(run: Run, db: Connection) -> list[str]:
    """The live funds that are due, and have no terms file."""
    gone = [fund for fund, last in days.last_runs(db).items() if last < run.date and fund not in run.home.funds]
    if not gone:
        return []
    decided = (decision for of_fund in decisions.in_force(db, gone).values() for decision in of_fund)
    left = {decision.fund for decision in decided if isinstance(decision, FundLeft) and decision.date < run.date}
    return sorted(set(gone) - left - days.last_days(db).keys())


def _terms_gone(fund: str) -> Finding:
    return replace(finding("hold", msg("terms-gone", fund=fund), fund), firm=True)


def _missing(feed: str, folder: dt.date) -> Finding:
    message = msg("feed-missing" if feed in feeds() else "feed-missing.named", feed=feed, date=folder)
    return finding("hold", message, feed, feed=feed, file=f"{folder}/")


def _published_navs(run: Run, jobs: Sequence[Job]) -> Navs:
    """Loads every version of the NAVs at which the day's confirmations were dealt."""
    wanted: dict[dt.date, set[str]] = {}
    for job in jobs:
        for row in (row for day in job.days for row in day.of(Confirmation)):
            wanted.setdefault(row.trade_date, set()).add(job.fund)
    navs: Navs = {}
    with run.store.read() as db:
        for date, funds in wanted.items():
            for nav in versions.load_navs(db, sorted(funds), date, date, every_version=True):
                navs.setdefault((nav.fund, date, nav.figures.share_class), []).append(nav.figures.nav)
    return navs


def check_trades(day: FundDay) -> list[Finding]:
    """Compares the day's trades with the clearing house's."""
    return list(match_trades(day, day.of(ClearedTrade))) if day.previous else []
