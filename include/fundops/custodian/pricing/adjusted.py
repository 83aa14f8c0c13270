"""An old price adjusted for later ex-dates, and the lock-up discount, whose returns are adjusted in the same way."""

import datetime as dt
from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import count, islice, pairwise

from fundops.calendar import days_after
from fundops.custodian.account import Account
from fundops.custodian.lookups import events, figure, fx, listed_share
from fundops.custodian.units import to_places
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.rows.market import CorporateAction, Security

FEWEST_RETURNS = 20
TRADING_DAYS = 250
DISCOUNT_STANDS = dt.timedelta(days=366)
ROOT_OF_TWO_PI = Decimal("2.50662827463100050241576528481104525300698674060994")


def cash_in_yuan(market: Market, action: CorporateAction) -> Decimal:
    """The action's cash for one share. Raises `Held` if its currency had no rate by the ex-date."""
    if not action.cash_per_share or action.currency in (None, "CNY", "RMB"):
        return action.cash_per_share or Decimal(0)
    if parity := market.fx(str(action.currency), action.ex_date):
        return action.cash_per_share * parity.rate
    raise hold(msg("no-fx.custodian", currency=action.currency), action.security, action, "currency")


def _cash_as_quoted(market: Market, security: Security, action: CorporateAction) -> Fraction:
    """The action's cash for one share, in the currency of the security's price."""
    if action.currency == (security.currency or ("HKD" if security.security.endswith(".HK") else "CNY")):
        return Fraction(action.cash_per_share or 0)
    return Fraction(cash_in_yuan(market, action)) / Fraction(fx(market, security))


def ex_rights(
    market: Market, security: Security, price: Decimal, ex_dates: Iterable[Sequence[CorporateAction]]
) -> Decimal:
    """The price adjusted for the actions of each ex-date in turn."""
    places = 4 if security.type == "fund" else 2
    for actions in ex_dates:
        kinds = {action.kind: action for action in actions}
        value, shares = Fraction(price), Fraction(1)
        if paid := kinds.get("distribution"):
            value -= _cash_as_quoted(market, security, paid)
            shares += Fraction(paid.bonus_per_share or 0)
        if rights := kinds.get("rights"):
            value += Fraction(rights.price or 0) * Fraction(rights.ratio or 0)
            shares += Fraction(rights.ratio or 0)
        if paid or rights:
            price = to_places(value / shares, places)
        if (split := kinds.get("split")) and split.ratio:
            price = to_places(Fraction(price) / Fraction(split.ratio), places)
    return price


def lockup_discount(account: Account, line: Security, share: Security, end: dt.date) -> Decimal:
    """The valuer's discount, or else the price of an average-strike put, as in AMAC's guideline."""
    market, calendar = account.day.market, account.day.calendar

    def worked_out() -> Decimal:
        if (given := _valuers_discount(market, line, share)) is not None:
            return given
        wanted = max(sum(map(calendar.is_trading, days_after(market.date, end))), FEWEST_RETURNS)
        with localcontext(prec=50):
            years = Decimal((end - market.date).days) / 365
            x = TRADING_DAYS * _variance(_returns(market, line, share, wanted)) * years
            if not x:
                return Decimal(0)
            w = (x + (2 * (x.exp() - x - 1)).ln() - 2 * (x.exp() - 1).ln()).sqrt()
            return to_places((-(line.dividend_yield or 0) * years).exp() * _normal_within(w / 2), 6)

    return market.memo(("custodian discount", line.security), worked_out)


def _valuers_discount(market: Market, line: Security, share: Security) -> Decimal | None:
    """The last one given, under the line's code or else the listed share's."""
    after = market.date - DISCOUNT_STANDS
    own = next((row for row in market.history(line.security, after) if row.discount is not None), None)
    later = market.history(share.security, own.date if own else after)
    row = next((row for row in later if row.discount is not None), own)
    if row and row is not own:
        lines = (other for other in market.securities.values() if listed_share(other) == share.security)
        if any(other is not line and other.lockup_end and other.lockup_end > row.date for other in lines):
            message = msg("lock-up.which-line", listed=share.security, date=row.date, security=line.security)
            raise hold(message, line.security, row, "discount")
    return row.discount if row else None


def _returns(market: Market, line: Security, share: Security, wanted: int) -> list[Decimal]:
    """The share's last log returns. If it has too few, its index's on the latest days on which it has none."""
    closes = _closes(market, share.security, wanted + 1)
    ex_dates = events(market, share, closes[-1][0]) if closes else []
    by_date = {}
    for (date, close), (start, earlier) in pairwise(closes):
        between = [actions for actions in ex_dates if start < actions[0].ex_date <= date]
        by_date[date] = (close / ex_rights(market, share, earlier, between)).ln()
    if len(by_date) < wanted and (index := share.index or line.index):
        for (date, level), (_, earlier) in pairwise(_closes(market, index, wanted + 1)):
            if len(by_date) < wanted:
                by_date.setdefault(date, (level / earlier).ln())
    if len(by_date) < FEWEST_RETURNS:
        raise hold(msg("lock-up.custodian", share=share.security, security=line.security), line.security)
    return list(by_date.values())


def _closes(market: Market, name: str, most: int) -> list[tuple[dt.date, Decimal]]:
    return list(islice(((row.date, close) for row in market.history(name) if (close := figure(row, "close"))), most))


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
