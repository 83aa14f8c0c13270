"""A security's recent quotes, as the checks compare them."""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from fundops.model.market import Market
from fundops.model.reference_prices import adjust, foreign_currency, without_third_currency
from fundops.model.rows.market import CorporateAction, Price, Security
from fundops.quality.rules import recheck
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES

RECENT = dt.timedelta(days=21)  # longer than any holiday; a check reads no further back on an ordinary day
_BOND_FIELDS = ("clean_price", "full_price", "close")


class Quote(NamedTuple):
    date: dt.date
    price: Decimal
    field: str = ""
    row: Price | None = None  # None: the books' own last value


def is_a_share(security: Security) -> bool:
    return security.type == "stock" and security.security.endswith((".SH", ".SZ", ".BJ"))


def fields_of(security: Security) -> tuple[str, ...]:
    """The columns that may price it, the usual one first."""
    if security.type in FUTURES:
        return ("settle",)
    if security.type in BONDS:
        return ("close", "clean_price", "full_price") if security.type in CONVERTIBLES else _BOND_FIELDS
    if security.type != "fund":
        return ("close",)
    if security.listing not in ("etf", "closed"):
        return ("nav",)
    return ("nav", "close") if security.fund_type == "money" else ("close",)


def quote_in(row: Price | None, security: Security) -> Quote | None:
    """The security's quote in this row, or None if the row has no usable price."""
    if row is None:
        return None
    if row.income_per_10k is not None and security.fund_type == "money":
        return Quote(row.date, Decimal(100 if security.listing == "etf" else 1), "income_per_10k", row)
    for field in fields_of(security):
        if (price := getattr(row, field)) and price > 0 and not (row.suspended and field == "close"):
            return Quote(row.date, price, field, row)
    return None


def quotes(market: Market, security: Security, after: dt.date = dt.date.min) -> Iterator[Quote]:
    """The security's quotes after that date, the newest first."""
    return filter(None, (quote_in(row, security) for row in market.history(security.security, after)))


def actions_between(market: Market, code: str, after: dt.date, until: dt.date) -> list[CorporateAction]:
    return [action for action in market.actions(after).get(code, ()) if action.ex_date <= until]


def ex_price(
    market: Market, security: Security, price: Decimal, actions: Sequence[CorporateAction], places: int = 2
) -> Decimal:
    """The price adjusted for the corporate actions.

    An action that breaks a rule is left out: it is reported elsewhere.
    """
    if not actions:
        return price
    fx = market.fx(currency) if (currency := foreign_currency(security)) else None
    valid = (without_third_currency(market, security, action) for action in actions if not recheck(action))
    for _, same_day in groupby(valid, lambda action: action.ex_date):
        price = adjust(price, same_day, places, fx.rate if fx else Decimal(1))
    return price
