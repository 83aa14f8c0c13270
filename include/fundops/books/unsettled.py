"""Bond trades between their date and their settle date.

A trade changes the holding's quantity at once. What has settled goes on earning; the trade stands at a fixed amount.
"""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal

from fundops.books.book import Book, Holding
from fundops.model.close import Unsettled
from fundops.model.reference_prices import market_of
from fundops.model.rows.market import Security
from fundops.valuation.bonds import after_tax, bond_of
from fundops.valuation.numbers import ONE, ZERO, fen
from fundops.valuation.quotes import exchange_rate


def of(book: Book, holding: Holding) -> list[Unsettled]:
    """The holding's unsettled trades, in the order in which they settle: by date, and purchases first."""
    trades = (trade for trade in book.unsettled if trade.security == holding.security.security)
    return sorted(trades, key=lambda trade: (trade.settles, trade.quantity < 0))


def settled_quantity(book: Book, holding: Holding) -> Decimal:
    return holding.quantity - sum(trade.quantity for trade in of(book, holding))


def forget(book: Book, trades: list[Unsettled]) -> None:
    book.unsettled = [trade for trade in book.unsettled if not any(trade is gone for gone in trades)]


def is_interbank(security: Security) -> bool:
    """There a coupon goes to whoever has settled. On an exchange it goes to whoever has bought."""
    return market_of(security.security) == "IB"


def in_position(book: Book, holding: Holding) -> Iterator[tuple[Unsettled, Decimal]]:
    """Each unsettled purchase, with the part of it that is in the position. The rest has been sold again."""
    left = holding.quantity
    for trade in of(book, holding):
        if trade.quantity > 0:
            yield trade, min(trade.quantity, left)
            left -= min(trade.quantity, left)


def interest_on(book: Book, holding: Holding, quantity: Decimal, settles: dt.date | None = None) -> Decimal:
    """The interest after tax on a quantity: today's, or what a trade that settles on that date stands at."""
    security, day = holding.security, book.day
    bond, fx = bond_of(day.market, security), (exchange_rate(day.market, security) or (ONE,))[0]
    if bond.in_default(day.date):
        return ZERO
    if not bond.has_coupon:
        mark = book.marks.prices.get(security.security)
        accrued = mark.accrued if mark and mark.accrued else ZERO
    elif settles and is_interbank(security):
        accrued = bond.changing_hands(settles)
    else:
        row = day.market.prices(day.date).get(security.security)
        accrued = row.accrued if row and row.accrued else bond.accrued(day.date)
    return fen(quantity * accrued * after_tax(day, security) * fx)


def interest_in_position(book: Book, holding: Holding) -> Decimal:
    purchases = list(in_position(book, holding))
    earning = interest_on(book, holding, holding.quantity - sum(part for _, part in purchases))
    return earning + sum(interest_on(book, holding, part, trade.settles) for trade, part in purchases)


def interest_in_all(book: Book, holding: Holding) -> Decimal:
    """With that of what has been sold, less the interest that its buyer pays."""
    earning = interest_on(book, holding, settled_quantity(book, holding))
    return earning + sum(interest_on(book, holding, trade.quantity, trade.settles) for trade in of(book, holding))


def cover_shortfall(book: Book, holding: Holding) -> Decimal:
    """Takes units that leave before they have settled out of the last purchases. Returns their quantity."""
    trades = of(book, holding)
    lowest = quantity = settled_quantity(book, holding)
    for trade in trades:
        quantity += trade.quantity
        lowest = min(lowest, quantity)
    taken = Decimal(0)
    for trade in reversed(trades):
        if (part := min(trade.quantity, -lowest - taken)) > 0:
            trade.amount -= fen(trade.amount * part / trade.quantity)
            trade.quantity -= part
            taken += part
    forget(book, [trade for trade in trades if not trade.quantity])
    return taken
