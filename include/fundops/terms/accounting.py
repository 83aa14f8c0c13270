"""The terms that the two books follow."""

from decimal import Decimal
from typing import Literal

from msgspec import field

from fundops.terms.dated import Cited, Dated, Rate, Section


class ShareClass(Section, kw_only=True, frozen=True):
    code: str  # the registrar's
    name: str = ""
    sales_service: tuple[Rate, ...] = ()
    keeps_back: Cited | None = None  # part of that fee is kept for its holders, and returned when they redeem


class Yearly(Dated, kw_only=True, frozen=True):
    amount: Decimal  # yuan a year


class Fees(Section, kw_only=True, frozen=True):
    management: tuple[Rate, ...]
    custody: tuple[Rate, ...]
    exclude_own_funds: bool = False  # a fund of funds pays no fee twice to its own manager or custodian
    paid: Literal["automatically", "when_reported"] = "automatically"
    pay_day: int = 3  # trading day of the next month
    expenses: dict[str, tuple[Yearly, ...]] = field(default_factory=dict)  # audit and the like, spread over the year


class Valuation(Cited, kw_only=True, frozen=True):
    method: Literal["fair_value", "amortised_cost"] = "fair_value"
    daily_income: bool = False  # a money fund: closes every calendar day and carries its income to shares
    bond_price: Literal["full", "clean"] = "full"
    lag: int = 0  # trading days that the fund waits for its prices
    nav_decimals: int = 4
    current_account: tuple[Rate, ...] = ()
    clearing_accounts: tuple[Rate, ...] = ()  # earned on the settlement reserve and margin deposits
    full_price_less: Literal["interest", "interest_after_tax"] = "interest"  # what leaves a full price's clean part
    index: str | None = None  # stands in for a suspended stock that names no index of its own


class Settlement(Cited, kw_only=True, frozen=True):
    """Trading days from the investor's trade date to the cash."""

    subscribe: int = 2
    redeem: int = 3
    switch_in: int | None = None  # as a subscription
    switch_out: int | None = None  # as a redemption
    in_by: str = ""  # HH:MM
    out_by: str = ""


class Distributions(Cited, kw_only=True, frozen=True):
    most_a_year: int | None = None
    least_share: Decimal | None = None  # of distributable profit
    not_below_par: bool = False
    paid_within: int | None = None  # working days from the base date


Tool = Literal["extra_decimals", "deferred_payment", "swing_pricing", "side_pocket", "mandatory_fee", "fair_value"]
