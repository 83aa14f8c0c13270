"""Keeps the effective rate of each bond that a fund carries at amortised cost.

The rate is that of the quantity that has settled. An unsettled trade stands at its `amount`, and joins on its date.
"""

import datetime as dt
from decimal import Decimal
from itertools import takewhile

from fundops.books import unsettled
from fundops.books.book import Book, Holding
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.close import Unsettled
from fundops.model.decisions.books import MarkToMarket
from fundops.model.findings import hold
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS
from fundops.valuation.amortised import Flows, cash_flows, daily_rate, present_value
from fundops.valuation.bonds import Payment, after_tax, bond_of
from fundops.valuation.numbers import ZERO, fen


def applies(book: Book, security: Security) -> bool:
    """Whether the security is carried at amortised cost today."""
    day = book.day
    if day.terms.valuation.method != "amortised_cost" or security.type not in BONDS:
        return False
    mark = book.marks.prices.get(security.security)
    if (mark and mark.method == "fair-value") or bond_of(day.market, security).in_default(day.date):
        return False
    return not any(day.date <= (decision.until or day.date) for decision in day.decided(MarkToMarket))


def start_day(book: Book) -> None:
    """Keeps each rate that still gives yesterday's book value. Solves the others again: their terms have changed."""
    if book.day.terms.valuation.method != "amortised_cost":
        return
    rates, book.carried.rates = book.carried.rates, {}
    for code, holding in book.holdings.items():
        if not applies(book, holding.security):
            continue
        unsettled.cover_shortfall(book, holding)
        if quantity := unsettled.settled_quantity(book, holding):
            worth, flows = _settled_in_ledger(book, holding), _flows(book, holding, quantity, book.after)
            if code in rates and present_value(flows, rates[code], book.after + DAY) == worth:
                book.carried.rates[code] = rates[code]
            else:
                book.carried.rates[code] = _solve(holding, flows, worth, book.after + DAY)


def settle(book: Book, holding: Holding, until: dt.date) -> None:
    """Settles the holding's trades up to that day. Call it after the day's payments."""
    code, rates = holding.security.security, book.carried.rates
    for trade in unsettled.of(book, holding):
        if trade.settles <= until:
            if applies(book, holding.security):
                quantity = unsettled.settled_quantity(book, holding)
                rates[code] = _rate_after(book, holding, quantity, rates.get(code, ZERO), trade, trade.amount)
            unsettled.forget(book, [trade])


def sold(book: Book, holding: Holding, sale: Unsettled) -> None:
    """Gives a sale, which is already listed as unsettled, its share of the book value on its settle date."""
    taken = unsettled.cover_shortfall(book, holding)
    sale.quantity += taken
    quantity, rate = unsettled.settled_quantity(book, holding), book.carried.rates.get(sale.security, ZERO)
    for trade in takewhile(lambda trade: trade is not sale, unsettled.of(book, holding)):
        amount = trade.amount - _paid_until_settled(book, holding, trade)
        rate, quantity = _rate_after(book, holding, quantity, rate, trade, amount), quantity + trade.quantity
    on, after = _start(book, sale)
    sale.amount = present_value(_flows(book, holding, sale.quantity, after), rate, on)
    sale.amount += _paid_until_settled(book, holding, sale)


def paid_to(book: Book, holding: Holding, trade: Unsettled, payment: Payment) -> Decimal:
    """The part of a payment that comes with an unsettled purchase, or goes with an unsettled sale."""
    security = holding.security
    coupon = (
        ZERO if unsettled.is_interbank(security) else payment.coupon_on(trade.quantity, after_tax(book.day, security))
    )
    return coupon + fen(trade.quantity * payment.principal)


def book_value(book: Book, holding: Holding) -> Decimal:
    """The position's amortised cost with interest, at today's close."""
    worth = _settled_worth(book, holding)
    if not unsettled.of(book, holding):
        return worth
    purchases, settled = list(unsettled.in_position(book, holding)), unsettled.settled_quantity(book, holding)
    earning = holding.quantity - sum(part for _, part in purchases)
    at_cost = sum((fen(trade.amount * part / trade.quantity) for trade, part in purchases), ZERO)
    return at_cost + (fen(worth * earning / settled) if earning else ZERO)


def value_in_all(book: Book, holding: Holding) -> Decimal:
    """`book_value`, and what has been sold less what it will be worth when it settles."""
    return _settled_worth(book, holding) + sum(trade.amount for trade in unsettled.of(book, holding))


def _settled_worth(book: Book, holding: Holding) -> Decimal:
    code, today = holding.security.security, book.day.date
    if not (quantity := unsettled.settled_quantity(book, holding)):
        book.carried.rates.pop(code, None)
        return ZERO
    flows = _flows(book, holding, quantity, today)
    if code not in book.carried.rates:  # taken on at the opening, or received in exchange
        worth = _settled_in_ledger(book, holding)
        book.carried.rates[code] = _solve(holding, flows, worth, today + DAY)
        return worth
    return present_value(flows, book.carried.rates[code], today + DAY)


def _settled_in_ledger(book: Book, holding: Holding) -> Decimal:
    in_all = holding.value + holding.interest + holding.outside
    return in_all - sum(trade.amount for trade in unsettled.of(book, holding))


def _rate_after(
    book: Book, holding: Holding, quantity: Decimal, rate: Decimal, trade: Unsettled, amount: Decimal
) -> Decimal:
    """The rate once a trade has settled for that amount, from the quantity and the rate before it."""
    on, after = _start(book, trade)
    worth = present_value(_flows(book, holding, quantity, after), rate, on) + amount
    if trade.quantity < 0 and (worth <= 0 or quantity + trade.quantity <= 0):
        return rate
    return _solve(holding, _flows(book, holding, quantity + trade.quantity, after), worth, on)


def _start(book: Book, trade: Unsettled) -> tuple[dt.date, dt.date]:
    """The first day on which the trade counts, and the day after which the payments go with it."""
    return max(trade.settles, book.after + DAY), max(trade.settles, book.after)


def _paid_until_settled(book: Book, holding: Holding, trade: Unsettled) -> Decimal:
    payments = bond_of(book.day.market, holding.security).payments(holding.paid_through or book.after, trade.settles)
    return sum((paid_to(book, holding, trade, payment) for payment in payments), ZERO)


def _flows(book: Book, holding: Holding, quantity: Decimal, after: dt.date) -> Flows:
    bond = bond_of(book.day.market, holding.security)
    return cash_flows(bond, quantity, after_tax(book.day, holding.security), after)


def _solve(holding: Holding, flows: Flows, worth: Decimal, on: dt.date) -> Decimal:
    code = holding.security.security
    rate = daily_rate(flows, worth, on)
    if rate is None:
        raise hold(msg("amortised-cost.no-rate", quantity=holding.quantity, security=code, amount=worth), code)
    return rate
