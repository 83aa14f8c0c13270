"""Fees and yearly expenses: each calendar day's accrual, and the month's payment."""

import datetime as dt
from calendar import isleap
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter

from fundops.calendar import days_after
from fundops.custodian.account import Account
from fundops.custodian.carried import FeeOwed
from fundops.custodian.lookups import DAY
from fundops.custodian.units import fen, nearest, scaled, times, yuan
from fundops.messages import msg
from fundops.model.decisions.books import FeeRebate, Liquidate
from fundops.model.findings import hold
from fundops.model.rows.fund import CashMovement, KeptBack
from fundops.terms.dated import Rate, in_force
from fundops.terms.fees import SALES_SERVICE, WHOLE_FUND, Fee, fee_line, fee_order, fees_of
from fundops.terms.parties import same_party


def accrue(account: Account) -> None:
    """Accrues fees, yearly expenses and rebates. Call it before anything changes the classes' published figures."""
    terms = account.day.terms
    end = min((decision.date - DAY for decision in account.day.decided(Liquidate)), default=account.day.date)
    dates = list(days_after(account.since, end))
    for fee in fees_of(terms).values():
        _accrue_for_fund(account, fee, dates)
        _accrue_for_classes(account, fee, dates)
    for amounts in terms.fees.expenses.values():
        for date in dates:
            if yearly := in_force(amounts, date):
                nth, amount = date.timetuple().tm_yday, fen(yearly.amount)
                so_far = [nearest(amount * days, 365 + isleap(date.year)) for days in (nth - 1, nth)]
                account.add("accrued_expenses", so_far[0] - so_far[1])
    _earn_rebates(account)


def _earn_rebates(account: Account) -> None:
    """A target fund returns a fee on what it was worth at the previous close."""
    rates: dict[str, list[Rate]] = {}
    for decision in account.day.decided(FeeRebate):
        others = [rate for rate in rates.get(decision.security, ()) if rate.start != decision.date]
        rates[decision.security] = [*others, Rate(start=decision.date, rate=decision.rate)]
    for row in account.before.holdings if rates and account.before else ():
        dated = sorted(rates.get(row.security, ()), key=attrgetter("start"))
        earned = _daily(dated, fen(row.market_value), list(days_after(account.since, account.day.date)))
        account.add("other_assets", sum(amount for _, amount in earned))


def _accrue_for_fund(account: Account, fee: Fee, dates: Sequence[dt.date]) -> None:
    base = account.opened_with - _own_funds(account, fee.own_funds_of)
    for date, amount in _daily(fee.rates.get(WHOLE_FUND, ()), base, dates):
        owe(account, date, fee.name, WHOLE_FUND, amount)
        account.flows[fee_line(fee.name)] -= amount


def _accrue_for_classes(account: Account, fee: Fee, dates: Sequence[dt.date]) -> None:
    counted = {row.share_class: scaled(row.shares) for row in account.day.of(KeptBack)}
    for letter, register in account.kept.classes.items():
        keeps_back = fee.name == SALES_SERVICE and account.day.terms.classes[letter].keeps_back
        returned = min(counted.get(letter, 0), register.shares) if keeps_back else 0
        for date, amount in _daily(fee.rates.get(letter, ()), register.net_assets, dates):
            kept_back = nearest(amount * returned, register.shares) if returned else 0
            account.add("kept_back", -kept_back)
            owe(account, date, fee.name, letter, amount - kept_back)
            account.own_fees[letter] += amount
            account.flows[fee_line(fee.name)] -= amount


def _daily(rates: Sequence[Rate], base: int, dates: Sequence[dt.date]) -> Iterator[tuple[dt.date, int]]:
    for date in dates:
        if base > 0 and (rate := in_force(rates, date)):
            yield date, times(base, rate.rate, over=365 + isleap(date.year))


def _own_funds(account: Account, role: str | None) -> int:
    terms, securities = account.day.terms, account.day.market.securities
    if not (role and terms.fees.exclude_own_funds and account.before):
        return 0
    return sum(
        fen(row.market_value)
        for row in account.before.holdings
        if (target := securities.get(row.security))
        and target.type == "fund"
        and same_party(getattr(target, role), getattr(terms, role))
    )


def owe(account: Account, date: dt.date, fee: str, share_class: str, amount: int) -> None:
    """Adds to what is owed for a fee in the month of `date`."""
    month = date.replace(day=1)
    for owed in account.kept.fees:
        if (owed.month, owed.fee, owed.share_class) == (month, fee, share_class):
            owed.amount += amount
            return
    account.kept.fees.append(FeeOwed(month, fee, share_class, amount))


def pay(account: Account) -> None:
    """Pays fees: as reported, as an earlier version of this day paid them, or on the pay day."""
    day = account.day
    last_month = day.date.replace(day=1) - DAY
    if day.terms.fees.paid == "when_reported":
        for movement in day.of(CashMovement):
            if movement.type == "fee_payment":
                _pay_reported(account, movement)
    elif day.fees_paid:  # that cash has left; what it misses or exceeds goes with the next payment
        for (fee, share_class), amount in day.fees_paid.items():
            owe(account, last_month, fee, share_class, -fen(amount))
            account.add("bank", -fen(amount))
    elif account.since < account.trading_day(last_month, day.terms.fees.pay_day) <= day.date:
        past = [owed for owed in account.kept.fees if owed.month <= last_month]
        totals: Counter[tuple[str, str]] = Counter()
        for owed in past:
            totals[owed.fee, owed.share_class] += owed.amount
        for owed in past:
            if totals[owed.fee, owed.share_class] >= 0:  # an overpayment waits until later months have used it up
                account.add("bank", -owed.amount)
                owed.amount = 0
    account.kept.fees = [owed for owed in account.kept.fees if owed.amount]


def _pay_reported(account: Account, movement: CashMovement) -> None:
    fee, _, share_class = (movement.subject or "").partition(":")
    left = fen(movement.amount)
    account.add("bank", -left)
    for owed in sorted(account.kept.fees, key=lambda owed: (owed.month, fee_order(owed.fee), owed.share_class)):
        if fee in ("", owed.fee) and share_class in ("", owed.share_class):
            part = min(left, max(owed.amount, 0))
            owed.amount -= part
            left -= part
    if left:
        raise hold(msg("fee-payment.custodian", ref=movement.ref, excess=yuan(left)), movement.ref, movement)
