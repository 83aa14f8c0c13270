"""Amortised cost (摊余成本), by the effective interest method, in fixed-point integers."""

import datetime as dt

from fundops.custodian import taxes
from fundops.custodian.account import Account
from fundops.custodian.lookups import DAY, held_of
from fundops.custodian.pricing import coupons
from fundops.custodian.pricing.quotes import agreed
from fundops.custodian.units import nearest, worth
from fundops.messages import msg
from fundops.model.decisions.books import MarkToMarket
from fundops.model.findings import hold
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS

BITS = 128
WHOLE = 1 << BITS  # a discount factor of 1
Flows = list[tuple[int, int]]  # days ahead, fen


def applies(account: Account, security: Security) -> bool:
    """Whether the security is carried at amortised cost today."""
    day = account.day
    return (
        day.terms.valuation.method == "amortised_cost"
        and security.type in BONDS
        and not coupons.in_default(security, day.date)
        and not agreed(account, security.security)
        and not any(day.date <= (decision.until or day.date) for decision in day.decided(MarkToMarket))
    )


def renew(account: Account) -> None:
    """Solves again where the factor no longer gives the last close: the cash flows or the method have changed."""
    solved, since = account.kept.discounts, account.since
    for bond in held_of(account, "bonds") if account.book_values else ():
        if not applies(account, bond):
            continue
        name = bond.security
        if name not in solved or _at_close(account, bond, since) != account.book_values[name]:
            solve(account, bond, since + DAY, since)


def solve(account: Account, bond: Security, on: dt.date, after: dt.date) -> None:
    """Sets the daily discount factor at which the cash due after one day is worth the book value on another."""
    flows, target = _flows(account, bond, on, after), account.book_values.get(bond.security, 0) << BITS
    factor = WHOLE
    for _ in range(200):  # Newton's method; the present value rises with the factor
        slope = sum(days * amount * _power(factor, days - 1) for days, amount in flows)
        if slope <= 0 or target <= 0:
            break
        step = ((_present(flows, factor) - target) << BITS) // slope
        factor -= step
        if abs(step) < 1 << 16:
            break
    account.kept.discounts[bond.security] = factor


def close(account: Account) -> None:
    """Sets `book_values` to each bond's amortised cost at today's close."""
    if account.day.terms.valuation.method != "amortised_cost":
        return
    today, bonds = account.day.date, [bond for bond in held_of(account, "bonds") if applies(account, bond)]
    account.book_values = {}
    for bond in bonds:
        if bond.security in account.kept.discounts:
            account.book_values[bond.security] = _at_close(account, bond, today)
        else:  # taken on at the opening, or received in exchange
            account.book_values[bond.security] = account.held[bond.security].cost
            solve(account, bond, today + DAY, today)
    account.kept.discounts = {name: account.kept.discounts[name] for name in account.book_values}


def _at_close(account: Account, bond: Security, day: dt.date) -> int:
    return nearest(_present(_flows(account, bond, day + DAY, day), account.kept.discounts[bond.security]), WHOLE)


def _flows(account: Account, bond: Security, on: dt.date, after: dt.date) -> Flows:
    if not bond.maturity:
        raise hold(msg("bond-terms.custodian-maturity", security=bond.security), bond.security, bond)
    quantity, after_tax = account.held[bond.security].quantity, taxes.kept_of_interest(account, bond)
    return [
        ((date - on).days, worth(quantity, coupon, after_tax) + worth(quantity, principal))
        for date, coupon, principal in coupons.payments(account.day.market, bond, after, bond.maturity)
    ]


def _present(flows: Flows, factor: int) -> int:
    return sum(amount * _power(factor, days) for days, amount in flows)


def _power(factor: int, days: int) -> int:
    if days < 0:
        factor, days = (WHOLE << BITS) // factor, -days
    result = WHOLE
    while days:
        if days & 1:
            result = result * factor >> BITS
        factor = factor * factor >> BITS
        days >>= 1
    return result
