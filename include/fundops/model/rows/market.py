"""Market-wide feeds. A security is `CODE.MARKET`; rates are fractions."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from fundops.model.rows import Row
from fundops.terms.instruments import FundType, SecurityType


class Security(Row, kw_only=True):
    feed = "securities"
    reaches_nav = True
    key = ("security",)
    standing = True

    security: str
    name: str
    type: SecurityType
    issuer: str | None = None
    currency: str | None = None
    outstanding: Decimal | None = None
    float_shares: Decimal | None = None
    rating: str | None = None
    rating_date: dt.date | None = None
    originator: str | None = None
    coupon_rate: Decimal | None = None
    frequency: int | None = None
    interest_start: dt.date | None = None
    maturity: dt.date | None = None
    multiplier: Decimal | None = None
    margin_rate: Decimal | None = None
    fund_type: FundType | None = None
    listing: Literal["otc", "etf", "lof", "closed"] | None = None
    manager: str | None = None
    custodian: str | None = None
    inception: dt.date | None = None
    net_assets: Decimal | None = None
    underlying: str | None = None
    lockup_end: dt.date | None = None
    tags: tuple[str, ...] = ()
    industry: str | None = None  # the CSRC section's letter, for the periodic reports
    list_date: dt.date | None = None
    next_reset: dt.date | None = None  # a floater's next coupon reset
    redemption_price: Decimal | None = None  # repaid per unit at maturity, if not the face; without the last coupon
    default_date: dt.date | None = None  # the bond earns and repays nothing from this day on
    index: str | None = None  # the industry index that stands in for a suspended stock
    dividend_yield: Decimal | None = None  # expected, for the lock-up discount
    management_rate: Decimal | None = None  # a target fund's own fees, a year
    custody_rate: Decimal | None = None
    sales_service_rate: Decimal | None = None


def is_dealt_at_nav(security: Security) -> bool:
    """Whether it is a fund that is subscribed with its own registrar, by amount."""
    listing = security.listing or ("otc" if security.security.endswith(".OF") else None)
    return security.type == "fund" and listing in ("otc", "lof")


class Schedule(Row, kw_only=True):
    """A bond's coupon rate from a date (a step-up, or a floater's fixing), or an instalment of principal due on it."""

    feed = "schedules"
    reaches_nav = True
    key = ("security", "date")
    standing = True

    security: str
    date: dt.date
    coupon_rate: Decimal | None = None
    repayment: Decimal | None = None  # yuan per unit of 100 original face


class Price(Row, kw_only=True):
    """A security's prices for one day. A blank or zero price means that there is none."""

    feed = "prices"
    reaches_nav = True
    dated_by = "date"
    key = ("security", "date")

    security: str
    date: dt.date
    close: Decimal | None = None
    pre_close: Decimal | None = None
    settle: Decimal | None = None
    clean_price: Decimal | None = None
    full_price: Decimal | None = None
    accrued: Decimal | None = None
    nav: Decimal | None = None
    income_per_10k: Decimal | None = None
    suspended: bool = False  # the source repeats the last close for a security that did not trade
    discount: Decimal | None = None  # a valuer's liquidity discount for a locked-up line, as a fraction
    payout: str | None = None  # a distribution that a NAV table shows (分红送配), in its own words. It books nothing


class Fx(Row, kw_only=True):
    """A currency's central parity."""

    feed = "fx"
    reaches_nav = True
    dated_by = "date"
    key = ("currency", "date")

    date: dt.date
    currency: str
    rate: Decimal  # yuan per unit


class CorporateAction(Row, kw_only=True):
    """`kind` is distribution, rights, split, merger or redemption. Cash is before tax."""

    feed = "corporate_actions"
    reaches_nav = True
    dated_by = "ex_date"
    key = ("security", "ex_date", "kind", "period")

    security: str
    ex_date: dt.date
    pay_date: dt.date | None = None
    cash_per_share: Decimal | None = None
    bonus_per_share: Decimal | None = None
    kind: str = "distribution"  # free text, so that an unknown kind reaches the books and holds the fund
    ratio: Decimal | None = None  # split, merger: new units for one old. rights: shares offered for one held
    price: Decimal | None = None  # rights: paid for each new share
    into: str | None = None  # merger: the security received
    currency: str | None = None  # of `cash_per_share`, if not the yuan
    period: dt.date | None = None  # the end of the reporting period that it is paid for (报告期)
