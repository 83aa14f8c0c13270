"""One fund's books while a day is being posted. The posting rules in this package act on it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from msgspec import Struct, structs

from fundops.books import chart
from fundops.books.carried import Carried, decode
from fundops.fees.payment import Owed
from fundops.messages import Message, Text, msg
from fundops.model.close import Cause, Close, Due, Entry, OpenDeal, Pocket, Position, Posting, Unsettled
from fundops.model.decisions import Decision
from fundops.model.findings import Finding, Held, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.rows import Row
from fundops.model.rows.market import Security
from fundops.terms.instruments import FUTURES
from fundops.valuation.marks import Marks
from fundops.valuation.numbers import ZERO
from fundops.valuation.pricing import Mark, Pricer

D = TypeVar("D", bound=Decision)

DUE_ACCOUNTS = {
    kind: chart.ACCOUNTS[line]
    for kind, line in {
        "trades": "settlement",
        "subscription": "subscriptions",
        "redemption": "redemptions",
        "dividend": "dividends",
        "coupon": "coupons",
        "principal": "coupons",
        "distribution": "distributions",
        "dividend_tax": "taxes",
        "compensation_in": "other_assets",
        "compensation_out": "other_liabilities",
    }.items()
}


class Holding(Struct, gc=False):
    """A security in the ledger. One that is sold out and settled is removed at the day's valuation."""

    security: Security
    quantity: Decimal = Decimal(0)
    cost: Decimal = ZERO
    value: Decimal = ZERO  # cost and valuation gain
    interest: Decimal = ZERO
    outside: Decimal = ZERO  # what its unsettled trades add to the line `coupons`
    paid_through: dt.date | None = None  # a bond's payments are posted up to this day; None: the previous close


@dataclass(slots=True)
class ShareBook:
    """A class's part of the fund. Until the day's result is shared, `net_assets` is its base."""

    shares: Decimal = ZERO
    net_assets: Decimal = ZERO
    nav: Decimal = Decimal("1.0000")  # the last one published
    unrealised: Decimal = ZERO  # that part of its undistributed profit
    paid_out: Decimal = Decimal(0)  # distributions per share, ever
    fees: Decimal = ZERO  # its own, today
    distributed: Decimal | None = None  # per share, today
    income_per_10k: Decimal | None = None
    yield_7d: Decimal | None = None


