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
    costs: Decimal = ZERO  # of trading
    lots: list[Lot] = field(default_factory=list)
    slack: Decimal = ZERO  # how far the result may be from the one worked out, either way

    def __post_init__(self) -> None:
        if self.before:
            self.quantity, self.at_cost = self.before.quantity, self.before.market_value

    def add(self, quantity: Decimal, worth: Decimal) -> None:
        self.quantity += quantity
        self.at_cost += worth

    def remove(self, quantity: Decimal) -> Decimal:
        """Takes the quantity out, and returns its share of `at_cost`."""
        worth = self.at_cost * quantity / self.quantity if self.quantity else ZERO
        self.add(-quantity, -worth)
        return worth
