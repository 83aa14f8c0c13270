"""Gathers what a run has to tell people, puts it in the outbox, and sends one digest on each channel.

No failure to deliver is raised: the alerts wait in the outbox, and go with the next digest.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops.alerts.digest import Digest, digest
from fundops.calendar import DAY
from fundops.compliance import events
from fundops.engine.run import Run
from fundops.engine.step_result import QUOTED
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.messages import Text, identity, msg
from fundops.model.alert import Alert, Kind, alert, one_line
from fundops.model.findings import Finding
from fundops.settings import SHANGHAI
from fundops.store import alerts, days, findings, holds, scans, versions
from fundops.store.database import FAILURES, Store
from fundops.store.holds import HOUSE, Hold
from fundops.terms.rules import in_force_on

_NEWS_FOR = dt.timedelta(days=30)  # older corrections are not sent to a home that sets its first channel
_HOLD_KINDS: dict[str, Kind] = {"nav-break": "break", "feed-missing": "late"}


class Sent(NamedTuple):
    channel: str
    alerts: int
    error: str

    def __str__(self) -> str:
        what = f"{self.alerts} alert{'s' * (self.alerts != 1)}"
        if self.error:
            return (
                f"{what} could not be sent by {self.channel}: {self.error.rstrip('.')}. `fundops alerts` tries again."
            )
        return f"{what} sent by {self.channel}."


def send(run: Run) -> list[str]:
    """Gives notes for the log. An old day of a backfill says nothing: what is still open is told on the last day."""
    if run.rehearsal or not run.home.settings.alerts.channels or (run.backfill and _is_old(run)):
        return []
    with run.store.read() as db:
        raised = list(_gather(run, db))
    return _post(run.home, run.store, raised, run.date)


def feeds_late(run: Run, missing: Sequence[str]) -> list[str]:
    """For the task that waits for the feeds, which may call it at every look: it speaks once, when they are late."""
    settings = run.home.settings
    due = dt.datetime.combine(run.date, dt.time.fromisoformat(settings.run_at), SHANGHAI)
    late = _now() >= due + dt.timedelta(minutes=settings.alerts.late_after_minutes)
    if not (missing and late and settings.alerts.channels):
        return []
    until = due + dt.timedelta(minutes=settings.feed_wait_minutes)
    one = alert("late", "", run.date, msg("alert.awaited", feeds=missing, until=f"{until:%H:%M}"), "waiting", run.date)
    with run.store.read() as db:
        if alerts.known(db, [one.key]):
            return []
    return _post(run.home, run.store, [one], run.date)


def run_failed(home: Home, date: dt.date, text: Text) -> list[str]:
    """A run broke down. That may be the store's doing, so this is sent even without it."""
    if not home.settings.alerts.channels:
        return []
    one = alert("failure", "", date, text, date, identity(text))
    try:
        with Store.open(home.database_url) as store:
            return _post(home, store, [one], date)
    except (*FAILURES, FundopsError):
        return [str(_deliver(home, channel, digest(date, [one]), 1)) for channel in home.settings.alerts.channels]


def flush(home: Home, store: Store, date: dt.date | None = None) -> list[Sent]:
    outcomes = []
    for channel in home.settings.alerts.channels:
        with store.write() as db:
            waiting = alerts.claim(db, channel)
        if waiting:
            message = digest(date or max(one.date for one in waiting), waiting)
            outcomes.append(_deliver(home, channel, message, len(waiting)))
            with store.write() as db:
                alerts.settle(db, channel, waiting, outcomes[-1].error)
    return outcomes


def send_test(home: Home) -> list[Sent]:
    message = Digest("[fundops] 测试 Test", ["This channel will get the alerts of the daily close."])
    return [_deliver(home, channel, message, 1) for channel in home.settings.alerts.channels]


def _now() -> dt.datetime:
    return dt.datetime.now(SHANGHAI)


def _is_old(run: Run) -> bool:
    return run.date < _now().date()


def _post(home: Home, store: Store, raised: Sequence[Alert], date: dt.date) -> list[str]:
    with store.write() as db:
        alerts.add(db, raised, home.settings.alerts.channels)
    return [str(outcome) for outcome in flush(home, store, date)]


