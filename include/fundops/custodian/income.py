"""Coupons, principal and a money fund's daily income."""

import datetime as dt
from fractions import Fraction
from operator import attrgetter

from fundops.calendar import days_after
from fundops.custodian import deliveries, taxes
from fundops.custodian.account import Account
from fundops.custodian.carried import Holding, Units
from fundops.custodian.lookups import DAY, LATEST_ARRIVAL, held_of
from fundops.custodian.pricing import amortised, coupons
from fundops.custodian.pricing.quotes import par
from fundops.custodian.units import PER_FEN, times, worth
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Security

PER_10K = Fraction(1, 10000)


def bond_payments(account: Account) -> None:
    """Books each bond's coupons and principal, up to its first trade. The trades book the rest."""
    traded = {trade.security: trade.date for trade in sorted(account.day.of(Trade), key=attrgetter("date"))[::-1]}
    for bond in deliveries.bonds(account):
        pay_up_to(account, bond, traded.get(bond.security, account.day.date))


def pay_up_to(account: Account, bond: Security, until: dt.date) -> None:
    """Books the bond's payments and deliveries up to that day."""
    name = bond.security
    after = account.paid_to.get(name, account.since)
    for payment in coupons.payments(account.day.market, bond, after, until):
        if coupons.in_default(bond, payment.date):
            break
        amortised.deliver(account, bond, payment.date - DAY)
        _collect(account, bond, payment)
    account.paid_to[name] = max(after, until)
    amortised.deliver(account, bond, account.paid_to[name])


def _collect(account: Account, bond: Security, payment: coupons.Payment) -> None:
    name, (date, coupon, principal) = bond.security, payment
    holding = account.held.get(name, Holding())
    entitled = deliveries.settled(account, name) if name.endswith(".IB") else holding.quantity
    interest = worth(entitled, coupon, taxes.kept_of_interest(account, bond))
    account.expect("coupons", interest + worth(holding.quantity, principal), date - DAY, 1, name)
    account.interest[name] -= interest
    for delivery in deliveries.of(account, name):
        delivery.amount -= amortised.paid_with(account, bond, delivery, payment)
    if date == bond.maturity or not coupons.face(account.day.market, bond, date):
        account.held.pop(name, None)
        account.kept.deliveries.pop(name, None)
    elif principal:
        part = Fraction(principal) / Fraction(coupons.face(account.day.market, bond, date - DAY))
        holding.cost -= times(holding.cost, part)


def money_fund_income(account: Account) -> None:
    """Books each day's income as new units. A day with no figure is booked when the figure arrives."""
    kept, today = account.kept, account.day.date
    waiting, kept.unearned_units = kept.unearned_units, []
    for units in waiting:
        if units.date >= today - LATEST_ARRIVAL:
            _earn(account, units)
    names = {fund.security for fund in held_of(account, "money funds")} | {
        traded.security for traded in kept.traded_units
    }
    for name in sorted(names):
        if not par(account, account.security(name)):
            continue
        for date in days_after(account.since, today):
            unsettled = [traded for traded in kept.traded_units if traded.security == name]
            idle = sum(traded.quantity for traded in unsettled if date < account.trading_day(traded.date, 1))
            _earn(account, Units(name, date, account.held.get(name, Holding()).quantity - idle))
    kept.traded_units = [traded for traded in kept.traded_units if today < account.trading_day(traded.date, 1)]


def _earn(account: Account, units: Units) -> None:
    row = account.day.market.prices(units.date).get(units.security)
    if row and row.income_per_10k is not None:
        earned = worth(units.quantity, row.income_per_10k, PER_10K)  # in hundredths of a unit
        earned = max(earned, -account.held.get(units.security, Holding()).quantity // PER_FEN)
        unit_price = par(account, account.security(units.security)) or 1
        account.put_in(units.security, earned * PER_FEN, times(earned, unit_price))
    elif units.quantity:
        account.kept.unearned_units.append(units)
