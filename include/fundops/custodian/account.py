"""One fund in the second book, while its day is being worked out."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

import msgspec

from fundops.custodian.carried import Carried, Holding, Pending, Register
from fundops.custodian.units import fen, nearest, scaled, unscaled
from fundops.messages import msg
from fundops.model.close import ClassNav
from fundops.model.custodian_close import CustodianClose
from fundops.model.decisions import Decision
from fundops.model.findings import hold
from fundops.model.inputs import FundDay
from fundops.model.rows import Row
from fundops.model.rows.market import Price, Security

D = TypeVar("D", bound=Decision)

_decode = msgspec.json.Decoder(Carried).decode


@dataclass(slots=True)
class Account:
    """The holdings, balances and classes of one fund. Money is in fen, and quantities are scaled."""

    day: FundDay
    before: CustodianClose | None = None
    held: dict[str, Holding] = field(default_factory=dict)
    kept: Carried = field(default_factory=Carried)
    # The other fields are not stored.
    opened_with: int = 0  # the net assets last published
    flows: Counter[str] = field(default_factory=Counter)
    own_fees: Counter[str] = field(default_factory=Counter)  # by class
    distributed: dict[str, Decimal] = field(default_factory=dict)  # by class, per share
    interest: Counter[str] = field(default_factory=Counter)  # by bond: the last close's, and what has moved since
    earned: Counter[str] = field(default_factory=Counter)  # by bond: interest for VAT that `interest` does not show
    paid_to: dict[str, dt.date] = field(default_factory=dict)  # by bond: the day up to which its payments are booked
    book_values: dict[str, int] = field(default_factory=dict)  # by bond at amortised cost, with interest
    undelivered: dict[str, int] = field(default_factory=dict)  # by bond: today's `kept.undelivered`
    staked: dict[str, Fraction] = field(
        default_factory=dict
    )  # by future: lots x their trade price, or last settlement price
    gains: Counter[str] = field(default_factory=Counter)  # by security
    old_prices: dict[str, Price | None] = field(default_factory=dict)  # the look-ups that are still needed
    agreed_interest: dict[str, int] = field(default_factory=dict)  # by deal or bond, as the opening states it
    agreed_values: dict[str, int] = field(default_factory=dict)  # by security, likewise

    @classmethod
    def resume(cls, day: FundDay, before: CustodianClose, published: Sequence[ClassNav]) -> "Account":
        """Starts from the previous close. Classes start from the published figures, even if this book differed."""
        account = cls(day, before, kept=_decode(before.carried))
        rows = [row for row in before.holdings if row.security not in account.kept.futures]
        account.held = {row.security: Holding(scaled(row.quantity), fen(row.cost)) for row in rows}
        account.interest.update({row.security: fen(row.interest) for row in rows if row.interest})
        if day.terms.valuation.method == "amortised_cost":
            account.book_values = {row.security: fen(row.market_value + row.interest) for row in rows}
        for figures in published:
            register = account.kept.classes.setdefault(figures.share_class, Register())
            register.net_assets, register.nav = fen(figures.net_assets), figures.nav
            if day.terms.valuation.daily_income:
                register.shares = scaled(figures.shares)
                if register.incomes and figures.income_per_10k is not None:
                    register.incomes[-1] = figures.income_per_10k
        account.opened_with = sum(register.net_assets for register in account.kept.classes.values())
        return account

    @property
    def since(self) -> dt.date:
        """The previous valuation day. On the opening day it is that day, so the close covers no days."""
        return self.day.previous or self.day.date

    @property
    def is_pocket(self) -> bool:
        return not self.kept.classes

    def decided_now(self, kind: type[D]) -> list[D]:
        """The decisions of this kind that are dated in this close."""
        return [decision for decision in self.day.decided(kind) if decision.date > self.since]

    def balance(self, line: str) -> int:
        return self.kept.balances.get(line, 0)

    def add(self, line: str, amount: int) -> None:
        if amount:
            self.kept.balances[line] = self.balance(line) + amount

    def to_bank(self, line: str, amount: int) -> None:
        """Moves an amount from a line to the bank."""
        self.add(line, -amount)
        self.add("bank", amount)

    def expect(self, line: str, amount: int, date: dt.date, lag: int = 0, subject: str = "", market: str = "") -> None:
        """Records cash that is due `lag` trading days after `date`."""
        if amount:
            self.kept.pending.append(Pending(line, amount, date, lag, subject, market=market))

    def pay_per_share(self, share_class: str, amount: Decimal) -> None:
        """Records a distribution per share, for the cumulative NAV."""
        self.kept.classes[share_class].paid_out += amount
        self.distributed[share_class] = self.distributed.get(share_class, 0) + amount

    def trading_day(self, date: dt.date, lag: int, market: str | None = "") -> dt.date:
        """The day that is `lag` of the market's open days after `date`."""
        key = ("custodian day", date, lag, market)
        return self.day.market.memo(key, lambda: self.day.calendar.add_open(market, date, lag))

    def due_on(self, due: Pending) -> dt.date:
        return self.trading_day(due.date, due.lag, due.market)

    def security(self, name: str, row: Row | None = None) -> Security:
        """The security with this id. Raises `Held` if it is unknown."""
        if security := self.day.market.securities.get(name):
            return security
        raise hold(msg("unknown-security.custodian", security=name), name, row)

    def put_in(self, name: str, quantity: int, cost: int) -> None:
        """Adds quantity and cost to a holding."""
        holding = self.held.setdefault(name, Holding())
        holding.quantity += quantity
        holding.cost += cost

    def take_out(self, name: str, quantity: int, row: Row) -> int:
        """Reduces a holding and returns the cost taken out. Raises `Held` if too little is held."""
        holding = self.held.get(name) or Holding()
        if quantity > holding.quantity:
            message = msg(
                "oversold.custodian", quantity=unscaled(quantity), security=name, held=unscaled(holding.quantity)
            )
            raise hold(message, name, row)
        cost = nearest(holding.cost * quantity, holding.quantity) if quantity else 0
        holding.quantity -= quantity
        holding.cost -= cost
        return cost

    def surrender(self, name: str, quantity: int, row: Row) -> int:
        """Like `take_out`, but not for a sale: the accrued interest leaves too."""
        cost = self.take_out(name, quantity, row)
        if quantity and self.interest[name]:
            self.interest[name] -= nearest(self.interest[name] * quantity, self.held[name].quantity + quantity)
        return cost
