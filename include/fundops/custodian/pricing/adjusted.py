"""An old price adjusted for later ex-dates, and the lock-up discount, whose returns are adjusted in the same way."""

import datetime as dt
from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import count, islice, pairwise

from fundops.calendar import days_after
from fundops.custodian.account import Account
from fundops.custodian.lookups import events, figure, fx
from fundops.custodian.units import to_places
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.rows.market import CorporateAction, Security

FEWEST_RETURNS = 20
TRADING_DAYS = 250
ROOT_OF_TWO_PI = Decimal("2.50662827463100050241576528481104525300698674060994")


def ex_rights(
    market: Market, security: Security, price: Decimal, ex_dates: Iterable[Sequence[CorporateAction]]
) -> Decimal:
    """The price adjusted for the actions of each ex-date in turn."""
    places = 4 if security.type == "fund" else 2
    for actions in ex_dates:
        kinds = {action.kind: action for action in actions}
        value, shares = Fraction(price), Fraction(1)
        if paid := kinds.get("distribution"):
            value -= Fraction(paid.cash_per_share or 0) / Fraction(fx(market, security))
            shares += Fraction(paid.bonus_per_share or 0)
        if rights := kinds.get("rights"):
            value += Fraction(rights.price or 0) * Fraction(rights.ratio or 0) / Fraction(fx(market, security))
            shares += Fraction(rights.ratio or 0)
        if paid or rights:
            price = to_places(value / shares, places)
        if (split := kinds.get("split")) and split.ratio:
            price = to_places(Fraction(price) / Fraction(split.ratio), places)
    return price


def lockup_discount(account: Account, line: Security, share: Security, end: dt.date) -> Decimal:
    """The valuer's discount, or else the price of an average-strike put, as in AMAC's guideline."""
    market, calendar = account.day.market, account.day.calendar
    given = market.prices(market.date).get(line.security)
    if given and given.discount is not None:
        return given.discount

    def modelled() -> Decimal:
        wanted = max(sum(map(calendar.is_trading, days_after(market.date, end))), FEWEST_RETURNS)
        with localcontext(prec=50):
            years = Decimal((end - market.date).days) / 365
            x = TRADING_DAYS * _variance(_returns(market, line, share, wanted)) * years
            if not x:
                return Decimal(0)
            w = (x + (2 * (x.exp() - x - 1)).ln() - 2 * (x.exp() - 1).ln()).sqrt()
            return to_places((-(line.dividend_yield or 0) * years).exp() * _normal_within(w / 2), 6)

    return market.memo(("custodian discount", line.security), modelled)


def _returns(market: Market, line: Security, share: Security, wanted: int) -> list[Decimal]:
    quoted = ((row.date, close) for row in market.history(share.security) if (close := figure(row, "close")))
    closes = list(islice(quoted, wanted + 1))
    if len(closes) <= FEWEST_RETURNS:
        raise hold(msg("lock-up.custodian", share=share.security, security=line.security), line.security)
    ex_dates = events(market, share, closes[-1][0])
    return [
        (
            close
            / ex_rights(market, share, earlier, [actions for actions in ex_dates if start < actions[0].ex_date <= date])
        ).ln()
        for (date, close), (start, earlier) in pairwise(closes)
    ]


def _variance(returns: Sequence[Decimal]) -> Decimal:
    mean = sum(returns, Decimal(0)) / len(returns)
    return sum(((daily - mean) ** 2 for daily in returns), Decimal(0)) / (len(returns) - 1)


def _normal_within(z: Decimal) -> Decimal:
    """N(z) − N(−z), by its series."""
    term = total = z
    for odd in count(3, 2):
        term *= z * z / odd
        if total + term == total:
            break
        total += term
    return 2 * total * (-z * z / 2).exp() / ROOT_OF_TWO_PI
