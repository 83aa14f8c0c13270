"""A fund's books over one reporting period, as the periodic reports read them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from fundops.books.dealing import CAPITAL
from fundops.calendar import Calendar
from fundops.model.close import Close, Entry, Position, Posting
from fundops.model.custodian_close import CustodianClose
from fundops.model.rows.market import Security
from fundops.reports.deadlines import Period
from fundops.reports.periodic.performance import Levels, Navs
from fundops.terms.model import Terms
from fundops.valuation.numbers import apportion

ZERO = Decimal("0.00")
Cause = Literal["subscribed", "redeemed", "carried", "distributed", "other"]


class Movement(NamedTuple):
    """A posting to equity. Its amount is what it added to net assets."""

    cause: Cause
    share_class: str
    account: str
    amount: Decimal


class Maturity(NamedTuple):
    """A money fund's remaining terms, in days. None where a maturity is not known."""

    daily: Sequence[Decimal | None]  # the weighted average on each trading day
    life: Decimal | None  # at the period's end, with floaters counted to maturity
    average: Decimal | None
    lines: Sequence[tuple[Decimal, int | None]]  # at the period's end; a liability's value is negative


@dataclass
class PeriodBooks:
    terms: Terms
    period: Period
    calendar: Calendar
    closes: Sequence[Close]  # first the one that the period starts from
    custodian_closes: Sequence[CustodianClose]  # the custodian's, of the same days
    year_start: Close
    securities: Mapping[str, Security]
    navs: Mapping[str, Navs] = field(default_factory=dict)  # by class, from the opening on
    levels: Levels = field(default_factory=dict)
    maturity: Maturity | None = None
    gaps: list[str] = field(default_factory=list)  # what the tables found missing or different, for the reviewer

    @property
    def opening(self) -> Close:
        return self.closes[0]

    @property
    def closing(self) -> Close:
        return self.closes[-1]

    @property
    def money(self) -> bool:
        """Whether it is a money fund."""
        return self.terms.valuation.daily_income

    @property
    def whole_books(self) -> bool:
        """Whether the report lists every holding. A quarterly report lists only the largest."""
        return self.period.report != "quarterly"

    @property
    def first_day(self) -> dt.date:
        return max(self.period.start, self.opening.date)

    @property
    def trading_closes(self) -> list[Close]:
        return [close for close in self.closes if close.date >= self.first_day and self.calendar.is_trading(close.date)]

    @cached_property
    def movements(self) -> list[Movement]:
        """The period's postings to equity. One with no class is divided by the classes' net assets."""
        movements = []
        weights = _weights(self.opening) or {nav.share_class: ZERO for nav in self.opening.classes}
        for close in self.closes[1:]:
            weights = _weights(close) or weights  # once the last holders have left, as it was before
            for movement in (movement for entry in close.journal for movement in _movements(entry)):
                parts = (
                    {movement.share_class: movement.amount}
                    if movement.share_class
                    else apportion(movement.amount, weights)
                )
                movements += [movement._replace(share_class=letter, amount=amount) for letter, amount in parts.items()]
        return movements

    def moved(self, *causes: Cause, share_class: str | None = None, account: str = "") -> Decimal:
        """The sum of the movements that match. `account` is a whole account or its end, such as `.unrealised`."""
        matching = (
            movement
            for movement in self.movements
            if share_class in (None, movement.share_class) and movement.account.endswith(account)
        )
        return sum((movement.amount for movement in matching if not causes or movement.cause in causes), ZERO)

    def postings(self) -> Iterator[tuple[Entry, Posting]]:
        return ((entry, posting) for close in self.closes[1:] for entry in close.journal for posting in entry.postings)

    def held(self, *types: str) -> list[tuple[Security, Position]]:
        """The holdings of these types at the period's end, largest first."""
        pairs = ((self.securities[position.security], position) for position in self.closing.positions)
        return sorted((pair for pair in pairs if pair[0].type in types), key=lambda pair: -worth(pair[1]))


def worth(position: Position) -> Decimal:
    """Market value with accrued interest, which reports count as part of the asset."""
    return position.market_value + position.interest


def balance(close: Close, *starts: str) -> Decimal:
    """The total of the accounts whose codes start with one of `starts`, debit positive."""
    return sum((amount for account, amount in close.balances.items() if account.startswith(starts)), ZERO)


def income_carried(close: Close) -> dict[str, Decimal]:
    """A money fund's net income of the day, by class."""
    incomes: dict[str, Decimal] = defaultdict(Decimal)
    for movement in (
        movement for entry in close.journal for movement in _movements(entry) if movement.cause == "carried"
    ):
        incomes[movement.share_class] += movement.amount
    return incomes


def _weights(close: Close) -> dict[str, Decimal]:
    return {nav.share_class: nav.net_assets for nav in close.classes if nav.net_assets}


def _movements(entry: Entry) -> Iterator[Movement]:
    if entry.cause == "prices":
        return
    equity = [posting for posting in entry.postings if posting.account.startswith("4")]
    capital = sum(posting.amount for posting in equity if posting.account == CAPITAL)
    paid_out = entry.cause == "distribution" and len(equity) < len(entry.postings)  # shares cancelled in a liquidation
    for posting in equity:
        cause: Cause = "other"
        if capital and (entry.cause == "dealing" or paid_out):
            cause = "subscribed" if capital < 0 else "redeemed"
        elif entry.cause == "distribution":
            cause = "carried" if posting.account == CAPITAL else "distributed"
        yield Movement(cause, posting.subject, posting.account, -posting.amount)
