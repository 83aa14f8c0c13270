"""Conversions, puts, the exercise of warrants, and reinvested dividends."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal

from fundops.books import dividend_tax, holdings, rights
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.trades import for_security, when_settled
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.findings import hold, lacking
from fundops.model.reference_prices import market_of
from fundops.model.rows.fund import Election
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS, CONVERTIBLES
from fundops.valuation.bonds import after_tax, bond_of
from fundops.valuation.numbers import FEN, ONE, ZERO, fen, whole
from fundops.valuation.quotes import exchange_rate, security_of

OPEN_TO = {
    "convert": CONVERTIBLES,
    "put": BONDS,
    "exercise": {"warrant"},
    "waive_rights": {"stock"},
    "reinvest": {"fund", "stock"},
}


def post_elections(book: Book, elections: Iterable[Election]) -> None:
    """Posts the elections. A waiver of rights is only checked here: `rights` books it."""
    market = book.day.market
    for row in elections:
        security = security_of(market, row.security, row)
        if security.type not in OPEN_TO[row.type] or row.quantity <= 0:
            message = msg(
                "election.not-open",
                election=row.ref,
                type=row.type,
                quantity=row.quantity,
                security=row.security,
                security_type=security.type,
            )
            raise hold(message, row.security, row, "type")
        if row.type == "reinvest":
            _reinvest(book, row, security)
        elif row.type != "waive_rights":
            _post(book, row)
        elif not rights.is_waivable(book, security, row):
            message = msg("election.no-rights", election=row.ref, security=row.security, date=row.date)
            raise hold(message, row.security, row, "date")


def _post(book: Book, row: Election) -> None:
    holding = holdings.require(book, row)
    if row.type == "put":
        cash = _put_proceeds(book, row, holding.security)
        memo, postings = msg("memo.put", quantity=row.quantity), holdings.surrender(book, holding, row.quantity, cash)
    else:
        code = row.into or holding.security.underlying
        if not code or not row.price:
            raise lacking(row, row.ref, "price" if code else "into", msg("need.election", type=row.type))
        into = security_of(book.day.market, code, row, "into")
        if row.type == "convert":
            face = row.quantity * bond_of(book.day.market, holding.security).face(book.day.date)
            shares = whole(face / row.price)
            cash = fen(face - shares * row.price)
            memo = msg("memo.convert", quantity=row.quantity, shares=shares, security=code)
        else:
            shares = whole(row.quantity * (row.ratio or ONE))
            cash = -fen(shares * row.price)
            memo = msg("memo.exercise", quantity=row.quantity, shares=shares, security=code)
        postings = holdings.exchange(book, holding, row.quantity, into, shares, cash)
        dividend_tax.acquired(book, book.holdings[code], shares, row.date)
    due = book.expect(
        "trades", market_of(row.security), cash, row.date, when_settled(row.security, row.date, row.settle_date)
    )
    book.post("trades", memo, [*postings, for_security(due, row.security)], row.source)


def _put_proceeds(book: Book, row: Election, security: Security) -> Decimal:
    """A stated price includes the interest. With none, the issuer pays the face that is left, and the interest."""
    face, accrued = bond_of(book.day.market, security).face(book.day.date), _accrued_until(book, security, row.date)
    interest = fen(row.quantity * accrued * after_tax(book.day, security))
    if not row.price:
        return fen(row.quantity * face) + interest
    if interest and row.price == face:
        message = msg("put-interest", election=row.ref, security=row.security, price=row.price, interest=interest)
        book.tell("alert", message, row.security, row)
    return fen(row.quantity * row.price)


def _accrued_until(book: Book, security: Security, date: dt.date) -> Decimal:
    """One unit's interest before that day. There is none if this close has booked it as a coupon."""
    bond, eve, today = bond_of(book.day.market, security), date - DAY, book.day.date
    if not bond.has_coupon or bond.in_default(today) or any(payment.coupon for payment in bond.payments(eve, today)):
        return ZERO
    stated = book.day.market.prices(eve).get(security.security)
    return stated.accrued if stated and stated.accrued else bond.accrued(eve)


def _reinvest(book: Book, row: Election, fund: Security) -> None:
    """The units replace the dividends receivable, oldest first. What is left of them still comes as cash."""
    code = row.security
    if not row.price:
        raise lacking(row, row.ref, "price", msg("need.election", type=row.type))
    price = row.price * (exchange_rate(book.day.market, fund) or (ONE,))[0]
    dues = [due for due in book.open_dues() if (due.kind, due.subject) == ("dividend", code)]
    cost, receivable = fen(row.quantity * price), sum((due.amount for due in dues), ZERO)
    rounding = FEN * (price + ONE)  # the registrar cuts the units to 0.01
    if not dues or cost > receivable + rounding:
        message = msg("election.no-dividend", election=row.ref, security=code, amount=cost, receivable=receivable)
        raise hold(message, code, row, "quantity")
    left = cost
    for due in dues:
        taken = due.amount if due.amount <= left + rounding else left
        due.amount, left = due.amount - taken, left - taken
        if left <= rounding:
            break
    postings = [
        holdings.add(book, fund, row.quantity, cost),
        Posting(DUE_ACCOUNTS["dividend"], left - cost, code),
        Posting("6111.dividends", -left, code),
    ]
    book.post("trades", msg("memo.reinvest", quantity=row.quantity, price=row.price), postings, row.source)
