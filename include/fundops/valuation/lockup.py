"""AMAC's liquidity discount (流动性折扣) for locked-up stock: the worth of an average-price Asian put."""

import datetime as dt
import math
from decimal import Decimal
from itertools import islice, pairwise
from statistics import NormalDist, variance

from fundops.calendar import Calendar, days_after
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.reference_prices import adjust
from fundops.model.rows.market import Security
from fundops.valuation.numbers import ZERO, rounded
from fundops.valuation.quotes import actions_on, traded_close

LEAST_RETURNS = 20
TRADING_DAYS_A_YEAR = 250


def liquidity_discount(yearly_variance: float, years: float, dividend_yield: float) -> Decimal:
    """AMAC's formula: the discount as a fraction, to 6 decimals."""
    x = yearly_variance * years
    # The closed form cancels to noise as x nears zero, where its series is exact enough.
    square = x / 3 - x * x / 18 if x < 1e-4 else x + math.log(2 * (math.expm1(x) - x)) - 2 * math.log(math.expm1(x))
    half = math.sqrt(square) / 2
    return rounded(Decimal(math.exp(-dividend_yield * years) * (2 * NormalDist().cdf(half) - 1)), 6)


def discount(market: Market, calendar: Calendar, line: Security, listed: Security, end: dt.date) -> Decimal:
    """The valuer's discount for the day, or else the one that the listed share's history gives."""
    row = market.prices(market.date).get(line.security)
    if row and row.discount is not None:
        if not 0 <= row.discount < 1:
            message = msg("lock-up.discount-range", security=line.security, discount=row.discount)
            raise hold(message, line.security, row, "discount")
        return row.discount
    wanted = max(LEAST_RETURNS, sum(map(calendar.is_trading, days_after(market.date, end))))
    returns = _log_returns(market, listed, wanted)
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


def _log_returns(market: Market, listed: Security, count: int) -> list[float]:
    traded = ((row.date, close) for row in market.history(listed.security) if (close := traded_close(row)))
    closes = list(islice(traded, count + 1))
    actions = actions_on(market, listed, closes[-1][0]) if closes else ()
    returns = []
    for (date, close), (before, reference) in pairwise(closes):
        for ex_date in sorted({action.ex_date for action in actions if before < action.ex_date <= date}):
            reference = adjust(reference, [action for action in actions if action.ex_date == ex_date])
        returns.append(math.log(close / reference))
    return returns
