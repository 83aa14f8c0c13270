"""Coupons and principal that fall due, on what was held at the previous close."""

from fundops.books import holdings
from fundops.books.book import Book
from fundops.calendar import DAY
from fundops.model.market_rows import BONDS
from fundops.valuation.bonds import after_tax, bond_of
from fundops.valuation.numbers import fen


def fall_due(book: Book) -> None:
    for code, holding in book.holdings.items():
        security = holding.security
        if security.type not in BONDS:
            continue
        bond = bond_of(book.day.market, security)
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
