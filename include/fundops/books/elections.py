"""Conversions, puts and the exercise of warrants."""

from collections.abc import Iterable

from fundops.books import dividend_tax, holdings
from fundops.books.book import Book
from fundops.books.trades import for_security, when_settled
from fundops.messages import msg
from fundops.model.findings import hold, lacking
from fundops.model.reference_prices import FACE, market_of
from fundops.model.rows.fund import Election
from fundops.terms.instruments import BONDS, CONVERTIBLES
from fundops.valuation.numbers import ONE, fen, whole
from fundops.valuation.quotes import actions_on, security_of

OPEN_TO = {"convert": CONVERTIBLES, "put": BONDS, "exercise": {"warrant"}, "waive_rights": {"stock"}}


def post_elections(book: Book, elections: Iterable[Election]) -> None:
    """Posts the elections. A waiver of rights is only checked here: `actions` books it."""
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
        if row.type != "waive_rights":
            _post(book, row)
        elif not any(
            (action.kind, action.ex_date) == ("rights", row.date) for action in actions_on(market, security, book.after)
        ):
            message = msg("election.no-rights", election=row.ref, security=row.security, date=row.date)
            raise hold(message, row.security, row, "date")


def _post(book: Book, row: Election) -> None:
    holding = holdings.require(book, row)
    if row.type == "put":
        cash = fen(row.quantity * (row.price or FACE))
        memo, postings = msg("memo.put", quantity=row.quantity), holdings.surrender(book, holding, row.quantity, cash)
    else:
        code = row.into or holding.security.underlying
        if not code or not row.price:
            raise lacking(row, row.ref, "price" if code else "into", msg("need.election", type=row.type))
        into = security_of(book.day.market, code, row, "into")
        if row.type == "convert":
            shares = whole(row.quantity * FACE / row.price)
            cash = fen(row.quantity * FACE - shares * row.price)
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
