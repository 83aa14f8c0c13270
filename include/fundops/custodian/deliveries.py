"""Bond trades that have not settled. The holding has their quantity at once, and only what has settled earns."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from fundops.custodian.account import Account
from fundops.custodian.carried import Delivery, Holding
from fundops.custodian.lookups import fx, held_of
from fundops.custodian.pricing import coupons
from fundops.custodian.taxes import kept_of_interest
from fundops.custodian.units import fen, nearest, scaled, worth
from fundops.model.custodian_close import CustodianHolding
from fundops.model.rows.market import Security


def bonds(account: Account) -> list[Security]:
    """The bonds that are held, and those that are sold out and still to be delivered."""
    sold_out = sorted(account.kept.deliveries.keys() - account.held.keys())
    return [*held_of(account, "bonds"), *map(account.security, sold_out)]


def of(account: Account, name: str) -> list[Delivery]:
    return account.kept.deliveries.get(name, [])


def add(account: Account, name: str, delivery: Delivery) -> None:
    waiting = account.kept.deliveries.setdefault(name, [])
    waiting.append(delivery)
    waiting.sort(key=lambda delivery: (delivery.settles, delivery.quantity < 0))


def settled(account: Account, name: str) -> int:
    """The quantity that earns."""
    return account.held.get(name, Holding()).quantity - sum(delivery.quantity for delivery in of(account, name))


def take_early(account: Account, name: str) -> int:
    """Units that must leave before they have come are taken from the last purchases. Returns their quantity."""
    waiting, balance, short = of(account, name), settled(account, name), 0
    for quantity in (0, *(delivery.quantity for delivery in waiting)):
        balance += quantity
        short = max(short, -balance)
    left = short
    for delivery in reversed(waiting):
        if left and delivery.quantity > 0:
            part = min(left, delivery.quantity)
            delivery.amount -= nearest(delivery.amount * part, delivery.quantity)
            delivery.quantity -= part
            left -= part
    waiting[:] = [delivery for delivery in waiting if delivery.quantity]
    return short - left


def in_holding(account: Account, name: str) -> tuple[int, list[tuple[Delivery, int]]]:
    """The holding's units that earn, and the purchases that make up the rest, each with its part."""
    left, purchases = account.held.get(name, Holding()).quantity, []
    for delivery in of(account, name):
        if part := min(max(delivery.quantity, 0), left):
            purchases.append((delivery, part))
            left -= part
    return left, purchases


def interest_in_holding(account: Account, bond: Security) -> int:
    earning, purchases = in_holding(account, bond.security)
    bought = sum(interest_on(account, bond, part, delivery.settles) for delivery, part in purchases)
    return bought + interest_on(account, bond, earning)


def interest_in_all(account: Account, bond: Security) -> int:
    """The interest on what has settled, with what buyers and sellers pay for the rest."""
    traded = sum(interest_on(account, bond, due.quantity, due.settles) for due in of(account, bond.security))
    return traded + interest_on(account, bond, settled(account, bond.security))


def interest_on(account: Account, bond: Security, quantity: int, settles: dt.date | None = None) -> int:
    """After tax: today's interest, or what an interbank trade pays that settles on that date."""
    market, today = account.day.market, account.day.date
    if coupons.in_default(bond, today):
        return 0
    per_unit: Decimal
    if settles and bond.security.endswith(".IB") and coupons.has_coupon(market, bond):
        per_unit = coupons.paid_by_buyer(market, bond, settles)
    else:
        per_unit = coupons.accrued(account, bond, today)
    return worth(quantity, per_unit, kept_of_interest(account, bond), fx(market, bond))


def close(account: Account, holdings: Sequence[CustodianHolding]) -> None:
    """Sets what each bond's deliveries add besides its holding. At amortised cost that is known already."""
    kept, besides = account.kept, account.undelivered
    for name in kept.deliveries.keys() - besides.keys():
        bond, row = account.security(name), next((row for row in holdings if row.security == name), None)
        besides[name] = interest_in_all(account, bond) - (fen(row.interest) if row else 0)
        for due in kept.deliveries[name]:  # amortised cost would start again from here
            clean = nearest(fen(row.market_value) * due.quantity, scaled(row.quantity)) if row else None
            due.amount = worth(due.quantity, coupons.FACE) if clean is None else clean
            due.amount += interest_on(account, bond, due.quantity, due.settles)
    account.earned.update(besides)
    account.earned.subtract(kept.undelivered)
    kept.undelivered = {name: amount for name, amount in sorted(besides.items()) if amount}
