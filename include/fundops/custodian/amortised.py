"""Amortised cost (摊余成本), by the effective interest method, in fixed-point integers."""

import datetime as dt
from collections.abc import Sequence
from hashlib import blake2b

from fundops.custodian import coupons, taxes
from fundops.custodian.account import Account, stop
from fundops.custodian.carried import Discount
from fundops.custodian.lookups import DAY, held_of
from fundops.custodian.quotes import agreed
from fundops.custodian.units import nearest, worth
from fundops.model.book_decisions import MarkToMarket
from fundops.model.market_rows import BONDS, Security

BITS = 128
WHOLE = 1 << BITS  # a discount factor of 1
Flows = list[tuple[int, int]]  # days ahead, fen


def applies(account: Account, security: Security) -> bool:
    day = account.day
    return (
        day.terms.valuation.method == "amortised_cost"
        and security.type in BONDS
        and not coupons.in_default(security, day.date)
        and not agreed(account, security.security)
        and not any(day.date <= (decision.until or day.date) for decision in day.decided(MarkToMarket))
    )


def renew(account: Account) -> None:
    """Solves again for each bond whose cash flows have changed, or that was at fair value."""
    for bond in held_of(account, "bonds") if account.book_values else ():
        solved = account.kept.discounts.get(bond.security)
        if applies(account, bond) and not (solved and solved.flows == _digest(account, bond, account.since)):
            solve(account, bond, account.day.date)


def solve(account: Account, bond: Security, on: dt.date) -> None:
    """Sets the daily discount factor at which the cash still to come is worth the bond's book value on that day."""
    flows, target = _flows(account, bond, on), account.book_values.get(bond.security, 0) << BITS
    factor = WHOLE
    for _ in range(200):  # Newton's method; the present value rises with the factor
        slope = sum(days * amount * _power(factor, days - 1) for days, amount in flows)
        if slope <= 0 or target <= 0:
            break
        step = ((_present(flows, factor) - target) << BITS) // slope
        factor -= step
        if abs(step) < 1 << 16:
            break
    account.kept.discounts[bond.security] = Discount(factor, "")


def close(account: Account) -> None:
    """Leaves `book_values` with what each bond at amortised cost stands at tonight."""
    solved, today = account.kept.discounts, account.day.date
    account.kept.discounts, account.book_values = {}, {}
    for bond in held_of(account, "bonds") if solved else ():
        if bond.security in solved and applies(account, bond):
            factor = solved[bond.security].factor
            account.kept.discounts[bond.security] = Discount(factor, _digest(account, bond, today))
            account.book_values[bond.security] = nearest(_present(_flows(account, bond, today + DAY), factor), WHOLE)


def _to_come(account: Account, bond: Security, after: dt.date) -> Sequence[coupons.Payment]:
    if not bond.maturity:
        message = f"{bond.security} is held at amortised cost but has no maturity"
        raise stop("bond-terms", message, "State it in securities.csv.", bond.security, bond)
    return coupons.payments(account.day.market, bond, after, bond.maturity)


def _digest(account: Account, bond: Security, after: dt.date) -> str:
    after_tax = taxes.kept_of_interest(account, bond).as_integer_ratio()
    flows = [
        (date.toordinal(), coupon.as_integer_ratio(), principal.as_integer_ratio(), after_tax if coupon else 0)
        for date, coupon, principal in _to_come(account, bond, after)
    ]
    return blake2b(str(flows).encode(), digest_size=6).hexdigest()


def _flows(account: Account, bond: Security, on: dt.date) -> Flows:
    quantity, after_tax = account.held[bond.security].quantity, taxes.kept_of_interest(account, bond)
    return [
        ((date - on).days, worth(quantity, coupon, after_tax) + worth(quantity, principal))
        for date, coupon, principal in _to_come(account, bond, account.day.date)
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
