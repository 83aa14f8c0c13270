"""Fees, yearly expenses and rebates: a rate on the previous close's value, for each calendar day."""

import datetime as dt
from calendar import isleap
from collections.abc import Iterator
from decimal import Decimal

from fundops.calendar import days_after
from fundops.model.close import Close
from fundops.model.decisions.books import FeeRebate, Liquidate
from fundops.model.inputs import FundDay
from fundops.review.proof.worksheet import ZERO, Worksheet, fen, total
from fundops.terms.dated import in_force
from fundops.terms.fees import WHOLE_FUND, Fee, fee_line, fees_of
from fundops.terms.parties import same_party


def explain(sheet: Worksheet) -> None:
    for name, _, amount in fees(sheet.day, sheet.previous):
        sheet.expect(fee_line(name), "fees", -amount)
    for amounts in sheet.day.terms.fees.expenses.values():
        yearly = ((date, in_force(amounts, date)) for date in _charged_days(sheet.day, sheet.previous))
        sheet.expect("accrued_expenses", "fees", -total(cost.amount / _year(date) for date, cost in yearly if cost))
    for payment in sheet.close.fee_payments:
        sheet.transfer(payment.amount, "bank", fee_line(payment.fee))
    _explain_rebates(sheet)


def _explain_rebates(sheet: Worksheet) -> None:
    decisions = sorted(sheet.day.decided(FeeRebate), key=lambda decision: decision.date)
    for position in sheet.previous.positions if decisions else ():
        for date in sheet.dates:
            rates = [one.rate for one in decisions if one.security == position.security and one.date <= date]
            sheet.expect("other_assets", "income", position.market_value * rates[-1] / _year(date) if rates else ZERO)


def fees(day: FundDay, previous: Close) -> Iterator[tuple[str, str, Decimal]]:
    """Each fee's name, who bears it, and its amount for the days of this close."""
    bases = {nav.share_class: nav.net_assets for nav in previous.classes}
    dates = _charged_days(day, previous)
    for fee in fees_of(day.terms).values():
        for bearer, rates in fee.rates.items():
            base = previous.net_assets - _own_funds(day, previous, fee) if bearer == WHOLE_FUND else bases.get(bearer)
            if base and base > 0:
                in_days = ((date, in_force(rates, date)) for date in dates)
                yield fee.name, bearer, total(fen(base * rate.rate / _year(date)) for date, rate in in_days if rate)


def _own_funds(day: FundDay, previous: Close, fee: Fee) -> Decimal:
    if not (fee.own_funds_of and day.terms.fees.exclude_own_funds):
        return ZERO
    securities, house = day.market.securities, getattr(day.terms, fee.own_funds_of)
    return total(
        position.market_value
        for position in previous.positions
        if (target := securities[position.security]).type == "fund"
        and same_party(getattr(target, fee.own_funds_of), house)
    )


def _charged_days(day: FundDay, previous: Close) -> list[dt.date]:
    end = min((decision.date for decision in day.decided(Liquidate)), default=dt.date.max)
    return [date for date in days_after(previous.date, day.date) if date < end]


def _year(date: dt.date) -> int:
    return 365 + isleap(date.year)
