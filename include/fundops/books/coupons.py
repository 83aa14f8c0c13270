"""Coupons and principal that fall due, on what was held the day before."""

import datetime as dt

from fundops.books import amortisation, holdings, unsettled
from fundops.books.book import Book, Holding
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.reference_prices import FACE
from fundops.model.rows.fund import Trade
from fundops.terms.instruments import BONDS
from fundops.valuation.bonds import Bond, Payment, after_tax, bond_of
from fundops.valuation.numbers import fen


def fall_due(book: Book) -> None:
    """Posts each bond's payments in this close, up to its first trade. The trades post the rest."""
    if not book.is_pocket:
        book.findings += book.marks.notes
    first_trades: dict[str, dt.date] = {}
    for trade in book.day.of(Trade):
        first_trades[trade.security] = min(trade.date, first_trades.get(trade.security, trade.date))
    for code, holding in book.holdings.items():
        if holding.security.type in BONDS:
            _check_late_terms(book, bond_of(book.day.market, holding.security))
            bring_up_to(book, holding, first_trades.get(code, book.day.date))


def bring_up_to(book: Book, holding: Holding, date: dt.date) -> None:
    """Posts the bond's payments, and settles its trades, up to that day."""
    bond, after = bond_of(book.day.market, holding.security), holding.paid_through or book.after
    for payment in bond.payments(after, date):
        amortisation.settle(book, holding, payment.date - DAY)
        if holding.quantity or unsettled.of(book, holding):
            _pay(book, holding, bond, payment)
    holding.paid_through = max(after, date)
    amortisation.settle(book, holding, holding.paid_through)


def _pay(book: Book, holding: Holding, bond: Bond, payment: Payment) -> None:
    security, code, trades = holding.security, holding.security.security, unsettled.of(book, holding)
    for trade in trades:
        trade.amount -= amortisation.paid_to(book, holding, trade, payment)
    amount = fen(holding.quantity * payment.principal)
    if not payment.principal:
        earning = unsettled.settled_quantity(book, holding) if unsettled.is_interbank(security) else holding.quantity
        memo, amount = msg("memo.coupon", date=payment.date), payment.coupon_on(earning, after_tax(book.day, security))
        postings = [holdings.add_interest(book, holding, -amount)]
    elif payment.date == security.maturity or not bond.face(payment.date):
        unsettled.forget(book, trades)
        # The discount that a bond without a coupon has accrued is repaid in its principal.
        give_up = holdings.remove if bond.has_coupon else holdings.surrender
        memo = msg("memo.maturity", date=payment.date)
        postings = give_up(book, holding, holding.quantity, amount) if holding.quantity else []
    else:
        memo = msg("memo.instalment", date=payment.date)
        postings = holdings.release(book, holding, payment.principal, bond.face(payment.date - DAY), amount)
    postings.append(book.expect("principal" if payment.principal else "coupon", code, amount, payment.date, 0))
    book.post("income", memo, postings, security.source)


def _check_late_terms(book: Book, bond: Bond) -> None:
    """Holds or alerts if a bond's new terms change a closed day. They have no date, so no other check sees it."""
    security, code = bond.security, bond.security.security
    before = book.brought_forward.get(code)
    if before is None or before.method == "side-pocket":
        return
    booked, stated = book.carried.faces.get(code, FACE), bond.face(book.after)
    if booked != stated:
        raise hold(msg("late-instalment", security=code, date=book.after, booked=booked, stated=stated), code)
    if before.interest and bond.in_default(book.after):
        book.tell("alert", msg("late-default", security=code, default_date=security.default_date), code, security)
