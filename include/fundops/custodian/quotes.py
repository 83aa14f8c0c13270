"""Which price a security stands at. It depends on the market alone, so all funds share the work."""

import datetime as dt
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from msgspec import Struct

from fundops.custodian.account import stop
from fundops.custodian.coupons import accrued
from fundops.custodian.units import to_places
from fundops.model.market import Market
from fundops.model.market_rows import BONDS, FUTURES, Price, Security

ZERO, ONE = Decimal(0), Decimal(1)
TRADED_FULL = ("convertible", "exchangeable")


class Quote(Struct, frozen=True, gc=False):
    """All per unit."""

    price: Decimal
    fx: Decimal = ONE
    accrued: Decimal = ZERO
    contained: Decimal = ZERO  # the interest that is inside `price`


def quote(market: Market, security: Security, bond_price: str) -> Quote:
    name = security.security
    if security.type in BONDS:
        return _bond(market, security, bond_price)
    if security.type in FUTURES:
        return Quote(last(market, name, lambda row: row.settle)[1])
    if earns_daily(market, security):
        return Quote(ONE)
    if security.type == "fund" and at_nav(security):
        return Quote(_ex_rights(market, name, *last(market, name, lambda row: row.nav), places=4), fx(market, security))
    return Quote(_ex_rights(market, name, *last(market, name, _close), places=2), fx(market, security))


def at_nav(fund: Security) -> bool:
    return fund.listing in ("otc", "lof") if fund.listing else fund.security.endswith(".OF")


def earns_daily(market: Market, security: Security) -> bool:
    """A money fund that publishes its income instead of a NAV."""
    if security.fund_type != "money":
        return False
    rows = (row for row in market.history(security.security) if row.income_per_10k is not None or row.nav or row.close)
    latest = next(rows, None)
    return latest is not None and latest.income_per_10k is not None


def fx(market: Market, security: Security, day: dt.date | None = None) -> Decimal:
    currency = security.currency or ("HKD" if security.security.endswith(".HK") else "CNY")
    if currency == "CNY":
        return ONE
    if row := market.fx(currency, day):
        return row.rate
    raise stop("no-fx", f"{currency} has no exchange rate", "Supply it in fx.csv.", security.security)


def last(market: Market, name: str, pick: Callable[[Price], Decimal | None]) -> tuple[dt.date, Decimal]:
    for row in market.history(name):
        if price := pick(row):
            return row.date, price
    raise stop("no-price", f"{name} has never had a price", "Supply one, or decide a fair value.", name)


def _close(row: Price) -> Decimal | None:
    return None if row.suspended else row.close


def _ex_rights(market: Market, name: str, dated: dt.date, price: Decimal, places: int) -> Decimal:
    """An old price, less what has gone ex since."""
    for action in market.actions(dated).get(name, ()) if dated < market.date else ():
        left = Fraction(price - (action.cash_per_share or 0))
        price = to_places(left / (1 + Fraction(action.bonus_per_share or 0)), places)
    return price


def _bond(market: Market, bond: Security, bond_price: str) -> Quote:
    columns = ["full_price", "clean_price"] if bond_price == "full" else ["clean_price", "full_price"]
    columns.insert(0 if bond.type in TRADED_FULL else 2, "close")
    dated, price = last(market, bond.security, lambda row: next(filter(None, (getattr(row, c) for c in columns)), None))
    row = market.prices(dated)[bond.security]
    column = next(column for column in columns if getattr(row, column))
    is_full = column == "full_price" or (column == "close" and bond.type in TRADED_FULL)
    inside = accrued(market, bond, dated) if is_full else ZERO
    return Quote(price, fx(market, bond), accrued(market, bond, market.date), inside)
