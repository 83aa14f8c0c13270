"""Amortised cost (摊余成本) by the effective interest method, compounded daily."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from fundops.messages import msg
from fundops.model.findings import lacking
from fundops.valuation.bonds import Bond
from fundops.valuation.numbers import ONE, ZERO, fen, rounded

Flows = Sequence[tuple[dt.date, Decimal]]

DECIMALS = 22  # of the daily rate: far finer than a fen on any holding
TOLERANCE = ONE.scaleb(-DECIMALS)


def cash_flows(bond: Bond, quantity: Decimal, after_tax: Decimal, after: dt.date) -> Flows:
    """What the holding will be paid after that day, rounded as it will be paid."""
    if bond.security.maturity is None:
        raise lacking(bond.security, bond.security.security, "maturity", msg("need.amortised-cost"))
    return [
        (payment.date, payment.coupon_on(quantity, after_tax) + fen(quantity * payment.principal))
        for payment in bond.payments(after)
    ]


def present_value(flows: Flows, rate: Decimal, on: dt.date) -> Decimal:
    """The flows discounted to that day at a daily rate, to the fen."""
    return fen(sum((amount / (ONE + rate) ** (date - on).days for date, amount in flows), ZERO))


def daily_rate(flows: Flows, worth: Decimal, on: dt.date) -> Decimal | None:
    """The rate at which the flows are worth that much on that day, by Newton's method. None if there is none."""
    rate = ZERO
    for _ in range(60):
        discounted = [((date - on).days, amount / (ONE + rate) ** (date - on).days) for date, amount in flows]
        slope = sum(days * value for days, value in discounted) / (ONE + rate)
        if not slope:  # everything is paid on that very day
            return rate
        step = (sum(value for _, value in discounted) - worth) / slope
        rate += step
        if abs(rate) >= ONE:
            return None
        if abs(step) < TOLERANCE:
            return rounded(rate, DECIMALS)
    return None
