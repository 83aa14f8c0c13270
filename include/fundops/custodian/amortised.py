"""Amortised cost (摊余成本), by the effective interest method, in fixed-point integers."""

import datetime as dt

from fundops.custodian.account import Account, stop
from fundops.custodian.coupons import DAY, FACE, coupon, coupon_dates
from fundops.custodian.units import nearest, worth
from fundops.model.market_rows import BONDS, Security

BITS = 128
WHOLE = 1 << BITS  # a discount factor of 1
Flows = list[tuple[int, int]]  # days ahead, fen


def is_amortised(account: Account, security: Security) -> bool:
    return account.day.terms.valuation.method == "amortised_cost" and security.type in BONDS


def fit(account: Account, bond: Security, value: int, on: dt.date, after: dt.date) -> None:
    """Sets the daily discount factor at which the cash due after one day is worth `value` on another."""
    flows = _flows(account, bond, on, after)
    factor = WHOLE
    for _ in range(200):  # Newton's method; the present value rises and is convex in the factor
        slope = sum(days * amount * _power(factor, days - 1) for days, amount in flows if days > 0)
        if not slope or value <= 0:
            break
        step = ((_present(flows, factor) - (value << BITS)) << BITS) // slope
        factor -= step
        if abs(step) < 1 << 16:
            break
    account.kept.discounts[bond.security] = factor


def book_value(account: Account, bond: Security, close: dt.date) -> int:
    """With interest, at that day's close."""
    flows = _flows(account, bond, close + DAY, close)
    return nearest(_present(flows, account.kept.discounts[bond.security]), WHOLE)


def _flows(account: Account, bond: Security, on: dt.date, after: dt.date) -> Flows:
    if not bond.maturity:
        message = f"{bond.security} is held at amortised cost but has no maturity"
        raise stop("bond-terms", message, "State it in securities.csv.", bond.security, bond)
    quantity = account.held[bond.security].quantity
    paid = [(date, worth(quantity, coupon(bond))) for date in coupon_dates(bond, after, bond.maturity)]
    return [(max((date - on).days, 0), amount) for date, amount in [*paid, (bond.maturity, worth(quantity, FACE))]]


def _present(flows: Flows, factor: int) -> int:
    return sum(amount * _power(factor, days) for days, amount in flows)


def _power(factor: int, days: int) -> int:
    result = WHOLE
    while days:
        if days & 1:
            result = result * factor >> BITS
        factor = factor * factor >> BITS
        days >>= 1
    return result
