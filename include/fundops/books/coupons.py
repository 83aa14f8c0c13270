"""Coupons and principal that fall due, on what was held at the previous close."""

from fundops.books import holdings
from fundops.books.book import Book
from fundops.calendar import DAY
from fundops.model.market_rows import BONDS
from fundops.valuation.bonds import FACE, Bond, after_tax, bond_of
from fundops.valuation.numbers import fen
from fundops.valuation.trouble import hold


def fall_due(book: Book) -> None:
    for code, holding in book.holdings.items():
        security = holding.security
        if security.type not in BONDS:
            continue
        bond = bond_of(book.day.market, security)
        _notice_late_terms(book, bond)
        for payment in bond.payments(book.after, book.day.date):
            if not holding.quantity:
                break
            if not payment.principal:
                memo, amount = "Coupon", payment.coupon_on(holding.quantity, after_tax(book.day, security))
                postings = [holdings.add_interest(book, holding, -amount)]
            elif payment.date == security.maturity or not bond.face(payment.date):
                memo, amount = "Maturity", fen(holding.quantity * payment.principal)
                # The discount that paper without a coupon has accrued is repaid in its principal.
                give_up = holdings.remove if bond.has_coupon else holdings.surrender
                postings = give_up(book, holding, holding.quantity, amount)
            else:
                memo, amount = "Instalment", fen(holding.quantity * payment.principal)
                postings = holdings.release(book, holding, payment.principal, bond.face(payment.date - DAY), amount)
            holding.basis -= amount
            postings.append(book.expect("principal" if payment.principal else "coupon", code, amount, payment.date, 0))
            book.post("income", f"{memo} of {payment.date}", postings, security.source)


def _notice_late_terms(book: Book, bond: Bond) -> None:
    """A bond's terms carry no date of their own, so nothing else would see that they reach back to a closed day."""
    security, code = bond.security, bond.security.security
    before = book.brought_forward[code]
    if before.method == "side-pocket":
        return
    booked, stated = book.carried.faces.get(code, FACE), bond.face(book.after)
    if booked != stated:
        message = f"{code} was closed on {book.after} with a face of {booked}, and its terms now make that {stated}"
        remedy = "Move the changed row to the folder of the instalment's day, and `fundops correct` from that day."
        raise hold("late-instalment", code, message, remedy)
    if before.interest and bond.in_default(book.after):
        message = f"{code} defaulted on {security.default_date}, and has earned interest in the days published since"
        remedy = "To restate them, and any coupon booked, move the row to that day's folder and `fundops correct` it."
        book.tell("alert", "late-default", code, message, remedy, security)
