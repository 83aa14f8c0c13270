"""Asks a person to look at a price: a stock that is suspended, or a decision that prices nothing."""

from decimal import Decimal

from fundops.books.book import Book
from fundops.messages import msg
from fundops.model.close import Position
from fundops.model.decisions.books import FairValue, IndexReturn
from fundops.valuation.index_return import indexed_price
from fundops.valuation.numbers import ONE, fen

MATERIAL = Decimal("0.0025")  # of the previous net assets


def notice_idle_decisions(book: Book) -> None:
    """Alerts on a decision that prices a security which the fund does not hold."""
    decisions: list[FairValue | IndexReturn] = [*book.decided_today(FairValue), *book.decided_today(IndexReturn)]
    for decision in decisions:
        code = decision.security
        if code not in book.marks.prices and all(
            holding.security.underlying != code for holding in book.holdings.values()
        ):
            book.tell("alert", msg("idle-decision", decision=decision.cited, security=code), code)


def prompt_for_suspended(book: Book, positions: list[Position], net_assets: Decimal) -> None:
    """Asks for a decision on each suspended stock whose index has moved enough to matter."""
    day = book.day
    for position in positions:
        if position.method != "last-close":
            continue
        code, security = position.security, book.holdings[position.security].security
        index = security.index or day.terms.valuation.index
        if security.type != "stock" or index is None:
            continue
        price = indexed_price(day.market, index, position.price, position.price_date)
        if price is None:
            message = msg("no-index.suspended", security=code, index=index)
            book.tell("warning", message, code, remedy=msg("remedy.deliver-index-closes", date=position.price_date))
            continue
        effect = fen(position.quantity * (price - position.price) * (position.fx or ONE))
        if net_assets > 0 and abs(effect) >= net_assets * MATERIAL:
            message = msg(
                "suspended-stock",
                security=code,
                price_date=position.price_date,
                index=index,
                indexed_price=price,
                price=position.price,
                effect=effect,
                share=round(effect / net_assets, 4),
            )
            remedy = msg("remedy.agree-index-return", fund=day.fund, date=day.date, security=code, index=index)
            book.tell("alert", message, code, remedy=remedy)
