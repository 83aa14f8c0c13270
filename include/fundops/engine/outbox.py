"""Collects a run's alerts, puts them in the outbox, and sends one digest on each channel.

A failed delivery raises no error: the alerts wait in the outbox, and go with the next digest.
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
from fundops.engine.error_record import load_corrections
from fundops.engine.home_store import open_store
from fundops.engine.inbox import changed_files
from fundops.engine.run import Run
from fundops.engine.step_result import QUOTED, RESTATEMENT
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

_CORRECTION_MAX_AGE = dt.timedelta(days=30)  # older corrections are not sent to a home that sets its first channel
_HOLD_KINDS: dict[str, Kind] = {"nav-break": "break", "feed-missing": "late", RESTATEMENT: "approval"}


class Sent(NamedTuple):
    """The result of sending a digest on one channel."""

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
    """Sends the run's alerts, and returns notes for the log.

    A backfill sends only on its last day, what is still open.
    """
    if run.rehearsal or not run.home.settings.alerts.channels or (run.backfill and _is_old(run)):
        return []
    with run.store.read() as db:
        raised = list(_gather(run, db))
    return _add_and_send(run.home, run.store, raised, run.date)


def feeds_late(run: Run, missing: Sequence[str]) -> list[str]:
    """Sends one alert when the feeds are late. The task that waits for the feeds may call it at every poll."""
    settings = run.home.settings
    late = _now() >= settings.due(run.date) + dt.timedelta(minutes=settings.alerts.late_after_minutes)
    if not (missing and late and settings.alerts.channels):
        return []
    until = settings.wait_ends(run.date)
    late_alert = alert(
        "late", "", run.date, msg("alert.awaited", feeds=missing, until=f"{until:%H:%M}"), "waiting", run.date
    )
    with run.store.read() as db:
        if alerts.known(db, [late_alert.key]):
            return []
    return _add_and_send(run.home, run.store, [late_alert], run.date)


def tell(home: Home, store: Store, raised: Sequence[Alert], date: dt.date) -> list[str]:
    """Sends alerts that arise outside a close, with any correction that has not been sent."""
    if not home.settings.alerts.channels:
        return []
    with store.read() as db:
        restated = list(_corrections(db))
    return _add_and_send(home, store, [*raised, *restated], date)


def changed_file_alert(date: dt.date, finding: Finding) -> Alert:
    """It is sent again on each day: a published NAV may be wrong for as long as it lasts."""
    return alert("changed", "", date, finding.in_full, date, finding.id, finding.file)


def run_failed(home: Home, date: dt.date, text: Text) -> list[str]:
    """Sends an alert that a run failed.

    The store may be the cause, so it is sent even if the store cannot be opened.
    """
    if not home.settings.alerts.channels:
        return []
    failure = alert("failure", "", date, text, date, identity(text))
    try:
        with open_store(home) as store:
            return _add_and_send(home, store, [failure], date)
    except (*FAILURES, FundopsError):
        return [str(_deliver(home, channel, digest(date, [failure]), 1)) for channel in home.settings.alerts.channels]


def flush(home: Home, store: Store, date: dt.date | None = None) -> list[Sent]:
    """Sends the alerts that are waiting, as one digest on each channel."""
    outcomes = []
    for channel in home.settings.alerts.channels:
        with store.write() as db:
            waiting = alerts.claim(db, channel)
        if waiting:
            message = digest(date or max(item.date for item in waiting), waiting)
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


def _add_and_send(home: Home, store: Store, raised: Sequence[Alert], date: dt.date) -> list[str]:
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
    run_days = {(day.fund, day.date) for day in published_days} | {(hold.fund, hold.date) for hold in held}
    by_day: dict[tuple[str, dt.date], list[tuple[str, Finding]]] = defaultdict(list)
    for date in sorted({run.date, *(date for _, date in run_days)}):
        for fund, _, step, finding in findings.load_findings(db, None, date):
            if date == run.date or (fund, date) in run_days:
                by_day[fund, date].append((step, finding))
    for hold in held:
        fund = "" if hold.fund == HOUSE else hold.fund
        blocking = [fault for _, fault in by_day[fund, hold.date] if fault.severity == "hold"]
        if not _sent_by_first_release(db, fund, hold, blocking):
            kind: Kind = next((_HOLD_KINDS[fault.rule] for fault in blocking if fault.rule in _HOLD_KINDS), "hold")
            yield alert(kind, fund, hold.date, hold.why, hold.date, *(hold.findings or [identity(hold.why)]))
    for (fund, date), day_findings in by_day.items():
        for step, finding in day_findings:
            if finding.severity == "alert" and step != "scan_compliance":
                yield _finding_alert(run, fund, date, step, finding)
    yield from _breaches(run, db, published_days)
    yield from _corrections(db)


def _sent_by_first_release(db: Connection, fund: str, hold: Hold, blocking: Sequence[Finding]) -> bool:
    """Format 0001 keyed a hold's alert by its whole text, which quoted the first findings."""
    quoted = [one_line(identity(finding.says)) for finding in blocking if finding.id in hold.findings[:QUOTED]]
    texts = alerts.holds_told_by_first_release(db, fund, hold.date)
    return any(all(sentence in text for sentence in quoted) for text in texts)


