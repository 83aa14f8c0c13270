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

_STATEMENT_SENDERS = {
    "cash": msg("keeper.bank"),
    "holdings": msg("keeper.depository"),
    "shares": msg("keeper.registrar"),
    "futures": msg("keeper.futures-broker"),
}
_FREQUENCIES = {"daily": msg("frequency.daily"), "weekly": msg("frequency.weekly"), "monthly": msg("frequency.monthly")}


@dataclass
class BreakHistory:
    """One reconciliation break, from the day it opened."""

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
    """The id includes the size of the difference, so an explained break opens again when its size changes."""
    size = (difference.ours - difference.theirs).normalize()
    return sha256(f"{fund}|{of}|{difference.subject}|{size:f}".encode()).hexdigest()[:10]


def histories(reconciliations: Iterable[Reconciliation]) -> list[BreakHistory]:
    """The breaks in these reconciliations, which must be in order of date."""
    breaks: list[BreakHistory] = []
    running: dict[tuple[str, str], dict[str, BreakHistory]] = {}
    for reconciliation in reconciliations:
        still_open = running.setdefault((reconciliation.fund, reconciliation.of), {})
        for difference in reconciliation.differences:
            if (history := still_open.get(difference.subject)) is None:
                history = still_open[difference.subject] = BreakHistory(
                    reconciliation.fund, reconciliation.of, reconciliation.date, reconciliation.date, difference
                )
                breaks.append(history)
            history.seen, history.difference = reconciliation.date, difference
        for subject in [name for name, history in still_open.items() if history.seen < reconciliation.date]:
            if market_of(subject) not in reconciliation.uncovered:
                still_open.pop(subject).closed = reconciliation.date
    return breaks


def report(day: FundDay, reconciliation: Reconciliation) -> Iterator[Finding]:
    """A finding for each difference that nobody has explained, and for what the statement leaves out."""
    explained = {decision.difference for decision in day.decided(CloseBreak)}
    keeper, feed = _STATEMENT_SENDERS[reconciliation.of], STATEMENTS[reconciliation.of].feed
    for difference in reconciliation.differences:
        name, size = break_id(reconciliation.fund, reconciliation.of, difference), difference.ours - difference.theirs
        if name in explained:
            continue
        subject = " ".join(filter(None, [reconciliation.of, difference.subject]))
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
    if reconciliation.uncovered:
        message = msg("not-reconciled", keeper=keeper, date=reconciliation.date, uncovered=reconciliation.uncovered)
        yield finding("warning", message, reconciliation.of, fund=day.fund, feed=feed)


def overdue(day: FundDay, close: Close, latest: Mapping[Reconciled, dt.date]) -> Iterator[Finding]:
    """Warns of statements more than one trading day late. `latest` has the date of each kind's last statement."""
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
            message = msg(
                "statement-overdue", keeper=_STATEMENT_SENDERS[of], frequency=_FREQUENCIES[frequency], date=date
            )
            yield finding("warning", message, of, fund=day.fund, feed=STATEMENTS[of].feed)


def _period(date: dt.date, frequency: str) -> object:
    return {"daily": date, "weekly": date.isocalendar()[:2], "monthly": (date.year, date.month)}[frequency]
