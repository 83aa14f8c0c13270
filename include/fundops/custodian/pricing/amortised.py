"""Amortised cost (摊余成本), by the effective interest method, in fixed-point integers."""

import datetime as dt
from itertools import takewhile

from fundops.custodian import deliveries, taxes
from fundops.custodian.account import Account
from fundops.custodian.carried import Delivery
from fundops.custodian.lookups import DAY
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
    kept, since = account.kept, account.since
    for bond in deliveries.bonds(account) if account.day.terms.valuation.method == "amortised_cost" else ():
        if not applies(account, bond):
            continue
        name = bond.security
        deliveries.take_early(account, name)
        in_all = account.book_values.get(name, 0) + kept.undelivered.get(name, 0)
        value = in_all - sum(delivery.amount for delivery in deliveries.of(account, name))
        flows = _flows(account, bond, deliveries.settled(account, name), since + DAY, since)
        if name not in kept.discounts or _value(flows, kept.discounts[name]) != value:
            kept.discounts[name] = _solve(flows, value)


def deliver(account: Account, bond: Security, until: dt.date) -> None:
    """The trades that settle by that day join the quantity that earns."""
    name, discounts = bond.security, account.kept.discounts
    waiting = deliveries.of(account, name)
    while waiting and waiting[0].settles <= until:
        if applies(account, bond):
            quantity, factor = deliveries.settled(account, name), discounts.get(name, WHOLE)
            discounts[name] = _joined(account, bond, quantity, factor, waiting[0], waiting[0].amount)
        del waiting[0]


def value_sale(account: Account, bond: Security, sale: Delivery) -> None:
    """Sets what a sale, which is among the deliveries, will take out on its settle date."""
    name = bond.security
    sale.quantity += deliveries.take_early(account, name)
    quantity, factor = deliveries.settled(account, name), account.kept.discounts.get(name, WHOLE)
    for earlier in takewhile(lambda delivery: delivery is not sale, deliveries.of(account, name)):
        factor = _joined(account, bond, quantity, factor, earlier, earlier.amount - _paid_first(account, bond, earlier))
        quantity += earlier.quantity
    sale.amount = _value(_flows(account, bond, sale.quantity, *_days_of(account, sale)), factor)
    sale.amount += _paid_first(account, bond, sale)


def paid_with(account: Account, bond: Security, delivery: Delivery, payment: coupons.Payment) -> int:
    """The part of a payment that goes with an unsettled trade. An interbank coupon stays with whoever has settled."""
    kept = 0 if bond.security.endswith(".IB") else taxes.kept_of_interest(account, bond)
    return worth(delivery.quantity, payment.coupon, kept) + worth(delivery.quantity, payment.principal)


def close(account: Account) -> None:
    """Sets `book_values` to each holding's amortised cost at today's close, and `undelivered` to what is besides."""
    if account.day.terms.valuation.method != "amortised_cost":
        return
    kept, today = account.kept, account.day.date
    discounts: dict[str, int] = {}
    account.book_values = {}
    for bond in (bond for bond in deliveries.bonds(account) if applies(account, bond)):
        name = bond.security
        deliveries.take_early(account, name)
        quantity, traded = deliveries.settled(account, name), sum(due.amount for due in deliveries.of(account, name))
        flows, value = _flows(account, bond, quantity, today + DAY, today), 0
        if quantity and name in kept.discounts:
            value = _value(flows, discounts.setdefault(name, kept.discounts[name]))
        elif quantity:  # taken on at the opening, or received in exchange
            value = account.held[name].cost - traded
            discounts[name] = _solve(flows, value)
        earning, purchases = deliveries.in_holding(account, name)
        in_holding = sum(nearest(delivery.amount * part, delivery.quantity) for delivery, part in purchases)
        in_holding += nearest(value * earning, quantity) if earning else 0
        if name in account.held:
            account.book_values[name] = in_holding
        account.undelivered[name] = value + traded - in_holding
    kept.discounts = discounts


def _days_of(account: Account, delivery: Delivery) -> tuple[dt.date, dt.date]:
    """The day from which it counts, and the last day whose payments it does not get."""
    return max(delivery.settles, account.since + DAY), max(delivery.settles, account.since)


def _joined(account: Account, bond: Security, quantity: int, factor: int, delivery: Delivery, amount: int) -> int:
    """The factor once a delivery for that amount has joined a quantity at that factor."""
    days = _days_of(account, delivery)
    value, quantity = _value(_flows(account, bond, quantity, *days), factor) + amount, quantity + delivery.quantity
    if delivery.quantity < 0 and min(value, quantity) <= 0:
        return factor
    return _solve(_flows(account, bond, quantity, *days), value)


def _paid_first(account: Account, bond: Security, delivery: Delivery) -> int:
    """What goes with it of the payments that are not yet booked, and come before it settles."""
    after = account.paid_to.get(bond.security, account.since)
    due = coupons.payments(account.day.market, bond, after, delivery.settles)
    return sum(paid_with(account, bond, delivery, payment) for payment in due)


def _solve(flows: Flows, value: int) -> int:
    """The daily discount factor at which the flows have that value."""
    factor, target = WHOLE, value << BITS
    for _ in range(200):  # Newton's method; the present value rises with the factor
        slope = sum(days * amount * _power(factor, days - 1) for days, amount in flows)
        if slope <= 0 or target <= 0:
            break
        step = ((_present(flows, factor) - target) << BITS) // slope
        factor -= step
        if abs(step) < 1 << 16:
            break
    return factor


def _flows(account: Account, bond: Security, quantity: int, on: dt.date, after: dt.date) -> Flows:
    if not bond.maturity:
        raise hold(msg("bond-terms.custodian-maturity", security=bond.security), bond.security, bond)
    after_tax = taxes.kept_of_interest(account, bond)
    return [
        ((date - on).days, worth(quantity, coupon, after_tax) + worth(quantity, principal))
        for date, coupon, principal in coupons.payments(account.day.market, bond, after, bond.maturity)
    ]


def _value(flows: Flows, factor: int) -> int:
    return nearest(_present(flows, factor), WHOLE)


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