def _finding_alert(run: Run, fund: str, date: dt.date, step: str, finding: Finding) -> Alert:
    if finding.rule.startswith(("deadline-", "calendar-")):  # these name their own date, and stay true for days
        return alert("deadline", fund, date, finding.in_full, finding.id)
    if finding.rule == changed_files.RULE:
        return changed_file_alert(date, finding)
    kind: Kind = "cash" if step == "accrue_fees" or finding.rule == "overdrawn" else "other"
    dates = (date, date - DAY, run.calendar.add_valuation(date, -1))
    today, *before = (
        alert(kind, fund, date, finding.in_full, day, finding.id, PurePosixPath(finding.file).name) for day in dates
    )
    return replace(today, repeats=tuple(earlier.key for earlier in before))


def _breaches(run: Run, db: Connection, published_days: Sequence[days.Day]) -> Iterator[Alert]:
    """Alerts on open breaches, not only on new ones, so that a breach that began in a backfill is not lost."""
    for date in sorted({day.date for day in published_days}):
        funds = [day.fund for day in published_days if day.date == date and day.fund in run.home.readable_terms]
        for fund, _, scan in list(scans.load(db, funds, date, date, eventful=True)):
            limits = in_force_on(run.home.terms(fund).limits, date)
            for result in (result for result in scan.results if result.breached and result.limit in limits):
                event = events.Event("overdue" if result.overdue else "new", result, limits[result.limit])
                text = events.finding(fund, date, event).in_full
                key_parts = (*result.key, result.since, result.cause, result.overdue)
                yield alert("overdue" if result.overdue else "breach", fund, date, text, *key_parts)


def _corrections(db: Connection) -> Iterator[Alert]:
    """Alerts on the new version of each restated day, whichever run made it, with its NAVs and their grade."""
    latest = {(version.fund, version.date): version for version in versions.load_versions(db, restated_only=True)}
    recent = {
        alert("correction", version.fund, version.date, "", version.date, version.version).key: version
        for version in latest.values()
        if _now() - version.published_at < _CORRECTION_MAX_AGE
    }
    for key in sorted(recent.keys() - alerts.known(db, list(recent))):
        version = recent[key]
        navs = [
            msg(
                "alert.restated-class", share_class=change.share_class, old=change.published_nav,
                new=change.corrected_nav, percent=change.error.scaleb(2), grade=change.severity,
            )
            for change in load_corrections(db, [version.fund], version.date, version.date)
        ]  # fmt: skip
        text = msg("alert.restated", fund=version.fund, version=version.version, reason=version.reason, navs=navs)
        yield Alert(key, "correction", version.fund, version.date, text)
