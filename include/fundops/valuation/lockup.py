"""AMAC's liquidity discount (流动性折扣) for locked-up stock: the worth of an average-price Asian put."""

import datetime as dt
import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice, pairwise
from statistics import NormalDist, variance

from fundops.calendar import Calendar, days_after
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.reference_prices import adjust, without_third_currency
from fundops.model.rows.market import Price, Security
from fundops.valuation.numbers import ONE, ZERO, rounded
from fundops.valuation.quotes import actions_on, exchange_rate, traded_close

LEAST_RETURNS = 20
TRADING_DAYS_A_YEAR = 250
_LOOK_BACK = dt.timedelta(days=366)  # for a valuer's discount, so that a close does not read every day there is


def liquidity_discount(yearly_variance: float, years: float, dividend_yield: float) -> Decimal:
    """AMAC's formula: the discount as a fraction, to 6 decimals."""
    x = yearly_variance * years
    # The closed form cancels to noise as x nears zero, where its series is exact enough.
    square = x / 3 - x * x / 18 if x < 1e-4 else x + math.log(2 * (math.expm1(x) - x)) - 2 * math.log(math.expm1(x))
    half = math.sqrt(square) / 2
    return rounded(Decimal(math.exp(-dividend_yield * years) * (2 * NormalDist().cdf(half) - 1)), 6)


def discount(market: Market, calendar: Calendar, line: Security, listed: Security, end: dt.date) -> Decimal:
    """The valuer's last discount, or else the one that the listed share's history gives."""
    row = valuers_row(market, line)
    if row and row.discount is not None:
        if row.security != line.security and _lines_locked_up(market, listed, row.date) > 1:
            message = msg("lock-up.which-line", listed=listed.security, date=row.date, security=line.security)
            raise hold(message, line.security, row, "discount")
        if not 0 <= row.discount < 1:
            message = msg("lock-up.discount-range", security=line.security, discount=row.discount)
            raise hold(message, line.security, row, "discount")
        return row.discount
    wanted = max(LEAST_RETURNS, sum(map(calendar.is_trading, days_after(market.date, end))))
    own = _log_returns(market, listed, wanted)
    returns = list(own.values())
    if index := listed.index or line.index:
        missing = (change for date, change in _index_returns(market, index) if date not in own)
        returns += islice(missing, wanted - len(own))
    if len(returns) < LEAST_RETURNS:
        message = msg(
            "lock-up.few-returns",
            security=line.security,
            needed=LEAST_RETURNS,
            listed=listed.security,
            count=len(returns),
        )
        raise hold(message, line.security)
    years = (end - market.date).days / 365
    return liquidity_discount(variance(returns) * TRADING_DAYS_A_YEAR, years, float(line.dividend_yield or ZERO))


def valuers_row(market: Market, line: Security) -> Price | None:
    """The last row that gives a discount under the line's code or its listed share's. On one day, the line's wins."""

    def search() -> Price | None:
        found = None
        for code in (line.security, line.underlying or ""):
            rows = market.history(code, found.date if found else market.date - _LOOK_BACK)
            found = next((row for row in rows if row.discount is not None), found)
        return found

    return market.memo(("books.discount", line.security), search)


def _lines_locked_up(market: Market, listed: Security, date: dt.date) -> int:
    lines = (line for line in market.securities.values() if (line.type, line.underlying) == ("stock", listed.security))
    return sum(date < (line.lockup_end or date) for line in lines)


def _closes(market: Market, code: str) -> Iterator[tuple[dt.date, Decimal]]:
    return ((row.date, close) for row in market.history(code) if (close := traded_close(row)))


def _index_returns(market: Market, index: str) -> Iterator[tuple[dt.date, float]]:
    return ((date, math.log(close / before)) for (date, close), (_, before) in pairwise(_closes(market, index)))


def _log_returns(market: Market, listed: Security, count: int) -> dict[dt.date, float]:
    """The share's last daily returns by date, adjusted for its corporate actions."""
    closes = list(islice(_closes(market, listed.security), count + 1))
    actions = actions_on(market, listed, closes[-1][0]) if closes else ()
    actions = [without_third_currency(market, listed, action) for action in actions]
    fx, returns = (exchange_rate(market, listed) or (ONE,))[0], {}
    for (date, close), (before, reference) in pairwise(closes):
        for ex_date in sorted({action.ex_date for action in actions if before < action.ex_date <= date}):
            reference = adjust(reference, [action for action in actions if action.ex_date == ex_date], fx=fx)
        returns[date] = math.log(close / reference)
    return returns
