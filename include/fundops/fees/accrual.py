"""The fund's fees and yearly expenses, for each calendar day."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal

from fundops.calendar import days_after
from fundops.messages import msg
from fundops.model.close import Close, FeeAccrual
from fundops.model.decisions.books import FeeRebate, Liquidate
from fundops.model.findings import hold
from fundops.model.inputs import FundDay
from fundops.terms.dated import in_force
from fundops.terms.fees import WHOLE_FUND, Fee, fees_of
from fundops.terms.parties import same_party
from fundops.valuation.numbers import ZERO, days_in_year, fen


def daily_fee(base: Decimal, rate: Decimal, date: dt.date) -> Decimal:
    """One calendar day's fee at a yearly rate."""
    return fen(base * rate / days_in_year(date))


def accruals(day: FundDay, previous: Close) -> list[FeeAccrual]:
    """One row for each calendar day of the close, each fee, and the fund or class that bears it."""
    bearers = [WHOLE_FUND, *(nav.share_class for nav in previous.classes)]
    charges = [
        (fee, letter, _base(day, previous, fee, letter))
        for fee in fees_of(day.terms).values()
        for letter in bearers
        if letter in fee.rates
    ]
    rows = []
    for date in _charged_days(day, previous):
        for fee, letter, base in charges:
            if rate := in_force(fee.rates[letter], date):
                rows.append(FeeAccrual(date, fee.name, letter, base, rate.rate, daily_fee(base, rate.rate, date)))
            elif fee.required:
                message = msg("no-fee-rate.book", fee=fee.name, date=date)
                raise hold(message, fee.name, remedy=msg("remedy.add-fee-rate", fee=fee.name, fund=day.fund))
    return rows


def expenses(day: FundDay, previous: Close) -> Iterator[tuple[str, Decimal]]:
    """Each yearly expense's part for the days of this close. A whole year's parts add up to the amount."""
    for name, amounts in day.terms.fees.expenses.items():
        total = ZERO
        for date in _charged_days(day, previous):
            if yearly := in_force(amounts, date):
                number, days = date.timetuple().tm_yday, days_in_year(date)
                total += fen(yearly.amount * number / days) - fen(yearly.amount * (number - 1) / days)
        yield name, total


def rebates(day: FundDay, previous: Close) -> Iterator[tuple[FeeRebate, Decimal]]:
    """What target funds return for each calendar day of the close, on their previous market value."""
    decisions = sorted(day.decided(FeeRebate), key=lambda decision: decision.date)
    values = {position.security: position.market_value for position in previous.positions} if decisions else {}
    for date in days_after(previous.date, day.date):
        latest = {decision.security: decision for decision in decisions if decision.date <= date}
        for code, decision in latest.items():
            yield decision, daily_fee(values.get(code, ZERO), decision.rate, date)


def _charged_days(day: FundDay, previous: Close) -> list[dt.date]:
    end = min((decision.date for decision in day.decided(Liquidate)), default=dt.date.max)
    return [date for date in days_after(previous.date, day.date) if date < end]


def _base(day: FundDay, previous: Close, fee: Fee, share_class: str) -> Decimal:
    if share_class:
        return max(next(nav.net_assets for nav in previous.classes if nav.share_class == share_class), ZERO)
    base, party = previous.net_assets, fee.own_funds_of
    if party and day.terms.fees.exclude_own_funds:
        for position in previous.positions:
            target = day.market.securities[position.security]
            if target.type == "fund" and same_party(getattr(target, party), getattr(day.terms, party)):
                base -= position.market_value
    return max(base, ZERO)
