"""Management, custody and sales service fees: each calendar day's accrual, and the month's payment."""

import datetime as dt
from calendar import isleap
from collections import Counter
from collections.abc import Sequence

from fundops.calendar import days_after
from fundops.custodian.account import Account, FeeOwed
from fundops.custodian.coupons import DAY
from fundops.custodian.units import fen, times
from fundops.model.fund_rows import CashMovement
from fundops.terms.dated import Rate, in_force


def accrue(account: Account) -> Counter[str]:
    """Gives each class's own fees. Call it while the classes still stand as they were published."""
    terms, classes = account.day.terms, account.kept.classes
    whole = sum(register.net_assets for register in classes.values())
    _charge(account, "management", "", terms.fees.management, whole - _own_funds(account, "manager"))
    _charge(account, "custody", "", terms.fees.custody, whole - _own_funds(account, "custodian"))
    borne: Counter[str] = Counter()
    for name, share_class in terms.classes.items():
        if name in classes:
            borne[name] = _charge(account, "sales_service", name, share_class.sales_service, classes[name].net_assets)
    return borne


def _own_funds(account: Account, role: str) -> int:
    terms, securities = account.day.terms, account.day.market.securities
    if not terms.fees.exclude_own_funds or not account.before:
        return 0
    return sum(
        fen(row.market_value)
        for row in account.before.holdings
        if (target := securities.get(row.security))
        and target.type == "fund"
        and getattr(target, role) == getattr(terms, role)
    )


def _charge(account: Account, fee: str, share_class: str, rates: Sequence[Rate], base: int) -> int:
    total = 0
    for date in days_after(account.since, account.day.date):
        if base > 0 and (rate := in_force(rates, date)):
            amount = times(base, rate.rate, over=365 + isleap(date.year))
            owe(account, date.replace(day=1), fee, share_class, amount)
            total += amount
    account.flows[f"{fee}_fee"] -= total
    return total


def owe(account: Account, month: dt.date, fee: str, share_class: str, amount: int) -> None:
    for owed in account.kept.fees:
        if (owed.month, owed.fee, owed.share_class) == (month, fee, share_class):
            owed.amount += amount
            return
    account.kept.fees.append(FeeOwed(month, fee, share_class, amount))


def pay(account: Account) -> None:
    day, owed = account.day, account.kept.fees
    month = day.date.replace(day=1)
    past = [entry for entry in owed if entry.month < month]
    if day.terms.fees.paid == "when_reported":
        _pay_reported(account, sum(fen(row.amount) for row in day.of(CashMovement) if row.type == "fee_payment"))
    elif day.fees_paid is not None:
        for (fee, share_class), amount in day.fees_paid.items():
            owe(account, (month - DAY).replace(day=1), fee, share_class, -fen(amount))
            account.add("bank", -fen(amount))
    elif past and account.since < day.calendar.add_trading(month - DAY, day.terms.fees.pay_day) <= day.date:
        for entry in past:
            account.add("bank", -entry.amount)
            entry.amount = 0
    account.kept.fees = [entry for entry in owed if entry.amount]


def _pay_reported(account: Account, amount: int) -> None:
    account.add("bank", -amount)
    for entry in sorted(account.kept.fees, key=lambda entry: entry.month):
        part = min(amount, entry.amount)
        entry.amount -= part
        amount -= part
    account.add("other_assets", amount)
