"""Management, custody and sales service fees, and yearly expenses, for each calendar day."""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fundops.calendar import days_after
from fundops.messages import msg
from fundops.model.close import Close, FeeAccrual
from fundops.model.decisions.books import Liquidate
from fundops.model.findings import hold
from fundops.model.inputs import FundDay
from fundops.terms.dated import Rate, in_force
from fundops.valuation.numbers import ZERO, days_in_year, fen


def daily_fee(base: Decimal, rate: Decimal, date: dt.date) -> Decimal:
    return fen(base * rate / days_in_year(date))


def accruals(day: FundDay, previous: Close) -> list[FeeAccrual]:
    terms = day.terms
    charges: list[tuple[str, str, Decimal, Sequence[Rate]]] = [
        ("management", "", _base(day, previous, "manager"), terms.fees.management),
        ("custody", "", _base(day, previous, "custodian"), terms.fees.custody),
    ]
    charges += [
        ("sales_service", one.share_class, max(one.net_assets, ZERO), terms.classes[one.share_class].sales_service)
        for one in previous.classes
    ]
    fees = []
    for date in _charged_days(day, previous):
        for fee, share_class, base, rates in charges:
            if rate := in_force(rates, date):
                fees.append(FeeAccrual(date, fee, share_class, base, rate.rate, daily_fee(base, rate.rate, date)))
            elif not share_class:
                message = msg("no-fee-rate.book", fee=fee, date=date)
                raise hold(message, fee, remedy=msg("remedy.add-fee-rate", fee=fee, fund=terms.id))
    return fees


def expenses(day: FundDay, previous: Close) -> Iterator[tuple[str, Decimal]]:
    """Each yearly expense's part for the days of this close. A whole year's parts add up to the amount."""
    for name, amounts in day.terms.fees.expenses.items():
        total = ZERO
        for date in _charged_days(day, previous):
            if yearly := in_force(amounts, date):
                number, days = date.timetuple().tm_yday, days_in_year(date)
                total += fen(yearly.amount * number / days) - fen(yearly.amount * (number - 1) / days)
        yield name, total


def _charged_days(day: FundDay, previous: Close) -> list[dt.date]:
    end = min((one.date for one in day.decided(Liquidate)), default=dt.date.max)
    return [date for date in days_after(previous.date, day.date) if date < end]


def _base(day: FundDay, previous: Close, party: str) -> Decimal:
    base = previous.net_assets
    if day.terms.fees.exclude_own_funds:
        for position in previous.positions:
            target = day.market.securities[position.security]
            if target.type == "fund" and getattr(target, party) == getattr(day.terms, party):
                base -= position.market_value
    return max(base, ZERO)
