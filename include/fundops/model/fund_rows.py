"""Feeds whose rows belong to one fund and reach its books."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import field

from fundops.model.rows import Row

ZERO = Decimal(0)


class Trade(Row, kw_only=True):
    feed = "trades"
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


class Deal(Row, kw_only=True):
    feed = "deals"
    dated_by = "date"
    key = ("fund", "deal_id")
    booked = True

    deal_id: str
    fund: str
    date: dt.date
    type: Literal["deposit", "reverse_repo", "repo"]
    counterparty: str
    principal: Decimal
    rate: Decimal
    maturity: dt.date
    basis: int | None = None
    market: str | None = None
    callable: bool = False
    tags: tuple[str, ...] = ()


class CashMovement(Row, kw_only=True):
    feed = "cash"
    dated_by = "date"
    key = ("fund", "ref")
    booked = True

    ref: str
    fund: str
    date: dt.date
    type: Literal[
        "income", "expense", "fee_payment", "to_futures", "from_futures", "to_reserve", "from_reserve", "to_margin",
        "from_margin",
    ]  # fmt: skip
    amount: Decimal


class Confirmation(Row, kw_only=True):
    feed = "confirmations"
    dated_by = "confirm_date"
    key = ("fund", "serial")
    booked = True

    serial: str
    fund: str
    share_class: str = field(name="class")
    trade_date: dt.date
    confirm_date: dt.date
    type: Literal["subscribe", "redeem", "switch_in", "switch_out"]
    shares: Decimal
    amount: Decimal
    fee_to_fund: Decimal = ZERO


class Opening(Row, kw_only=True):
    feed = "opening"
    key = ("fund", "item", "id")

    fund: str
    item: str
    id: str = ""
    quantity: Decimal | None = None
    amount: Decimal | None = None
    name: str | None = None


class Statement(Row, kw_only=True):
    """The other party's result for one class."""

    feed = "statement"
    dated_by = "date"
    key = ("fund", "date", "share_class")

    fund: str
    date: dt.date
    share_class: str = field(name="class")
    net_assets: Decimal
    shares: Decimal
    nav: Decimal


class StatementLine(Row, kw_only=True):
    """One line of the other party's valuation table, named as in `Tally.lines`."""

    feed = "statement_lines"
    dated_by = "date"
    key = ("fund", "date", "line")

    fund: str
    date: dt.date
    line: str
    amount: Decimal
    quantity: Decimal | None = None
    price: Decimal | None = None
