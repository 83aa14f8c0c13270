"""The last price that the market gave, adjusted for the ex-dates since."""

import datetime as dt
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import groupby

from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.reference_prices import adjust, foreign_currency, without_third_currency
from fundops.model.rows import Row
from fundops.model.rows.market import CorporateAction, Price, Security
from fundops.valuation.numbers import ONE

LATE = dt.timedelta(days=31)  # how far back a late price is looked for, so that a long suspension costs no more


def security_of(market: Market, code: str, row: Row | None = None, field: str = "security") -> Security:
    """The security with this code. Raises `Held`, naming the row, if it is unknown."""
    if security := market.securities.get(code):
        return security
    raise hold(msg("unknown-security.book", security=code), code, row, field if row else "")


def exchange_rate(market: Market, security: Security, until: dt.date | None = None) -> tuple[Decimal, dt.date] | None:
    """The central parity and its date; None for a security in yuan."""
    if (currency := foreign_currency(security)) is None:
        return None
    if fx := market.fx(currency, until):
        return fx.rate, fx.date
    raise hold(msg("no-fx.book", security=security.security, currency=currency), currency)


def last_row(
    market: Market, code: str, has: Callable[[Price], object], known: dt.date | None = None, *, further: bool = True
) -> Price | None:
    """The latest row that `has` a price. `known` is the date of the one used yesterday."""
    start = market.date - LATE
    row = next(filter(has, market.history(code, start)), None)
    if row is None and known is not None and (row := market.prices(known).get(code)) and not has(row):
        row = None
    if row is None and further:
        row = next(filter(has, market.history(code)), None)
    return row


def traded_close(row: Price) -> Decimal | None:
    """The row's close, unless it only repeats that of a suspended security."""
    return None if row.suspended else row.close


def actions_on(market: Market, security: Security, after: dt.date) -> Sequence[CorporateAction]:
    """The security's actions, oldest first. A restricted line also gets those of its listed share that it lacks."""
    actions = market.actions(after)
    of_line = actions.get(security.security, ())
    if security.type != "stock" or not security.underlying or security.underlying not in actions:
        return of_line
    stated = {(action.ex_date, action.kind) for action in of_line}
    shared = [action for action in actions[security.underlying] if (action.ex_date, action.kind) not in stated]
    return sorted([*of_line, *shared], key=lambda action: action.ex_date)


def carry(market: Market, security: Security, price: Decimal, since: dt.date, fx: Decimal = ONE) -> Decimal:
    """A price of the date `since`, adjusted for every ex-date after it."""
    if since < market.date:
        since_then = (
            without_third_currency(market, security, action) for action in actions_on(market, security, since)
        )
        for _, actions in groupby(since_then, key=lambda action: action.ex_date):
            price = adjust(price, actions, 4 if security.type == "fund" else 2, fx)
    return price
