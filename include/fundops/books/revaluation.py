"""Values every holding at the day's prices, and returns the positions."""

from decimal import Decimal

from fundops.books import amortisation, holdings, unsettled
from fundops.books.book import DUE_ACCOUNTS, Book, Holding
from fundops.messages import msg
from fundops.model.close import Position, Posting, TakenOn
from fundops.model.findings import Held, hold
from fundops.model.reference_prices import FACE
from fundops.valuation.bonds import bond_of
from fundops.valuation.numbers import FEN, ONE, ZERO, fen, rounded
from fundops.valuation.pricing import Mark


def value_of(book: Book, holding: Holding) -> Position:
    """The holding as a position at today's price. Posts nothing."""
    code, quantity = holding.security.security, holding.quantity
    mark = book.mark_of(code)
    if mark.method == "cost":
        price, value = rounded(holding.cost / quantity / (mark.fx or ONE), 4), holding.cost
    else:
        price, value = mark.price, fen(quantity * mark.price * mark.fx if mark.fx else quantity * mark.price)
    position = Position(code, quantity, holding.cost, price, mark.date, value, ZERO, mark.method, mark.source, mark.fx)
    position.set_aside = mark.set_aside
    if mark.accrued is not None:
        fx = mark.fx or ONE
        position.interest = fen(quantity * mark.accrued * mark.after_tax * fx)
        if unsettled.of(book, holding):
            position.interest = unsettled.interest_in_position(book, holding)
        if mark.inside:
            position.market_value -= fen(quantity * mark.inside * fx)
        _check_bond(book, holding, mark)
        if amortisation.applies(book, holding.security):
            _amortise(book, holding, position)
    book.findings += mark.notes
    return position


def revalue(book: Book) -> list[Position]:
    """Posts the day's interest, amortisation and change in value of all holdings. Returns the positions."""
    if unpriced := [code for code in book.marks.unpriced if code in book.holdings and book.holdings[code].quantity]:
        raise Held(*dict.fromkeys(finding for code in unpriced for finding in book.marks.unpriced[code]))
    accounts = holdings.accounts_by_type(book.day.terms)
    positions, gains, interest, amortised = [], [], [], []
    for code in sorted(book.holdings):
        holding = book.holdings[code]
        account = accounts[holding.security.type]
        accrued, position = ZERO, None
        if book.unsettled and amortisation.applies(book, holding.security):
            unsettled.cover_shortfall(book, holding)  # a put or a call may have taken what had not settled
        if holding.quantity:
            position = value_of(book, holding)
            positions.append(position)
            accrued = position.interest
            if change := position.cost - holding.cost:
                amortised.append(holdings.add(book, holding.security, Decimal(0), change))
            if change := position.market_value - holding.value:
                holding.value = position.market_value
                gains.append(Posting(account.gain, change, code))
        if change := accrued - holding.interest:
            interest.append(holdings.add_interest(book, holding, change))
            book.earned.append((holding.security, change))
        if (book.unsettled or holding.outside) and (change := _outside(book, holding, position) - holding.outside):
            holding.outside += change
            interest.append(Posting(DUE_ACCOUNTS["coupon"], change, code))
            book.earned.append((holding.security, change))
        if not holding.quantity and not unsettled.of(book, holding):
            if holding.cost or holding.value:  # a loss took the last units of a money fund
                book.post("prices", msg("memo.write-off-holding"), holdings.release(book, holding, ONE, ONE, ZERO))
            forget(book, code)
    at_cost = book.day.terms.valuation.method == "amortised_cost"
    book.post("income", msg("memo.bond-interest"), _balanced_by(interest, "6011.bonds" if at_cost else "6111.interest"))
    book.post("income", msg("memo.amortise"), _balanced_by(amortised, "6011.bonds"))
    book.post("prices", msg("memo.revalue"), _balanced_by(gains, "6101"))
    return positions


def forget(book: Book, code: str) -> None:
    """Removes the holding, and all that is carried for it."""
    del book.holdings[code]
    book.carried.lots.pop(code, None)
    book.carried.rates.pop(code, None)
    book.carried.faces.pop(code, None)


def _outside(book: Book, holding: Holding, position: Position | None) -> Decimal:
    """What the holding's unsettled trades add to net assets besides its position. The last of them records it."""
    if not (trades := unsettled.of(book, holding)):
        return ZERO
    clean, interest = (position.market_value, position.interest) if position else (ZERO, ZERO)
    if amortisation.applies(book, holding.security):
        outside = amortisation.value_in_all(book, holding) - clean - interest
    else:
        outside = unsettled.interest_in_all(book, holding) - interest
        for trade in trades:  # amortised cost would start again from these
            amount = fen(clean * trade.quantity / position.quantity if position else trade.quantity * FACE)
            trade.amount = amount + unsettled.interest_on(book, holding, trade.quantity, trade.settles)
    for trade in trades:
        trade.outside = outside if trade is trades[-1] else ZERO
    return outside


def _balanced_by(postings: list[Posting], account: str) -> list[Posting]:
    return [*postings, Posting(account, -sum((posting.amount for posting in postings), ZERO))]


def _amortise(book: Book, holding: Holding, position: Position) -> None:
    worth = amortisation.book_value(book, holding)
    if position.method == "carried":
        position.set_aside = TakenOn(position.price, position.price_date, position.source, book.day.date)
    position.shadow = worth if position.method == "cost" else position.market_value + position.interest
    position.market_value = worth - position.interest
    position.cost += position.market_value - holding.value
    position.price, position.price_date = rounded(position.market_value / position.quantity, 4), book.day.date
    position.method = "amortised-cost"


def _check_bond(book: Book, holding: Holding, mark: Mark) -> None:
    security, code, today = holding.security, holding.security.security, book.day.date
    bond = bond_of(book.day.market, security)
    if (face := bond.face(today)) != FACE:
        book.carried.faces[code] = face
    if book.day.previous is None or bond.in_default(today):
        return
    if security.maturity and security.maturity <= today:
        raise hold(msg("matured.still-held", security=code, maturity=security.maturity), code, security, "maturity")
    before = book.brought_forward.get(code)
    if bond.has_coupon or before is None or bond.payments(book.after, today):
        return
    # An opening may state the interest before or after tax. Comparing it as it is never holds a fund wrongly.
    if before.interest / before.quantity - (mark.accrued or ZERO) > FEN:
        raise hold(msg("bond-terms.unknown-coupon", security=code, accrued=mark.accrued), code, security, "coupon_rate")
