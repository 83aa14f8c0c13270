"""A bond's own arithmetic, per unit: its face, its payments, and the interest accrued between them."""

import datetime as dt
from calendar import isleap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fundops.custodian.account import Account
from fundops.custodian.lookups import DAY, LATEST_ARRIVAL, latest, months_on
from fundops.custodian.taxes import kept_of_interest
from fundops.custodian.units import to_places
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.rows.market import Schedule, Security

ZERO = Decimal(0)
FACE = Decimal(100)


class Payment(NamedTuple):
    date: dt.date
    coupon: Fraction  # before tax
    principal: Decimal


def in_default(bond: Security, day: dt.date) -> bool:
    return bond.default_date is not None and bond.default_date <= day


def face(market: Market, bond: Security, day: dt.date) -> Decimal:
    """The face left per unit, after that day's repayment."""
    return FACE - sum(row.repayment or ZERO for row in _schedule(market, bond) if row.date <= day)


def accrued(account: Account, bond: Security, day: dt.date) -> Decimal:
    """The accrued interest per unit, before tax, at that day's close."""
    market = account.day.market
    row = market.prices(day).get(bond.security)
    if row and row.accrued:
        return row.accrued
    if not has_coupon(market, bond):
        return _last_accrued(account, bond, day)
    return _by_terms(market, bond, day)


def paid_by_buyer(market: Market, bond: Security, settles: dt.date) -> Decimal:
    """The interest per unit in an interbank trade. A coupon that is due on the settle date goes to the seller."""
    if settles >= (bond.maturity or dt.date.max) or _period(bond, settles)[0] == settles:
        return ZERO
    return _by_terms(market, bond, settles - DAY)


def _by_terms(market: Market, bond: Security, day: dt.date) -> Decimal:
    first, last = _period(bond, day)
    days = max((day - first).days + 1, 0)
    yearly = Fraction(face(market, bond, day) * _rate(market, bond, first, last))
    if bond.frequency and bond.security.endswith(".IB"):
        return to_places(yearly / bond.frequency * days / (last - first).days, 8)
    if bond.frequency:
        days -= sum(isleap(year) and first <= dt.date(year, 2, 29) <= day for year in {first.year, day.year})
    return to_places(yearly * days / 365, 8)


def _last_accrued(account: Account, bond: Security, day: dt.date) -> Decimal:
    """For a bond with no coupon: the last figure given, or if that is old, the last close's interest per unit."""
    rows = account.before.holdings if account.before else ()
    held = next((row for row in rows if row.security == bond.security), None)
    given = latest(account, bond.security, "accrued", until=day)
    if given and not (held and given[0] <= account.day.date - LATEST_ARRIVAL):
        return given[2]
    if held is None:
        return ZERO
    return to_places(Fraction(held.interest) / Fraction(held.quantity * kept_of_interest(account, bond)), 8)


def is_stated(market: Market, bond: Security) -> bool:
    """Whether the day's accrued interest follows from the market alone."""
    row = market.prices(market.date).get(bond.security)
    return has_coupon(market, bond) or bool(row and row.accrued)


def payments(market: Market, bond: Security, after: dt.date, until: dt.date) -> Sequence[Payment]:
    """The payments per unit after one date and up to another."""
    key = ("custodian payments", bond.security, after, until)
    return market.memo(key, lambda: _payments(market, bond, after, min(until, bond.maturity or until)))


def _payments(market: Market, bond: Security, after: dt.date, until: dt.date) -> list[Payment]:
    coupons: dict[dt.date, Fraction] = {}
    day = after
    while day < until and has_coupon(market, bond):
        first, last = _period(bond, day)
        day = min(last, bond.maturity or last)
        yearly = Fraction(face(market, bond, day - DAY) * _rate(market, bond, first, last))
        if not bond.frequency:
            coupons[day] = yearly * (last - first).days / 365
        elif (last - day).days > 1:
            coupons[day] = yearly / bond.frequency * (day - first).days / (last - first).days
        else:
            coupons[day] = yearly / bond.frequency
    principal = {row.date: row.repayment for row in _schedule(market, bond) if row.repayment}
    if bond.maturity:
        left = bond.redemption_price or face(market, bond, bond.maturity)
        principal[bond.maturity] = principal.get(bond.maturity, ZERO) + left
    return [
        Payment(date, coupons.get(date, Fraction(0)), principal.get(date, ZERO))
        for date in sorted(coupons | principal)
        if after < date <= until
    ]


def _schedule(market: Market, bond: Security) -> Sequence[Schedule]:
    def by_bond() -> Mapping[str, list[Schedule]]:
        schedules = defaultdict(list)
        for row in sorted(market.standing(Schedule), key=lambda row: row.date):
            schedules[row.security].append(row)
        return schedules

    return market.memo("custodian schedules", by_bond).get(bond.security, ())


def has_coupon(market: Market, bond: Security) -> bool:
    return bool(bond.coupon_rate) or any(row.coupon_rate for row in _schedule(market, bond))


def _rate(market: Market, bond: Security, first: dt.date, last: dt.date) -> Decimal:
    """A period's rate: the schedule's, or else the one in the bond's row on the period's last day."""
    for row in reversed(_schedule(market, bond)):
        if row.date <= first and row.coupon_rate is not None:
            return row.coupon_rate
    return market.as_stated_on(bond, min(last, bond.maturity or last) - DAY).coupon_rate or bond.coupon_rate or ZERO


def _period(bond: Security, day: dt.date) -> tuple[dt.date, dt.date]:
    """The coupon date on or before the day, and the one after it."""
    if bond.interest_start and bond.frequency == 0 and bond.maturity:
        return bond.interest_start, bond.maturity
    if not bond.interest_start or not bond.frequency or 12 % bond.frequency:
        raise hold(msg("bond-terms.custodian-coupon", security=bond.security), bond.security, bond)
    return _regular_period(bond.interest_start, 12 // bond.frequency, max(day, bond.interest_start))


@lru_cache(maxsize=65536)
def _regular_period(start: dt.date, months: int, day: dt.date) -> tuple[dt.date, dt.date]:
    passed = ((day.year - start.year) * 12 + day.month - start.month) // months
    if months_on(start, passed * months) > day:
        passed -= 1
    return months_on(start, passed * months), months_on(start, (passed + 1) * months)
