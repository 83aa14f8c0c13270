"""A holding of bonds: the payments that it earns, and its worth at the close."""

import datetime as dt
from decimal import Decimal

from fundops.calendar import DAY
from fundops.model.decisions.books import MarkToMarket
from fundops.review.proof import prices
from fundops.review.proof.bonds import BondTerms, grown
from fundops.review.proof.holding import Holding, Lot
from fundops.review.proof.worksheet import ONE, ZERO, Worksheet, fen, total

_DAY_COUNT_SLACK = Decimal("1.5")  # days of interest by which a feed's `accrued` may differ from the terms'


def collect(sheet: Worksheet, holding: Holding, bond: BondTerms) -> None:
    """A coupon pays what has accrued, and principal what is left of the face. Call it after the trades."""
    held = holding.before.quantity if holding.before else ZERO
    for number, payment in enumerate(bond.payments(sheet.day.date)):
        quantity = _earning(holding, payment.date - DAY) if _is_interbank(holding) else held
        coupon, drift = payment.coupon, _drift(sheet, holding, bond) if number == 0 else ZERO
        if coupon and drift:  # the terms have been restated since the interest accrued
            restated = coupon * drift / bond.accrued(sheet.previous.date)
            if abs(drift) > bond.a_day(sheet.previous.date) * _DAY_COUNT_SLACK:
                coupon += restated
            else:
                holding.slack += abs(quantity * restated)
        holding.cash += fen(quantity * coupon) + fen(quantity * payment.principal)
        holding.income += fen(quantity * coupon)
        if payment.principal and (payment.date == bond.security.maturity or not bond.face(payment.date)):
            holding.remove(quantity)
        elif payment.principal:
            holding.at_cost -= holding.at_cost * payment.principal / bond.face(payment.date - DAY)


def is_amortised(sheet: Worksheet, bond: BondTerms) -> bool:
    day = sheet.day
    return (
        day.terms.valuation.method == "amortised_cost"
        and not bond.in_default(day.date)
        and not prices.agreed(sheet, bond.security.security)
        and not any(day.date <= (decision.until or day.date) for decision in day.decided(MarkToMarket))
    )


def at_market(sheet: Worksheet, holding: Holding, bond: BondTerms) -> list[tuple[Decimal, Decimal]]:
    """For each price that it may stand at: one unit's worth without interest, and the holding's interest."""
    day, today, security = sheet.day, sheet.day.date, holding.security
    fx, quotes = prices.exchange_rate(day.market, security), prices.quotes(sheet, security, holding.before)
    if bond.in_default(today):
        return [(quote.price * fx, ZERO) for quote in quotes] or [(ZERO, ZERO)]
    unsettled = [lot for lot in holding.lots if lot.settles > today and _is_interbank(holding) and bond.has_coupon]
    interest = (holding.quantity - total(lot.quantity for lot in unsettled)) * _accrued(holding, bond, today)
    interest += total(lot.quantity * bond.bought_with(lot.settles) for lot in unsettled)
    drift = ZERO if bond.stated(today) or any(bond.payments(today)) else _drift(sheet, holding, bond)
    # A jump in the interest is not the work of time, so it stays unexplained.
    jump = holding.quantity * drift if abs(drift) > bond.a_day(today) * _DAY_COUNT_SLACK else ZERO
    values = []
    for quote in quotes:
        if quote.full_on is None:
            values.append((quote.price * fx, (interest + jump) * fx))
            continue
        inside = _accrued(holding, bond, quote.full_on)
        values.append(((quote.price - inside) * fx, interest * fx))
        if day.terms.valuation.full_price_less == "interest":
            values.append(((quote.price - inside / bond.kept) * fx, interest * fx))
    return values or [(holding.at_cost / holding.quantity if holding.quantity else ZERO, interest * fx)]


def at_amortised_cost(sheet: Worksheet, holding: Holding, bond: BondTerms, opening: Decimal) -> tuple[Decimal, Decimal]:
    """The holding's worth with interest at the close, and the book value that today's sales took out.

    What has settled grows at its yield. A trade stands at a fixed amount until its settle date.
    """
    previous, today = sheet.previous.date, sheet.day.date
    earlier = [lot for lot in holding.lots if lot.price is None and lot.amount is not None]
    quantity = (holding.before.quantity if holding.before else ZERO) - total(lot.quantity for lot in earlier)
    worth, on, paid_through = opening - total(lot.amount or ZERO for lot in earlier), previous + DAY, previous

    def grown_to(date: dt.date, through: dt.date) -> Decimal:
        flows = [(due, quantity * amount) for due, amount in bond.flows if due > paid_through]
        return grown(flows, worth, on, date, through)

    closing, sold = None, ZERO
    for lot in sorted(holding.lots, key=lambda lot: (lot.settles, lot.quantity < 0)):
        if closing is None and lot.settles > today:
            closing = grown_to(today + DAY, today)
        start, through = max(lot.settles, on), max(lot.settles, paid_through)
        worth, on, paid_through = grown_to(start, through), start, through
        if lot.amount is None:
            amount = worth * lot.quantity / quantity if quantity else ZERO
            sold -= amount
        else:
            amount = lot.amount - _paid_before_settling(sheet, holding, bond, lot)
        worth, quantity = worth + amount, quantity + lot.quantity
        if closing is not None:
            closing += amount
    return grown_to(today + DAY, today) if closing is None else closing, sold


def _paid_before_settling(sheet: Worksheet, holding: Holding, bond: BondTerms, lot: Lot) -> Decimal:
    """On an exchange, a payment goes to whoever had bought by the previous close."""
    if _is_interbank(holding) or lot.price is not None:
        return ZERO
    return lot.quantity * total(amount for date, amount in bond.flows if date <= min(lot.settles, sheet.day.date))


def _is_interbank(holding: Holding) -> bool:
    return holding.security.security.endswith(".IB")


def _earning(holding: Holding, date: dt.date) -> Decimal:
    """The quantity that had settled by that day."""
    quantity = holding.before.quantity if holding.before else ZERO
    for lot in holding.lots:
        was_counted = lot.price is None and lot.amount is not None
        quantity += lot.quantity * ((lot.settles <= date) - was_counted)
    return quantity


def _accrued(holding: Holding, bond: BondTerms, date: dt.date) -> Decimal:
    if (stated := bond.stated(date)) is not None:
        return stated
    before = holding.before
    return (
        before.interest / before.quantity / (before.fx or ONE) if before and not bond.has_coupon else bond.accrued(date)
    )


def _drift(sheet: Worksheet, holding: Holding, bond: BondTerms) -> Decimal:
    """By how much one unit's interest at the previous close was above what today's terms give for that day."""
    before, by_terms = holding.before, bond.accrued(sheet.previous.date)
    unsettled = any(trade.security == bond.security.security for trade in sheet.previous.unsettled)
    if before is None or unsettled or not by_terms or not before.interest:
        return ZERO
    booked = before.interest / before.quantity / (before.fx or ONE)
    return min(booked - by_terms, booked * bond.kept - by_terms, key=abs)  # an opening may state it before tax