class Book:
    """The ledger, holdings, dues, deals and classes of one fund, starting from its previous close."""

    def __init__(self, day: FundDay, marks: Marks, previous: Close | Pocket | None = None) -> None:
        self.day, self.marks = day, marks
        self.after = day.previous or day.date  # the close covers the days after this one
        self.journal: list[Entry] = []
        self.findings: list[Finding] = []
        self.balances: defaultdict[str, Decimal] = defaultdict(lambda: ZERO, previous.balances if previous else {})
        self.brought_forward: dict[str, Position] = {}
        self.holdings: dict[str, Holding] = {}
        self.futures: list[Position] = []
        self.dues: dict[tuple[str, str, dt.date, dt.date], Due] = {}
        self.deals: dict[str, OpenDeal] = {}
        self.classes: dict[str, ShareBook] = {}
        self.carried = decode(previous.carried) if isinstance(previous, Close) else Carried()
        self.is_pocket = isinstance(previous, Pocket)
        self.fees_owed: Owed = {}
        self.settled: list[Due] = []
        self.unsettled: list[Unsettled] = []
        self.prepaid_rights: dict[str, Decimal] = {}
        self.earned: list[tuple[Security, Decimal]] = []  # today's bond interest, for VAT
        self.gained: list[tuple[Security, Decimal]] = []  # today's realised gains, likewise
        if previous:
            self._bring_forward(previous)

    def _bring_forward(self, previous: Close | Pocket) -> None:
        securities = self.day.market.securities
        for position in previous.positions:
            security = securities[position.security]
            if security.type in FUTURES:
                self.futures.append(position)
                continue
            self.brought_forward[position.security] = position
            self.holdings[position.security] = Holding(
                security, position.quantity, position.cost, position.market_value, position.interest
            )
        for due in previous.dues:
            self.expect(due.kind, due.subject, due.amount, due.arose, due.date if due.lag is None else due.lag)
        if isinstance(previous, Pocket):
            return
        self.fees_owed = {(owed.month, owed.fee, owed.share_class): owed.amount for owed in previous.fees_owed}
        self.unsettled = [structs.replace(trade) for trade in previous.unsettled]
        for trade in self.unsettled:  # a bond that is sold out still earns until the sale settles
            self.holdings.setdefault(trade.security, Holding(securities[trade.security])).outside += trade.outside
        self.prepaid_rights = dict(previous.prepaid_rights)
        self.deals = {deal.deal_id: structs.replace(deal) for deal in previous.deals}
        for figures in previous.classes:
            unrealised = (figures.undistributed or ZERO) - (figures.realised or ZERO)
            self.classes[figures.share_class] = ShareBook(
                figures.shares, figures.net_assets, figures.nav, unrealised, figures.cumulative_nav - figures.nav
            )

    def post(self, cause: Cause, memo: Message, postings: Iterable[Posting], source: str = "") -> None:
        """Adds a journal entry, without its zero postings. Raises `ArithmeticError` if it does not balance."""
        postings = [posting for posting in postings if posting.amount]
        balances, total = self.balances, ZERO
        for posting in postings:
            balances[posting.account] += posting.amount
            total += posting.amount
        if total:
            raise ArithmeticError(f"The entry '{memo}' of {self.day.fund} is out of balance by {total}.")
        if postings:
            self.journal.append(Entry(cause, memo, postings, source))

    def move(
        self, cause: Cause, memo: Message, amount: Decimal, debit: str, credit: str, subject: str = "", source: str = ""
    ) -> None:
        """Posts an entry with one debit and one credit."""
        self.post(cause, memo, [Posting(debit, amount, subject), Posting(credit, -amount, subject)], source)

    def expect(self, kind: str, subject: str, amount: Decimal, arose: dt.date, when: dt.date | int) -> Posting:
        """Records cash that is due on a date, or after a number of its market's days. Returns its posting."""
        calendar = self.day.calendar
        if isinstance(when, dt.date):
            date, lag = when, None
        else:
            market = subject if kind == "trades" else None
            date = calendar.add_open(market, arose, when) if when else calendar.trading_from(arose)
            lag = when if calendar.is_provisional(date) else None
        self.dues.setdefault((kind, subject, date, arose), Due(kind, subject, date, ZERO, arose, lag)).amount += amount
        return Posting(DUE_ACCOUNTS[kind], amount, subject)

    def take_dues(self, keys: Iterable[tuple[str, str, dt.date, dt.date]]) -> list[Due]:
        """Removes these dues and returns them."""
        return [self.dues.pop(key) for key in sorted(keys)]

    def settle(self) -> None:
        """Moves the cash that is due by today into or out of the bank."""
        for due in self.take_dues(key for key, due in self.dues.items() if due.date <= self.day.date):
            memo = msg("memo.settle", due=due.kind, date=due.arose)
            self.move("settlement", memo, due.amount, chart.BANK, DUE_ACCOUNTS[due.kind], due.subject)
            self.note_settled(due.kind, due.subject, due.amount, due.arose)

    def note_settled(self, kind: str, subject: str, amount: Decimal, arose: dt.date) -> None:
        """Records cash that moved today, for the payments and the reconciliation."""
        if amount:
            self.settled.append(Due(kind, subject, self.day.date, amount, arose))

    def open_dues(self) -> list[Due]:
        return [due for _, due in sorted(self.dues.items()) if due.amount]

    def trial_balance(self) -> dict[str, Decimal]:
        return {account: balance for account, balance in sorted(self.balances.items()) if balance}

    @property
    def net_assets(self) -> Decimal:
        return sum((balance for account, balance in self.balances.items() if chart.is_net_asset(account)), ZERO)

    @property
    def terms_file(self) -> str:
        return f"funds/{self.day.fund}.yaml"

    def mark_of(self, code: str) -> Mark:
        """The security's price for the day. Raises `Held` if it has none."""
        if code in self.marks.unpriced:
            raise Held(*self.marks.unpriced[code])
        # Only a money fund that still earns after it was sold out has no mark yet.
        return self.marks.prices.get(code) or Pricer(self.day, {}).mark(self.day.market.securities[code])

    def decided_today(self, kind: type[D]) -> list[D]:
        """The decisions of this kind that are dated in this close."""
        return [decision for decision in self.day.decided(kind) if decision.date > self.after]

    def tell(
        self, severity: Severity, message: Message, subject: str = "", row: Row | None = None, *, remedy: Text = ""
    ) -> None:
        """Records a warning, an alert, or a hold that a person may accept."""
        self.findings.append(finding(severity, message, subject, row, remedy=remedy))
