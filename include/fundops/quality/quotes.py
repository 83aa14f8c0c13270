"""A security's recent quotes, as the checks compare them."""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from fundops.model.market import Market
from fundops.model.market_rows import BONDS, FUTURES, CorporateAction, Price, Security

RECENT = dt.timedelta(days=21)  # longer than any holiday; a check reads no further back on an ordinary day
CONVERTIBLES = ("convertible", "exchangeable")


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
        return ("settle", "close")
    if security.type in BONDS:
        return ("close", "clean_price", "full_price") if security.type in CONVERTIBLES else _BOND_FIELDS
    if security.type == "fund":
        listed = security.listing in ("etf", "closed") or not (security.listing or security.security.endswith(".OF"))
        return ("close", "nav") if listed else ("nav",)
    return ("close",)


_BOND_FIELDS = ("clean_price", "full_price", "close")


def quote_in(row: Price | None, security: Security) -> Quote | None:
    if row is None:
        return None
    for field in fields_of(security):
        if (price := getattr(row, field)) and price > 0:
            return Quote(row.date, price, field, row)
    return None if row.income_per_10k is None else Quote(row.date, Decimal(1), "income_per_10k", row)


def quotes(market: Market, security: Security, after: dt.date = dt.date.min) -> Iterator[Quote]:
    """From the market's day backwards."""
    return filter(None, (quote_in(row, security) for row in market.history(security.security, after)))


def actions_between(market: Market, code: str, after: dt.date, until: dt.date) -> list[CorporateAction]:
    return [action for action in market.actions(after).get(code, ()) if action.ex_date <= until]


def ex_price(price: Decimal, actions: Sequence[CorporateAction]) -> Decimal:
    """What a price becomes through dividends and bonus shares alone."""
    for action in actions:
        shares = 1 + (action.bonus_per_share or 0)
        price = (price - (action.cash_per_share or 0)) / (shares if shares > 0 else 1)
    return price


def percent(ratio: Decimal) -> str:
    return f"{(ratio * 100).normalize():f}%"
