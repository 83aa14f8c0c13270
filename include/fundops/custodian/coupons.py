"""A bond's coupon dates, and the interest accrued between them."""

import datetime as dt
from calendar import isleap, monthrange
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from fundops.custodian.account import stop
from fundops.custodian.units import to_places
from fundops.model.market import Market
from fundops.model.market_rows import Security

DAY = dt.timedelta(days=1)
FACE = 100


def months_on(start: dt.date, months: int) -> dt.date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return dt.date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))


@lru_cache(maxsize=65536)
def _period(start: dt.date, frequency: int, day: dt.date) -> tuple[dt.date, dt.date]:
    step = 12 // frequency
    passed = ((day.year - start.year) * 12 + day.month - start.month) // step
    if months_on(start, passed * step) > day:
        passed -= 1
    return months_on(start, passed * step), months_on(start, (passed + 1) * step)


def period(bond: Security, day: dt.date) -> tuple[dt.date, dt.date]:
    """The coupon date on or before the day, and the one after it."""
    if not bond.interest_start or not bond.frequency or 12 % bond.frequency:
        message = f"{bond.security} has a coupon but no usable interest_start and frequency"
        raise stop("bond-terms", message, "State both in securities.csv.", bond.security, bond)
    return _period(bond.interest_start, bond.frequency, max(day, bond.interest_start))


def coupon(bond: Security) -> Fraction:
    """Per 100 of face."""
    return Fraction(bond.coupon_rate or 0) * FACE / (bond.frequency or 1)


def coupon_dates(bond: Security, after: dt.date, until: dt.date) -> list[dt.date]:
    dates: list[dt.date] = []
    until = min(until, bond.maturity or until)
    while bond.coupon_rate and (after := period(bond, after)[1]) <= until:
        dates.append(after)
    return dates


def accrued(market: Market, bond: Security, day: dt.date) -> Decimal:
    """Per 100 of face, at the close of that day."""
    row = market.prices(day).get(bond.security)
    if row and row.accrued is not None:
        return row.accrued
    if not bond.coupon_rate:
        rows = market.history(bond.security, (bond.interest_start or dt.date.min + DAY) - DAY)
        return next((row.accrued for row in rows if row.date <= day and row.accrued is not None), Decimal(0))
    first, last = period(bond, day)
    days = max((day - first).days + 1, 0)
    if bond.security.endswith(".IB"):
        return to_places(coupon(bond) * days / (last - first).days, 8)
    days -= sum(isleap(year) and first <= dt.date(year, 2, 29) <= day for year in {first.year, day.year})
    return to_places(Fraction(bond.coupon_rate) * FACE * days / 365, 8)
