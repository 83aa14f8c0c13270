"""Keeps the effective rate of each bond that a fund carries at amortised cost."""

import datetime as dt
from decimal import Decimal

from fundops.books.book import Book, Holding
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.decisions.books import MarkToMarket
from fundops.model.findings import hold
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS
from fundops.valuation.amortised import Flows, cash_flows, daily_rate, present_value
from fundops.valuation.bonds import after_tax, bond_of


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
        if applies(book, holding.security):
            holding.basis = holding.value + holding.interest
            flows = _flows(book, holding, book.after)
            if code in rates and present_value(flows, rates[code], book.after + DAY) == holding.basis:
                book.carried.rates[code] = rates[code]
            else:
                _solve(book, holding, flows, book.after + DAY)


def bought(book: Book, holding: Holding, paid: Decimal, settled: dt.date) -> None:
    """Solves the effective rate again after a purchase, from its settle date."""
    holding.basis += paid
    _solve(book, holding, _flows(book, holding, book.day.date), settled)


def book_value(book: Book, holding: Holding) -> Decimal:
    """The holding's amortised cost with interest, at today's close."""
    code, today = holding.security.security, book.day.date
    flows = _flows(book, holding, today)
    if code not in book.carried.rates:  # taken on at the opening, or received in exchange
        holding.basis = holding.value + holding.interest
        _solve(book, holding, flows, today + DAY)
        return holding.basis
    return present_value(flows, book.carried.rates[code], today + DAY)


def _flows(book: Book, holding: Holding, after: dt.date) -> Flows:
    bond = bond_of(book.day.market, holding.security)
    return cash_flows(bond, holding.quantity, after_tax(book.day, holding.security), after)


def _solve(book: Book, holding: Holding, flows: Flows, on: dt.date) -> None:
    code = holding.security.security
    rate = daily_rate(flows, holding.basis, on)
    if rate is None:
        raise hold(msg("amortised-cost.no-rate", quantity=holding.quantity, security=code, amount=holding.basis), code)
    book.carried.rates[code] = rate
