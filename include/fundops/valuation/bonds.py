"""A bond's coupon periods, payments and accrued interest, for one unit of 100 original face."""

import datetime as dt
from bisect import bisect_right
from calendar import isleap
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property, partial
from itertools import count
from typing import NamedTuple

from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.findings import hold, lacking
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.reference_prices import FACE, face, market_of, schedule_of
from fundops.model.rows.market import Schedule, Security
from fundops.terms.dated import in_force
from fundops.valuation.numbers import ONE, ZERO, add_months, fen, rounded


class Period(NamedTuple):
    """A coupon period."""

    start: dt.date
    end: dt.date  # as scheduled; maturity may cut the last one short
    rate: Decimal


class Payment(NamedTuple):
    """A coupon or a repayment of principal, per unit."""

    date: dt.date
    principal: Decimal = ZERO
    coupon: Decimal = ZERO  # over `divisor`, which is applied last so that half a fen stays exact
    divisor: int = 1

    def coupon_on(self, quantity: Decimal, after_tax: Decimal) -> Decimal:
        """The coupon on a holding, to the fen. `after_tax` is the part that the fund keeps."""
        return fen(quantity * self.coupon * after_tax / self.divisor)


class Bond:
    """Calculates a bond's payments and accrued interest from its terms."""

    def __init__(
        self,
        security: Security,
        schedule: Sequence[Schedule],
        today: dt.date,
        stated_on: Callable[[dt.date], Security] | None = None,
    ) -> None:
        self.security, self._schedule, self._today, self._stated_on = security, schedule, today, stated_on
        self._rates = sorted((row.date, row.coupon_rate) for row in schedule if row.coupon_rate is not None)
        self._instalments = sorted((row.date, row.repayment) for row in schedule if row.repayment)
        self.has_coupon = bool(security.coupon_rate or self._rates)

    def in_default(self, day: dt.date) -> bool:
        return self.security.default_date is not None and self.security.default_date <= day

    def face(self, day: dt.date) -> Decimal:
        """What is left of 100 at that day's close."""
        return face(self._schedule, self.security, day) if self._instalments else FACE

    def is_fixed_through(self, day: dt.date) -> bool:
        """False for a floater whose reset has passed with no fixing."""
        reset = self.security.next_reset
        return reset is None or reset > day or any(date >= reset for date, _ in self._rates)

    def accrued(self, day: dt.date) -> Decimal:
        """The accrued interest per unit at that day's close, the day itself included."""
        index = bisect_right(self._periods, day, key=lambda period: period.start)
        if not index or day >= (self.security.maturity or dt.date.max):
            return ZERO
        start, end, rate = self._as_it_ended(self._periods[index - 1])
        days, yearly = (day - start).days + 1, self.face(day) * rate
        if not self.security.frequency:
            return rounded(yearly * days / 365, 8)
        if market_of(self.security.security) == "IB":
            return rounded(yearly * days / (self.security.frequency * (end - start).days), 8)
        leap_days = sum(isleap(year) and start <= dt.date(year, 2, 29) <= day for year in {start.year, day.year})
        return rounded(yearly * (days - leap_days) / 365, 8)

    def changing_hands(self, settles: dt.date) -> Decimal:
        """The interest per unit in a trade that settles on that day. A coupon due on it is the seller's."""
        starts_anew = settles == self.security.maturity or settles in self._ended_by
        return ZERO if starts_anew else self.accrued(settles - DAY)

    def payments(self, after: dt.date, until: dt.date = dt.date.max) -> Sequence[Payment]:
        """The payments after one date and up to another. A coupon comes before the same day's principal."""
        payments = self._payments[bisect_right(self._pay_days, after) : bisect_right(self._pay_days, until)]
        if not payments or payments[0].date > self._today:
            return payments
        return [
            payment if payment.principal else self._coupon(self._as_it_ended(self._ended_by[payment.date]))
            for payment in payments
        ]

    @cached_property
    def _ended_by(self) -> dict[dt.date, Period]:
        return {self._paid_on(period): period for period in self._periods}

    def _paid_on(self, period: Period) -> dt.date:
        return min(period.end, self.security.maturity or period.end)

    def _as_it_ended(self, period: Period) -> Period:
        """A period that has ended keeps the `coupon_rate` that was stated on its last day."""
        paid = self._paid_on(period)
        if paid > self._today or not self._stated_on or any(date <= period.start for date, _ in self._rates):
            return period
        return period._replace(rate=self._stated_on(paid - DAY).coupon_rate or period.rate)

    @cached_property
    def _pay_days(self) -> list[dt.date]:
        return [payment.date for payment in self._payments]

    @cached_property
    def _payments(self) -> list[Payment]:
        maturity = self.security.maturity
        payments = [self._coupon(period) for period in self._periods]
        payments += [Payment(date, amount) for date, amount in self._instalments if date < (maturity or dt.date.max)]
        if maturity:
            payments.append(Payment(maturity, self.security.redemption_price or self.face(maturity - DAY)))
        if self.face(dt.date.max) < 0:
            code = self.security.security
            raise hold(msg("bond-terms.over-repaid", security=code), code)
        return sorted(
            (payment for payment in payments if not self.in_default(payment.date)), key=lambda payment: payment.date
        )

    def _coupon(self, period: Period) -> Payment:
        date = self._paid_on(period)
        yearly, days = self.face(date - DAY) * period.rate, (date - period.start).days
        if not self.security.frequency:
            return Payment(date, coupon=yearly * days, divisor=365)
        if date + DAY >= period.end:  # a convertible matures on the eve of its anniversary
            return Payment(date, coupon=yearly, divisor=self.security.frequency)
        return Payment(date, coupon=yearly * days, divisor=self.security.frequency * (period.end - period.start).days)

    @cached_property
    def _periods(self) -> list[Period]:
        if not self.has_coupon:
            return []
        return [Period(start, end, self._rate(start)) for start, end in self._period_dates()]

    def _period_dates(self) -> Iterator[tuple[dt.date, dt.date]]:
        security, code = self.security, self.security.security
        first, frequency = security.interest_start, security.frequency
        if first is None or frequency is None:
            raise lacking(security, code, "frequency" if first else "interest_start", msg("need.coupon"))
        if frequency not in (0, 1, 2, 3, 4, 6, 12):
            raise hold(msg("bond-terms.odd-frequency", security=code, frequency=frequency), code, security, "frequency")
        if not frequency:
            if security.maturity is None:
                raise lacking(security, code, "maturity", msg("need.coupon"))
            yield first, security.maturity
            return
        start = first
        for number in count(1):
            if start >= (security.maturity or self._today + DAY):
                return
            end = add_months(first, number * 12 // frequency)
            yield start, end
            start = end

    def _rate(self, start: dt.date) -> Decimal:
        rate = next((rate for date, rate in reversed(self._rates) if date <= start), self.security.coupon_rate)
        return rate or ZERO


def bond_of(market: Market, security: Security) -> Bond:
    """The security's `Bond`, cached for all funds."""
    bonds: dict[str, Bond] = market.memo("books.bonds", dict)
    if security.security not in bonds:
        schedule = schedule_of(market, security.security)
        bonds[security.security] = Bond(security, schedule, market.date, partial(market.as_stated_on, security))
    return bonds[security.security]


def after_tax(day: FundDay, security: Security) -> Decimal:
    """The part of this bond's interest that the fund keeps."""
    taxes = day.terms.taxes
    if not day.taxes or security.type not in taxes.withheld_on or "tax_exempt" in security.tags:
        return ONE
    withheld = in_force(taxes.bond_interest, day.date)
    return ONE - withheld.rate if withheld else ONE
