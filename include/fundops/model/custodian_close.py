"""The custodian's book at one day's close, and the differences between it and the manager's."""

import datetime as dt
from decimal import Decimal
from typing import Literal, get_args

from msgspec import Raw, Struct

from fundops.messages import Text
from fundops.model.close import ClassNav

Grade = Literal["tail", "error", "report", "announce"]
GRADES: tuple[Grade, ...] = get_args(Grade)  # the mildest first


class CustodianHolding(Struct, array_like=True, gc=False):
    security: str
    quantity: Decimal
    price: Decimal
    market_value: Decimal
    interest: Decimal
    cost: Decimal = Decimal(0)


class CustodianPocket(Struct):
    opened: dt.date
    cash: Decimal  # in its account, or on the way
    quantities: dict[str, Decimal]


class CustodianDue(Struct, array_like=True):
    """A part of a line: cash that is due on a day, a deal's principal, or a fee that one class owes."""

    line: str
    subject: str  # the deal or the class, if it is one's
    date: dt.date | None
    amount: Decimal


class CustodianClose(Struct, kw_only=True, omit_defaults=True):
    """One fund's day in the second book.

    `lines` is the net assets besides holdings: assets positive, liabilities negative, zeros left out.

    Its names: bank, reserve, margin, futures_account, settlement, dividends, coupons, subscriptions, redemptions,
    deposits, reverse_repo, repo, management_fee, custody_fee, sales_service_fee, commission, taxes, accrued_expenses,
    distributions, other_assets, other_liabilities, credit_loss; and NAME_fee for each fee under `fees.other`.
    """

    fund: str
    date: dt.date
    classes: list[ClassNav]
    holdings: list[CustodianHolding]
    lines: dict[str, Decimal]
    # The day's change in net assets: gross_income, NAME_fee for each fee, subscriptions, redemptions and
    # distributions. They add up to it, so costs are negative.
    flows: dict[str, Decimal]
    carried: Raw = Raw(b"null")  # JSON that only the book itself reads
    pockets: list[CustodianPocket] = []
    # Format 0001 has none of these.
    total_assets: Decimal | None = None
    dues: list[CustodianDue] | None = None
    unrealised_apart: Decimal | None = None  # the unrealised profit that is in no holding, equalisation above all


class Break(Struct, omit_defaults=True):
    """One figure in which the manager's book differs from the second book, or from a statement."""

    share_class: str  # "" for a line of the whole fund
    line: str  # nav, a security, or a name in `CustodianClose.lines`
    manager: Decimal | None
    custodian: Decimal | None
    severity: Grade
    detail: Text = ""  # what differs: price, quantity...
    against: str = "custodian's book"  # or the file of the other party's statement
