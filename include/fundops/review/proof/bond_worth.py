"""A holding of bonds: the payments that it earns, and its worth at the close."""

import datetime as dt
from decimal import Decimal
from itertools import accumulate

from fundops.calendar import DAY
from fundops.model.decisions.books import MarkToMarket
from fundops.review.proof import prices
from fundops.review.proof.bonds import BondTerms, grown
from fundops.review.proof.holding import Holding, Lot
from fundops.review.proof.worksheet import ONE, ZERO, Worksheet, fen, total

_DAY_COUNT_SLACK = Decimal("1.5")  # days of interest by which a feed's `accrued` may differ from the terms'


def collect(sheet: Worksheet, holding: Holding, bond: BondTerms) -> None:
    """A coupon pays what has accrued, and principal what is left of the face. Call it after the trades."""
    for number, payment in enumerate(bond.payments(sheet.day.date)):
        held = holding.before.quantity if holding.before else ZERO
        held += total(lot.quantity for lot in holding.lots if lot.dealt and lot.dealt < payment.date)
        quantity = _earning(holding, payment.date - DAY) if _is_interbank(holding) else held
        coupon, drift = payment.coupon, _drift(sheet, holding, bond) if number == 0 else ZERO
        if coupon and drift:  # it pays what the books have accrued, even if the terms give another figure
            restated = coupon * drift / bond.accrued(sheet.previous.date)
            if abs(drift) > bond.a_day(sheet.previous.date) * _DAY_COUNT_SLACK:
                coupon += restated
            else:
                holding.slack += abs(quantity * restated)
        holding.cash += fen(quantity * coupon) + fen(held * payment.principal)
        holding.income += fen(quantity * coupon)
        if payment.principal and (payment.date == bond.security.maturity or not bond.face(payment.date)):
            holding.remove(held)
            holding.lots = [lot for lot in holding.lots if lot.settles < payment.date]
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
    return values + [(cost, interest * fx) for cost in holding.unit_costs(bool(values))]


def at_amortised_cost(sheet: Worksheet, holding: Holding, bond: BondTerms, opening: Decimal) -> tuple[Decimal, Decimal]:
    """The holding's worth with interest at the close, and the book value that today's sales took out.

    What has settled grows at its yield. A trade stands at a fixed amount until its settle date.
    """
    previous, today = sheet.previous.date, sheet.day.date
    held, earlier = holding.before.quantity if holding.before else ZERO, [lot for lot in holding.lots if not lot.dealt]
    earlier, _ = _without_turnarounds(earlier, held - total(lot.quantity for lot in earlier))
    quantity = held - total(lot.quantity for lot in earlier)
    worth, on, paid_through = opening - total(lot.amount or ZERO for lot in earlier), previous + DAY, previous

    def grown_to(date: dt.date, through: dt.date) -> Decimal:
        flows = [(due, quantity * amount) for due, amount in bond.flows if due > paid_through]
        return grown(flows, worth, on, date, through)

    closing, (lots, sold) = (
        None,
        _without_turnarounds([*earlier, *(lot for lot in holding.lots if lot.dealt)], quantity),
    )
    for lot in lots:
        if closing is None and lot.settles > today:
            closing = grown_to(today + DAY, today)
        start, through = max(lot.settles, on), max(lot.settles, paid_through)
        worth, on, paid_through = grown_to(start, through), start, through
        # `amount` is the lot's worth once it has settled, and `to_come` what it is still to be paid before that.
        to_come = _paid_unsettled(holding, bond, lot, today)
        paid_first = _paid_unsettled(holding, bond, lot, lot.dealt or previous)
        if lot.amount is None:
            amount = worth * lot.quantity / quantity if quantity else ZERO
            sold -= amount + paid_first
        else:
            amount = lot.amount - paid_first
        quantity += lot.quantity
        worth = worth + amount if quantity else ZERO
        if closing is not None:
            closing += amount + to_come
    return grown_to(today + DAY, today) if closing is None else closing, sold


def _without_turnarounds(lots: list[Lot], settled: Decimal) -> tuple[list[Lot], Decimal]:
    """The lots in the order of settlement, less the units that leave before they have come; and those units' cost."""
    lots, cost = sorted(lots, key=lambda lot: (lot.settles, lot.dealt == lot.settles, lot.quantity < 0)), ZERO
    to_buy = to_sell = -min(ZERO, *accumulate((lot.quantity for lot in lots), initial=settled))
    for index, lot in reversed(list(enumerate(lots))):
        if lot.amount is None and (part := min(to_sell, -lot.quantity)):
            lots[index], to_sell = lot._replace(quantity=lot.quantity + part), to_sell - part
        elif lot.amount is not None and (part := min(to_buy, lot.quantity)) > 0:
            cost += (taken := lot.amount * part / lot.quantity)
            lots[index], to_buy = lot._replace(quantity=lot.quantity - part, amount=lot.amount - taken), to_buy - part
    return lots, cost


def _paid_unsettled(holding: Holding, bond: BondTerms, lot: Lot, after: dt.date) -> Decimal:
    """Its payments after that day, until it settles. Principal goes with a trade, and on an exchange a coupon too."""
    due = (payment for payment in bond.payments(lot.settles) if payment.date > after)
    return lot.quantity * total(payment.principal + payment.coupon * (not _is_interbank(holding)) for payment in due)


def _is_interbank(holding: Holding) -> bool:
    return holding.security.security.endswith(".IB")


def _earning(holding: Holding, date: dt.date) -> Decimal:
    """The quantity that had settled by that day."""
    quantity = holding.before.quantity if holding.before else ZERO
    for lot in holding.lots:
        quantity += lot.quantity * ((lot.settles <= date) - (lot.dealt is None))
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
