"""The life of a reconciliation break: from the first statement that differs to the first that agrees."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256

from fundops.cash.flows import next_trading_day
from fundops.cash.reconcile import LATE, STATEMENTS
from fundops.model.cash import Difference, Reconciled, Reconciliation
from fundops.model.cash_decisions import CloseBreak
from fundops.model.close import Close
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.valuation.quotes import market_of

_KEEPERS = {"cash": "bank", "holdings": "depository", "shares": "registrar", "futures": "futures broker"}


@dataclass
class Life:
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


def lives(reconciliations: Iterable[Reconciliation]) -> list[Life]:
    """Give them in order of date."""
    found: list[Life] = []
    running: dict[tuple[str, str], dict[str, Life]] = {}
    for one in reconciliations:
        own = running.setdefault((one.fund, one.of), {})
        for difference in one.differences:
            if (life := own.get(difference.subject)) is None:
                life = own[difference.subject] = Life(one.fund, one.of, one.date, one.date, difference)
                found.append(life)
            life.seen, life.difference = one.date, difference
        for subject in [name for name, life in own.items() if life.seen < one.date]:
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
        way = "more" if size > 0 else "less"
        message = f"The books have {abs(size):,f} {way} than the {keeper} shows ({subject})"
        place = (day.fund, subject, feed, difference.file, difference.row)
        if not difference.timing:
            remedy = f"Mend the file that is wrong, or close it with `fundops decide close-break --difference {name}`."
            yield Finding("reconciliation-break", "alert", message, remedy, *place)
        elif difference.timing.startswith(LATE) and "registrar" in difference.timing:
            remedy = "The registrar's money has not moved on its day. Tell the manager at once."
            yield Finding("registrar-unsettled", "alert", f"{message}, {difference.timing}", remedy, *place)
        else:
            remedy = "It should clear by the next statement."
            yield Finding("timing-difference", "warning", f"{message}, {difference.timing}", remedy, *place)
    if one.uncovered:
        message = f"The {keeper}'s statement of {one.date} has nothing for {', '.join(one.uncovered)}"
        yield Finding("not-reconciled", "warning", message, "Deliver that part too.", day.fund, one.of, feed)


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
            message = f"The {_KEEPERS[of]}'s statement is due {frequency}, and the last one is of {date}"
            yield Finding("statement-overdue", "warning", message, "Ask for it.", day.fund, of, STATEMENTS[of].feed)


def _period(date: dt.date, frequency: str) -> object:
    return {"daily": date, "weekly": date.isocalendar()[:2], "monthly": (date.year, date.month)}[frequency]
