"""One security's day: what the fund should hold at the close, and the cash that its events should bring."""

import datetime as dt
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fundops.model.close import Position
from fundops.model.rows.market import Security
from fundops.review.proof.worksheet import ZERO


class Lot(NamedTuple):
    """A trade of today, or an earlier one that had not settled."""

    quantity: Decimal  # negative for a sale
    settles: dt.date
    amount: Decimal | None  # its worth with interest on that date, signed likewise; None: its share of the holding
    price: Decimal | None = None  # today's trades alone: in yuan, without interest
    dealt: dt.date | None = None  # None: before this close


@dataclass(slots=True)
class Holding:
    security: Security
    before: Position | None
    after: Position | None  # what is to be proved. It only picks among the prices that the feeds give
    quantity: Decimal = ZERO
    at_cost: Decimal = ZERO  # its worth without interest if it has no price yet
    cash: Decimal = ZERO  # received less paid: dividends, coupons, principal, proceeds
    proceeds: Decimal = ZERO  # the part of it that sales and elections brought
    income: Decimal = ZERO  # the part of the result that is dividends or interest
    taxed_apart: Decimal = ZERO  # interest that bears VAT, or is relieved of it, and is not in `income`
    costs: Decimal = ZERO  # of trading
    lots: list[Lot] = field(default_factory=list)
    slack: Decimal = ZERO  # how far the result may be from the one worked out, either way

    def __post_init__(self) -> None:
        if self.before:
            self.quantity = self.before.quantity
            self.at_cost = self.before.cost if self.before.method == "fair-value" else self.before.market_value

    def add(self, quantity: Decimal, worth: Decimal) -> None:
        self.quantity += quantity
        self.at_cost += worth

    def remove(self, quantity: Decimal) -> Decimal:
        """Takes the quantity out, and returns its share of `at_cost`."""
        worth = self.at_cost * quantity / self.quantity if self.quantity else ZERO
        self.add(-quantity, -worth)
        return worth

    def give_up(self, quantity: Decimal) -> Decimal:
        """Like `remove`, but not by a trade. Its interest counts as received."""
        if self.quantity:
            accrued = (self.before.interest if self.before else ZERO) - self.income  # with what today's trades paid
            self.taxed_apart += accrued * quantity / self.quantity
        return self.remove(quantity)

    def unit_costs(self, quoted: bool) -> list[Decimal]:
        """One unit's cost, if it may stand at that: it has no price, or is unlisted and had an agreed one."""
        unlisted = "unlisted" in self.security.tags or self.security.list_date
        lapsed = unlisted and self.before and self.before.method == "fair-value"
        return [self.at_cost / self.quantity if self.quantity else ZERO] if lapsed or not quoted else []
