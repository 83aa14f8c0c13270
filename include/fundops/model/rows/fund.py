"""Feeds whose rows belong to one fund and reach its books."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import field

from fundops.model.rows import Row

ZERO = Decimal(0)


class Trade(Row, kw_only=True):
    feed = "trades"
    reaches_nav = True
    dated_by = "date"
    key = ("fund", "trade_id")
    booked = True

    trade_id: str
    fund: str
    date: dt.date
    security: str
    side: Literal["buy", "sell", "open_long", "close_long", "open_short", "close_short"]
    quantity: Decimal
    price: Decimal
    fees: Decimal | None = None  # paid with the trade, in yuan
    interest: Decimal | None = None
    settle_date: dt.date | None = None
    counterparty: str | None = None
    commission: Decimal | None = None  # owed to the broker and paid later; not part of `fees`
    fx_rate: Decimal | None = None  # the rate at which it cleared, if not the day's central parity
    # A subscription to an unlisted fund, fees included. It is stored as `amount - fees` units at a price of 1, which
    # gives the right cash to those who need no more. The books take the units from the NAV.
    amount: Decimal | None = None


class Election(Row, kw_only=True):
    """A holder's right that the fund uses or gives up."""

    feed = "elections"
    reaches_nav = True
    dated_by = "date"
    key = ("fund", "ref")
    booked = True

    ref: str
    fund: str
    date: dt.date
    type: Literal["convert", "put", "exercise", "waive_rights", "reinvest"]
    security: str
    quantity: Decimal
    price: Decimal | None = None  # the conversion price, the put price, the strike, or the NAV of a reinvestment
    ratio: Decimal | None = None  # exercise: shares for one warrant
    into: str | None = None  # the shares received; by default the security's `underlying`
    settle_date: dt.date | None = None


class Deal(Row, kw_only=True):
    """A deposit, repo, reverse repo, margin loan or loan of securities."""

    feed = "deals"
    reaches_nav = True
    dated_by = "date"
    key = ("fund", "deal_id")
    booked = True

    deal_id: str
    fund: str
    date: dt.date
    type: Literal["deposit", "reverse_repo", "repo", "margin_loan", "lending"]
    counterparty: str
    principal: Decimal
    rate: Decimal
    maturity: dt.date
    basis: int | None = None
    market: str | None = None
    callable: bool = False
    tags: tuple[str, ...] = ()
    security: str | None = None  # what is lent, or bought with a margin loan
    quantity: Decimal | None = None
    fees: Decimal | None = None  # paid on its date, and spread over its term


class CashMovement(Row, kw_only=True):
    """A movement of the bank account that no other feed explains."""

    feed = "cash"
    reaches_nav = True
    dated_by = "date"
    key = ("fund", "ref")
    booked = True

    ref: str
    fund: str
    date: dt.date
    type: Literal[
        "income", "expense", "fee_payment", "to_futures", "from_futures", "to_reserve", "from_reserve", "to_margin",
        "from_margin", "interest", "receipt", "payment", "deal_end",
    ]  # fmt: skip
    amount: Decimal
    subject: str | None = None  # fee_payment: the fee. receipt, payment: the line that it clears. deal_end: the deal
    principal: Decimal | None = None  # deal_end: the part that ends


class Confirmation(Row, kw_only=True):
    """The registrar's confirmation of a subscription, a redemption or another change in shares."""

    feed = "confirmations"
    reaches_nav = True
    dated_by = "confirm_date"
    key = ("fund", "serial")
    booked = True

    serial: str
    fund: str
    share_class: str = field(name="class")
    trade_date: dt.date
    confirm_date: dt.date
    type: Literal["subscribe", "redeem", "switch_in", "switch_out", "reinvest", "class_in", "class_out"]
    shares: Decimal
    amount: Decimal
    fee_to_fund: Decimal = ZERO
    fee_refund: Decimal = ZERO  # sales service fee that was kept back, and is returned with this redemption
    unpaid_income: Decimal = ZERO  # a money fund's, paid with this redemption and part of `amount`; negative: a loss

    @property
    def issues_shares(self) -> bool:
        return self.type in ("subscribe", "switch_in", "reinvest", "class_in")


class KeptBack(Row, kw_only=True):
    """The shares of a class whose sales service fee is kept back for their holders, as the registrar counts them."""

    feed = "kept_back"
    reaches_nav = True
    key = ("fund", "share_class")
    standing = True

    fund: str
    share_class: str = field(name="class")
    shares: Decimal


class Opening(Row, kw_only=True):
    """One thing that the fund carries on the day it goes live. docs/valuation.md lists the items."""

    feed = "opening"
    reaches_nav = True
    key = ("fund", "item", "id", "date")

    fund: str
    item: str
    id: str = ""
    quantity: Decimal | None = None
    amount: Decimal | None = None
    name: str | None = None
    date: dt.date | None = None
    price: Decimal | None = None
    value: Decimal | None = None
    interest: Decimal | None = None
    rate: Decimal | None = None
    maturity: dt.date | None = None
    basis: int | None = None
    counterparty: str | None = None
    market: str | None = None
    callable: bool = False
    tags: tuple[str, ...] = ()
    security: str | None = None


class Statement(Row, kw_only=True):
    """The other party's result for one class."""

    feed = "statement"
    reaches_nav = True
    dated_by = "date"
    key = ("fund", "date", "share_class")

    fund: str
    date: dt.date
    share_class: str = field(name="class")
    net_assets: Decimal
    shares: Decimal
    nav: Decimal


class StatementLine(Row, kw_only=True):
    """One line of the other party's valuation table, named as in `CustodianClose.lines`."""

    feed = "statement_lines"
    reaches_nav = True
    dated_by = "date"
    key = ("fund", "date", "line")

    fund: str
    date: dt.date
    line: str
    amount: Decimal
    quantity: Decimal | None = None
    price: Decimal | None = None