def _deliver(home: Home, channel: str, message: Digest, count: int) -> Sent:
    from fundops.alerts.channels import deliver  # Apprise is slow to load

    settings = home.settings.alerts
    try:
        return Sent(channel, count, deliver(channel, settings.channels[channel], message, settings.timeout_seconds))
    except Exception as error:  # a notifier's own bug must not fail the close; its text may quote the address
        return Sent(channel, count, f"the notifier raised {type(error).__name__}")


def _gather(run: Run, db: Connection) -> Iterator[Alert]:
    held = holds.open_holds(db, [*run.funds, HOUSE], run.date)
    published_days = [day for day in days.of_run(db, run.date) if not day.stale]
    own = {(day.fund, day.date) for day in published_days} | {(hold.fund, hold.date) for hold in held}
    found: dict[tuple[str, dt.date], list[tuple[str, Finding]]] = defaultdict(list)
    for date in sorted({run.date, *(date for _, date in own)}):
        for fund, _, step, finding in findings.load_findings(db, None, date):
            if date == run.date or (fund, date) in own:
                found[fund, date].append((step, finding))
    for hold in held:
        fund = "" if hold.fund == HOUSE else hold.fund
        holding = [one for _, one in found[fund, hold.date] if one.severity == "hold"]
        if not _told_by_first_release(db, fund, hold, holding):
            kind: Kind = next((_HOLD_KINDS[one.rule] for one in holding if one.rule in _HOLD_KINDS), "hold")
            yield alert(kind, fund, hold.date, hold.why, hold.date, *(hold.findings or [identity(hold.why)]))
    for (fund, date), some in found.items():
        for step, finding in some:
            if finding.severity == "alert" and step != "scan_compliance":
                yield _of_finding(run, fund, date, step, finding)
    yield from _breaches(run, db, published_days)
    yield from _corrections(db)


def _told_by_first_release(db: Connection, fund: str, hold: Hold, holding: Sequence[Finding]) -> bool:
    """Format 0001 keyed a hold's alert by its whole text, which quoted the first findings."""
    quoted = [one_line(identity(one.says)) for one in holding if one.id in hold.findings[:QUOTED]]
    texts = alerts.holds_told_by_first_release(db, fund, hold.date)
    return any(all(sentence in text for sentence in quoted) for text in texts)


def _of_finding(run: Run, fund: str, date: dt.date, step: str, finding: Finding) -> Alert:
    if finding.rule.startswith(("deadline-", "calendar-")):  # these name their own date, and stay true for days
        return alert("deadline", fund, date, finding.in_full, finding.id)
    kind: Kind = "cash" if step == "accrue_fees" or finding.rule == "overdrawn" else "other"
    dates = (date, date - DAY, run.calendar.add_valuation(date, -1))
    today, *before = (
        alert(kind, fund, date, finding.in_full, day, finding.id, PurePosixPath(finding.file).name) for day in dates
    )
    return replace(today, repeats=tuple(one.key for one in before))


def _breaches(run: Run, db: Connection, published_days: Sequence[days.Day]) -> Iterator[Alert]:
    """From the open breaches and not the day's news, so that one which began in a backfill is not lost."""
    for date in sorted({day.date for day in published_days}):
        funds = [day.fund for day in published_days if day.date == date and day.fund in run.home.readable_terms]
        for fund, _, scan in list(scans.load(db, funds, date, date, eventful=True)):
            limits = in_force_on(run.home.terms(fund).limits, date)
            for result in (one for one in scan.results if one.breached and one.limit in limits):
                event = events.Event("overdue" if result.overdue else "new", result, limits[result.limit])
                text = events.finding(fund, date, event).in_full
                matter = (*result.key, result.since, result.cause, result.overdue)
                yield alert("overdue" if result.overdue else "breach", fund, date, text, *matter)


def _corrections(db: Connection) -> Iterator[Alert]:
    """Every new version of a published day, whichever run made it."""
    recent = [one for one in versions.load_versions(db, restated_only=True) if _now() - one.published_at < _NEWS_FOR]
    for one in recent:
        text = msg("alert.correction", fund=one.fund, version=one.version, reason=one.reason)
        yield alert("correction", one.fund, one.date, text, one.date, one.version)
