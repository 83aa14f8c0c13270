"""Coupons and principal that fall due, on what was held at the previous close."""

from fundops.books import holdings
from fundops.books.book import Book
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.reference_prices import FACE
from fundops.terms.instruments import BONDS
from fundops.valuation.bonds import Bond, after_tax, bond_of
from fundops.valuation.numbers import fen


def fall_due(book: Book) -> None:
    """Posts each bond's coupons, instalments and maturity that fall in this close."""
    for code, holding in book.holdings.items():
        security = holding.security
        if security.type not in BONDS:
            continue
        bond = bond_of(book.day.market, security)
        _check_late_terms(book, bond)
        for payment in bond.payments(book.after, book.day.date):
            if not holding.quantity:
                break
            if not payment.principal:
                memo = msg("memo.coupon", date=payment.date)
                amount = payment.coupon_on(holding.quantity, after_tax(book.day, security))
                postings = [holdings.add_interest(book, holding, -amount)]
            elif payment.date == security.maturity or not bond.face(payment.date):
                memo, amount = msg("memo.maturity", date=payment.date), fen(holding.quantity * payment.principal)
                # The discount that a bond without a coupon has accrued is repaid in its principal.
                give_up = holdings.remove if bond.has_coupon else holdings.surrender
                postings = give_up(book, holding, holding.quantity, amount)
            else:
                memo, amount = msg("memo.instalment", date=payment.date), fen(holding.quantity * payment.principal)
                postings = holdings.release(book, holding, payment.principal, bond.face(payment.date - DAY), amount)
            holding.basis -= amount
            postings.append(book.expect("principal" if payment.principal else "coupon", code, amount, payment.date, 0))
            book.post("income", memo, postings, security.source)


def _check_late_terms(book: Book, bond: Bond) -> None:
    """Holds or alerts if a bond's new terms change a closed day. They have no date, so no other check sees it."""
    security, code = bond.security, bond.security.security
    before = book.brought_forward[code]
    if before.method == "side-pocket":
        return
    booked, stated = book.carried.faces.get(code, FACE), bond.face(book.after)
    if booked != stated:
        raise hold(msg("late-instalment", security=code, date=book.after, booked=booked, stated=stated), code)
    if before.interest and bond.in_default(book.after):
        book.tell("alert", msg("late-default", security=code, default_date=security.default_date), code, security)
