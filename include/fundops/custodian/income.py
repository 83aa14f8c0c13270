"""Coupons, principal and a money fund's daily income, on the holdings of the previous close."""

from fractions import Fraction

from fundops.calendar import days_after
from fundops.custodian import taxes
from fundops.custodian.account import Account
from fundops.custodian.carried import Holding, Units
from fundops.custodian.lookups import DAY, LATEST_ARRIVAL, held_of
from fundops.custodian.pricing import coupons
from fundops.custodian.pricing.quotes import par
from fundops.custodian.units import PER_FEN, times, worth

PER_10K = Fraction(1, 10000)


def bond_payments(account: Account) -> None:
    """Books the coupons and principal that fall due in this close."""
    market = account.day.market
    for bond in held_of(account, "bonds"):
        name, holding = bond.security, account.held[bond.security]
        for date, coupon, principal in coupons.payments(market, bond, account.since, account.day.date):
            if coupons.in_default(bond, date):
                break
            interest = worth(holding.quantity, coupon, taxes.kept_of_interest(account, bond))
            cash = interest + worth(holding.quantity, principal)
            account.expect("coupons", cash, date - DAY, 1, name)
            account.interest[name] -= interest
            if name in account.book_values:
                account.book_values[name] -= cash
            if date == bond.maturity:
                del account.held[name]
            elif principal:
                part = Fraction(principal) / Fraction(coupons.face(market, bond, date - DAY))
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
