"""What the second book carries from day to day, besides the holdings in its close. It is stored as JSON."""

import datetime as dt
from decimal import Decimal

from msgspec import Struct

from fundops.model.rows.market import Price


class Holding(Struct, array_like=True, gc=False):
    quantity: int = 0
    cost: int = 0


class Pending(Struct, array_like=True):
    """Cash due to the bank (positive) or from it. Until it moves, it is part of its line.

    It moves `lag` trading days after `date`. Each close counts them again, since the calendar may get a new year.
    """

    line: str
    amount: int
    date: dt.date
    lag: int = 0
    subject: str = ""
    dealt: dt.date | None = None  # a redemption's trade date, or the ex-date of the fund's own distribution
    market: str = ""  # whose days `lag` counts, if not Shanghai's


class Loan(Struct, array_like=True):
    """A deposit, repo or loan. Money borrowed has a negative principal."""

    deal: str
    type: str
    start: dt.date
    maturity: dt.date
    principal: int
    rate: Decimal
    basis: int
    fees: int = 0
    market: str | None = None  # whose days it ends on: "" for Shanghai's. Format 0001 did not say
    interest_from: dt.date | None = None  # the first day whose interest has not been paid, if not `start`


class Contracts(Struct, array_like=True):
    """The open lots of one future, and the price at which they were last settled."""

    long: int = 0
    short: int = 0
    price: Decimal = Decimal(0)
    initial: dict[str, int] | None = None  # what the `long` and the `short` lots were opened at. Not in format 0001


class FeeOwed(Struct, array_like=True):
    month: dt.date
    fee: str
    share_class: str
    amount: int


class Register(Struct, array_like=True):
    """One share class."""

    shares: int = 0
    net_assets: int = 0
    nav: Decimal = Decimal("1.0000")
    paid_out: Decimal = Decimal(0)  # per share, since the fund began
    incomes: list[Decimal] = []  # per 10,000 shares, on the last days
    follows: str | None = None


class Lot(Struct, array_like=True, gc=False):
    """Shares bought together, for dividend tax."""

    bought: dt.date
    quantity: int
    dividends: int = 0


class Units(Struct, array_like=True):
    """Units of a target money fund, and a day that matters to their income."""

    security: str
    date: dt.date
    quantity: int


class TakenOn(Struct, array_like=True):
    """The price that the opening agreed for a holding."""

    date: dt.date
    price: Decimal


class Delivery(Struct, array_like=True):
    """Bonds that are bought, or (negative) sold, and that start or stop earning on a later day."""

    settles: dt.date
    quantity: int
    amount: int  # at amortised cost: what they stand at until then


class Pocket(Struct):
    """A side pocket."""

    opened: dt.date
    held: dict[str, Holding]
    kept: "Carried"


class Carried(Struct, omit_defaults=True):
    balances: dict[str, int] = {}  # by line, or by a part of one
    classes: dict[str, Register] = {}
    pending: list[Pending] = []
    loans: list[Loan] = []
    fees: list[FeeOwed] = []
    futures: dict[str, Contracts] = {}
    discounts: dict[str, int] = {}  # by bond at amortised cost: its daily discount factor
    traded_units: list[Units] = []  # bought or (negative) sold on that day
    unearned_units: list[Units] = []  # earning on that day, whose income has not arrived
    lots: dict[str, list[Lot]] = {}
    gains: int = 0  # this year's, for VAT
    taken_on: dict[str, TakenOn] = {}
    old_prices: dict[str, Price | None] = {}  # by look-up, so that a long gap is searched only once
    pockets: list[Pocket] = []
    prepaid_rights: dict[str, int] = {}  # by stock: paid before the ex-date, and part of `other_assets`
    deliveries: dict[str, list[Delivery]] = {}  # by bond: purchases first within a day
    undelivered: dict[str, int] = {}  # by bond: what its deliveries add to `coupons`, besides the holding's worth
