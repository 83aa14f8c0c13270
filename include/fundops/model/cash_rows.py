"""Outside parties' statements, which the books are reconciled with."""

import datetime as dt
from decimal import Decimal

from msgspec import field

from fundops.model.rows import Row


class DepositoryHolding(Row, kw_only=True):
    feed = "holdings"
    dated_by = "date"
    key = ("fund", "date", "security")

    fund: str
    date: dt.date
    security: str
    quantity: Decimal


class BankBalance(Row, kw_only=True):
    feed = "bank"
    dated_by = "date"
    key = ("fund", "date")

    fund: str
    date: dt.date
    balance: Decimal


class RegisteredShares(Row, kw_only=True):
    """The registrar's total for a class. Balances sent by distributor add up."""

    feed = "register"
    dated_by = "date"
    key = ("fund", "date", "share_class", "distributor")

    fund: str
    date: dt.date
    share_class: str = field(name="class")
    shares: Decimal
    distributor: str = ""


class FuturesStatement(Row, kw_only=True):
    feed = "futures_account"
    dated_by = "date"
    key = ("fund", "date")

    fund: str
    date: dt.date
    equity: Decimal
    margin: Decimal | None = None
