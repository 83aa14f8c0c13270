"""The life of a reconciliation break: from the first statement that differs to the first that agrees."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256

from fundops.cash.flows import next_trading_day
from fundops.cash.reconcile import STATEMENTS
from fundops.messages import Message, Text, msg
from fundops.model.cash import Difference, Reconciled, Reconciliation
from fundops.model.close import Close
from fundops.model.decisions.cash import CloseBreak
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import market_of

_KEEPERS = {
    "cash": msg("keeper.bank"),
    "holdings": msg("keeper.depository"),
    "shares": msg("keeper.registrar"),
    "futures": msg("keeper.futures-broker"),
}
_FREQUENCIES = {"daily": msg("frequency.daily"), "weekly": msg("frequency.weekly"), "monthly": msg("frequency.monthly")}


@dataclass
class BreakHistory:
    fund: str
    of: Reconciled
    since: dt.date
    seen: dt.date
    difference: Difference  # as last seen
    closed: dt.date | None = None

    @property
    def id(self) -> str:
        return break_id(self.fund, self.of, self.difference)


def break_id(fund: str, of: Reconciled, difference: Difference) -> str:
    """It covers the size of the difference, so one that was explained opens again when it changes."""
    size = (difference.ours - difference.theirs).normalize()
    return sha256(f"{fund}|{of}|{difference.subject}|{size:f}".encode()).hexdigest()[:10]


def histories(reconciliations: Iterable[Reconciliation]) -> list[BreakHistory]:
    """Give them in order of date."""
    found: list[BreakHistory] = []
    running: dict[tuple[str, str], dict[str, BreakHistory]] = {}
    for one in reconciliations:
        own = running.setdefault((one.fund, one.of), {})
        for difference in one.differences:
            if (history := own.get(difference.subject)) is None:
                history = own[difference.subject] = BreakHistory(one.fund, one.of, one.date, one.date, difference)
                found.append(history)
            history.seen, history.difference = one.date, difference
        for subject in [name for name, history in own.items() if history.seen < one.date]:
            if market_of(subject) not in one.uncovered:
                own.pop(subject).closed = one.date
    return found


def report(day: FundDay, one: Reconciliation) -> Iterator[Finding]:
    explained = {decision.difference for decision in day.decided(CloseBreak)}
    keeper, feed = _KEEPERS[one.of], STATEMENTS[one.of].feed
    for difference in one.differences:
        name, size = break_id(one.fund, one.of, difference), difference.ours - difference.theirs
        if name in explained:
            continue
        subject = " ".join(filter(None, [one.of, difference.subject]))
        message = msg(
            "reconciliation-break.more" if size > 0 else "reconciliation-break.less",
            size=abs(size),
            keeper=keeper,
            subject=subject,
        )
        timing = difference.timing
        severity: Severity = "alert"
        remedy: Text = ""
        if not timing:
            remedy = msg("remedy.close-break", id=name)
        elif isinstance(timing, Message) and timing.key == "timing.late-registrar":
            message = msg("registrar-unsettled", difference=message, timing=timing)
        else:
            severity, message = "warning", msg("timing-difference", difference=message, timing=timing)
        yield finding(
            severity,
            message,
            subject,
            remedy=remedy,
            fund=day.fund,
            feed=feed,
            file=difference.file,
            row=difference.row,
        )
    if one.uncovered:
        message = msg("not-reconciled", keeper=keeper, date=one.date, uncovered=one.uncovered)
        yield finding("warning", message, one.of, fund=day.fund, feed=feed)


def overdue(day: FundDay, close: Close, latest: Mapping[Reconciled, dt.date]) -> Iterator[Finding]:
    """`latest`: the date of each kind's last statement. A statement may come one trading day late."""
    if not latest or not day.calendar.is_trading(day.date):
        return
    for of, date in sorted(latest.items()):
        if (of == "holdings" and not close.positions) or (of == "futures" and not close.futures_account):
            continue
        frequency = getattr(day.terms.cash.reconcile, of)
        due = day.calendar.add_trading(date, 1)
        while _period(due, frequency) == _period(day.calendar.add_trading(due, 1), frequency):
            due = day.calendar.add_trading(due, 1)
        if day.calendar.add_trading(due, 1) < next_trading_day(day):
            message = msg("statement-overdue", keeper=_KEEPERS[of], frequency=_FREQUENCIES[frequency], date=date)
            yield finding("warning", message, of, fund=day.fund, feed=STATEMENTS[of].feed)


def _period(date: dt.date, frequency: str) -> object:
    return {"daily": date, "weekly": date.isocalendar()[:2], "monthly": (date.year, date.month)}[frequency]
