"""What time does to a bond: its payments, its accrued interest, and its growth at the yield that was paid."""

import datetime as dt
from calendar import monthrange
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fundops.calendar import DAY
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import face, schedule_of
from fundops.model.rows.market import Security
from fundops.review.proof.prices import LATE
from fundops.review.proof.worksheet import ONE, ZERO, total
from fundops.terms.dated import in_force


class Payment(NamedTuple):
    """For one unit, after tax."""

    date: dt.date
    coupon: Decimal
    principal: Decimal


class BondTerms:
    """One unit of a bond, for one fund's day. Interest is after the tax that is withheld."""

    def __init__(self, day: FundDay, security: Security, after: dt.date) -> None:
        self.security, self._market, self._after = security, day.market, after
        self._schedule = sorted(schedule_of(day.market, security.security), key=lambda row: row.date)
        self.has_coupon = bool(security.coupon_rate) or any(row.coupon_rate for row in self._schedule)
        taxes = day.terms.taxes
        is_taxed = day.taxes and security.type in taxes.withheld_on and "tax_exempt" not in security.tags
        withheld = in_force(taxes.bond_interest, day.date) if is_taxed else None
        self.kept = ONE - withheld.rate if withheld else ONE

    def in_default(self, date: dt.date) -> bool:
        return (self.security.default_date or dt.date.max) <= date

    def face(self, date: dt.date) -> Decimal:
        return face(self._schedule, self.security, date)

    def a_day(self, date: dt.date) -> Decimal:
        """About one day's interest."""
        return self.face(date) * self._rate(self._period(date)[0]) * self.kept / 360

    def stated(self, date: dt.date) -> Decimal | None:
        """The accrued interest that the feed gives for that day; without a coupon, the last that it gave."""
        code, market = self.security.security, self._market
        rows = [market.prices(date).get(code)] if self.has_coupon else market.history(code, market.date - LATE)
        return next((row.accrued * self.kept for row in rows if row and row.accrued and row.date <= date), None)

    def accrued(self, date: dt.date) -> Decimal:
        """By the bond's terms, at that day's close."""
        if not self.has_coupon or not (self.security.interest_start or date) <= date < (
            self.security.maturity or dt.date.max
        ):
            return ZERO
        start, end = self._period(date)
        days, yearly = (date - start).days + 1, self.face(date) * self._rate(start) * self.kept
        if not (frequency := self.security.frequency):
            return yearly * days / 365
        if self.security.security.endswith(".IB"):
            return yearly / frequency * days / (end - start).days
        ends_of_february = (dt.date(year, 3, 1) - DAY for year in {start.year, date.year})
        return yearly * (days - sum(day.day == 29 and start <= day <= date for day in ends_of_february)) / 365

    def bought_with(self, settles: dt.date) -> Decimal:
        """The interest that changes hands in a trade. A coupon that is due by the settle date is the seller's."""
        return ZERO if self.has_coupon and self._period(settles)[0] == settles else self.accrued(settles - DAY)

    def payments(self, until: dt.date) -> Iterator[Payment]:
        """Those after the previous close and up to that date. A bond in default pays nothing."""
        bond, date = self.security, self._after
        until = min(until, bond.maturity or until)
        coupons = {}
        while self.has_coupon and date < until:
            start, end = self._period(date)
            date = min(end, bond.maturity or end)
            yearly = self.face(date - DAY) * self._rate(start) * self.kept
            # A last period that ends on the eve of its anniversary is a whole one.
            part = ONE if date + DAY >= end else Decimal((date - start).days) / (end - start).days
            coupons[date] = yearly * part / bond.frequency if bond.frequency else yearly * (date - start).days / 365
        repaid = {row.date: row.repayment for row in self._schedule if row.repayment}
        if bond.maturity:
            repaid[bond.maturity] = bond.redemption_price or self.face(bond.maturity - DAY)
        for date in sorted(coupons | repaid):
            if self._after < date <= until and not self.in_default(date):
                yield Payment(date, coupons.get(date, ZERO), repaid.get(date, ZERO))

    @cached_property
    def flows(self) -> list[tuple[dt.date, Decimal]]:
        """All that one unit is still paid."""
        last = self.security.maturity or self._after
        return [(payment.date, payment.coupon + payment.principal) for payment in self.payments(last)]

    def _rate(self, start: dt.date) -> Decimal:
        rates = [row.coupon_rate for row in self._schedule if row.date <= start and row.coupon_rate is not None]
        return rates[-1] if rates else self._stated_rate(start) or ZERO

    def _stated_rate(self, start: dt.date) -> Decimal | None:
        """A period that has ended keeps the rate of its last day."""
        last = min(self._period(start)[1], self.security.maturity or dt.date.max) - DAY
        return self._market.as_stated_on(self.security, last).coupon_rate or self.security.coupon_rate

    def _period(self, date: dt.date) -> tuple[dt.date, dt.date]:
        """The coupon date on or before that day, and the next one."""
        first, frequency = self.security.interest_start or date, self.security.frequency
        if not frequency:
            return first, self.security.maturity or dt.date.max
        step = 12 // frequency
        months = max((date.year - first.year) * 12 + date.month - first.month, 0) // step * step
        if months and _months_on(first, months) > date:
            months -= step
        return _months_on(first, months), _months_on(first, months + step)


def _months_on(date: dt.date, months: int) -> dt.date:
    year, month = divmod(date.year * 12 + date.month - 1 + months, 12)
    return dt.date(year, month + 1, min(date.day, monthrange(year, month + 1)[1]))


def grown(
    flows: Sequence[tuple[dt.date, Decimal]], worth: Decimal, on: dt.date, to: dt.date, paid_through: dt.date
) -> Decimal:
    """The worth on `to` of the flows after `paid_through`, at the yield at which all were `worth` that much `on`."""
    timed = [((date - on).days, amount) for date, amount in flows]
    if not any(date > paid_through for date, _ in flows) or worth <= 0:
        return ZERO
    factor = ONE  # one day's discount, found by Newton's method
    for _ in range(50):
        slope = total(days * amount * factor ** (days - 1) for days, amount in timed)
        step = (total(amount * factor**days for days, amount in timed) - worth) / slope if slope else ZERO
        factor -= step
        if abs(step) < Decimal("1e-18"):
            break
    return total(amount * factor ** (date - to).days for date, amount in flows if date > paid_through)
