"""The terms that the two books follow."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, field, structs

from fundops.terms.dated import Cited, Dated, Rate, Section, in_force
from fundops.terms.instruments import CONVERTIBLES
from fundops.terms.payments import BankAccount, Party, Time

Lag = Annotated[int, Meta(ge=0)]
# The expense accounts that can take a fee: 管理人报酬, 托管费, 销售服务费, 投资顾问费 and 其他费用.
FeeAccount = Literal["6403", "6404", "6406", "6408", "6605"]


class ShareClass(Section, kw_only=True, frozen=True):
    code: str  # the registrar's
    name: str = ""
    sales_service: tuple[Rate, ...] = ()
    keeps_back: Cited | None = None  # part of that fee is kept for its holders, and returned when they redeem


class Yearly(Dated, kw_only=True, frozen=True):
    """A fixed yearly expense."""

    amount: Decimal  # yuan a year


class OtherFee(Section, kw_only=True, frozen=True):
    """A fee besides management, custody and sales service, such as an index licence fee (指数使用费)."""

    title: Annotated[str, Meta(min_length=2)]  # in Chinese, as reports and valuation tables print it
    rates: Annotated[tuple[Rate, ...], Meta(min_length=1)]
    payee: Party | BankAccount
    classes: tuple[str, ...] = ()  # each bears it on its own net assets; (): the whole fund does
    account: FeeAccount = "6605"  # where the accounting manual puts every fee that has no account of its own


class Fees(Section, kw_only=True, frozen=True):
    """The `fees` section. `terms.fees` lists all of a fund's fees in one form."""

    management: tuple[Rate, ...]
    custody: tuple[Rate, ...]
    exclude_own_funds: bool = False  # a fund of funds pays no fee twice to its own manager or custodian
    paid: Literal["automatically", "when_reported"] = "automatically"
    pay_day: Annotated[int, Meta(ge=1, le=14)] = 3  # trading day of the next month, which may have no more than 14
    expenses: dict[str, tuple[Yearly, ...]] = field(default_factory=dict)  # audit and the like, spread over the year
    other: dict[str, OtherFee] = field(default_factory=dict)  # by name


class Decimals(Dated, kw_only=True, frozen=True):
    """A change in the number of the NAV's decimals."""

    nav_decimals: Annotated[int, Meta(ge=1)]


class Lags(Dated, kw_only=True, frozen=True):
    """New settlement lags, for what is dealt from that date. One that is left out stays as it was."""

    subscribe: Lag | None = None
    redeem: Lag | None = None
    switch_in: Lag | None = None
    switch_out: Lag | None = None


class Valuation(Cited, kw_only=True, frozen=True):
    method: Literal["fair_value", "amortised_cost"] = "fair_value"
    daily_income: bool = False  # a money fund: closes every calendar day and carries its income to shares
    bond_price: Literal["full", "clean"] = "full"
    lag: Lag = 0  # trading days that the fund waits for its prices
    nav_decimals: Annotated[int, Meta(ge=1)] = 4
    current_account: tuple[Rate, ...] = ()
    clearing_accounts: tuple[Rate, ...] = ()  # earned on the settlement reserve and margin deposits
    full_price_less: Literal["interest", "interest_after_tax"] = "interest_after_tax"  # leaves the clean part
    exchangeable_price: Literal["close", "valuer"] = "close"
    index: str | None = None  # stands in for a suspended stock that names no index of its own
    changes: tuple[Decimals, ...] = ()

    def decimals_on(self, day: dt.date) -> int:
        """The number of decimals of that day's NAV."""
        return (in_force(self.changes, day) or self).nav_decimals

    def takes_close(self, bond_type: str) -> bool:
        """Whether this type of bond stands at its exchange close before any valuer's price."""
        return bond_type in CONVERTIBLES and not (bond_type == "exchangeable" and self.exchangeable_price == "valuer")


class Settlement(Cited, kw_only=True, frozen=True):
    """Trading days from the investor's trade date to the cash."""

    subscribe: Lag = 2
    redeem: Lag = 3
    switch_in: Lag | None = None  # as a subscription
    switch_out: Lag | None = None  # as a redemption
    in_by: Time = ""
    out_by: Time = ""
    changes: tuple[Lags, ...] = ()

    def on(self, trade_date: dt.date) -> "Settlement":
        """The terms for what is dealt on that day."""
        terms = self
        for change in sorted((lags for lags in self.changes if lags.start <= trade_date), key=lambda lags: lags.start):
            stated = {kind: getattr(change, kind) for kind in ("subscribe", "redeem", "switch_in", "switch_out")}
            terms = structs.replace(terms, **{kind: lag for kind, lag in stated.items() if lag is not None})
        return terms

    def lag(self, kind: str) -> int:
        """The lag for a confirmation of type `subscribe`, `redeem`, `switch_in` or `switch_out`."""
        stated: int | None = getattr(self, kind)
        return stated if stated is not None else self.subscribe if kind == "switch_in" else self.redeem


class Distributions(Cited, kw_only=True, frozen=True):
    """The rules that a distribution of profit must meet."""

    most_a_year: int | None = None
    least_share: Decimal | None = None  # of distributable profit
    not_below_par: bool = False
    paid_within: int | None = None  # working days from the base date


Tool = Literal["extra_decimals", "deferred_payment", "swing_pricing", "side_pocket", "mandatory_fee", "fair_value"]
