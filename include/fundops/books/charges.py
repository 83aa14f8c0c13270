"""Fees and expenses in the ledger."""

from decimal import Decimal

from fundops.books.book import Book
from fundops.books.chart import ACCOUNTS, BANK
from fundops.fees import accrual, payment
from fundops.messages import Message, msg
from fundops.model.close import Close, FeeAccrual, FeePayment, Posting
from fundops.model.findings import hold
from fundops.model.rows.fund import CashMovement, KeptBack
from fundops.valuation.numbers import ZERO, fen

EXPENSES = {"management": "6403", "custody": "6404", "sales_service": "6406"}
PAYABLES = {fee: ACCOUNTS[f"{fee}_fee"] for fee in EXPENSES}
KEPT_BACK = "2208.kept_back"


def accrue(book: Book, previous: Close) -> list[FeeAccrual]:
    fees = accrual.accruals(book.day, previous)
    kept_back = _shares_kept_back(book, previous)
    for fee in fees:
        letter, kept = fee.share_class, ZERO
        if letter in kept_back:
            shares, of = kept_back[letter]
            kept = fen(fee.amount * shares / of)
        postings = [
            Posting(EXPENSES[fee.fee], fee.amount, letter),
            Posting(PAYABLES[fee.fee], kept - fee.amount, letter),
            Posting(KEPT_BACK, -kept, letter),
        ]
        book.post("fees", _accrual_memo(fee), postings, book.terms_file)
        key = (fee.date.replace(day=1), fee.fee, letter)
        book.fees_owed[key] = book.fees_owed.get(key, ZERO) + fee.amount - kept
        if letter:
            book.classes[letter].fees += fee.amount
    for name, amount in accrual.expenses(book.day, previous):
        book.move(
            "fees", msg("memo.yearly-expense"), amount, "6605", ACCOUNTS["accrued_expenses"], name, book.terms_file
        )
    if book.day.terms.fees.exclude_own_funds:
        _ask_whose_funds(book)
    return fees


def pay_monthly(book: Book) -> list[FeePayment]:
    if book.day.terms.fees.paid != "automatically":
        return []
    return _post_payments(book, payment.monthly(book.day, book.fees_owed), book.terms_file)


def pay_reported(book: Book, row: CashMovement) -> list[FeePayment]:
    if book.day.terms.fees.paid == "when_reported":
        return _post_payments(book, payment.reported(row, book.fees_owed), row.source)
    message = msg("fee-payment.automatic", ref=row.ref)
    book.tell("warning", message, row.ref, row, remedy=msg("remedy.book-fees-as-reported", file=book.terms_file))
    return []


def _post_payments(book: Book, payments: list[FeePayment], source: str) -> list[FeePayment]:
    for one in payments:
        book.move("settlement", _payment_memo(one), one.amount, PAYABLES[one.fee], BANK, one.share_class, source)
    return payments


def _shares_kept_back(book: Book, previous: Close) -> dict[str, tuple[Decimal, Decimal]]:
    """By class: the shares whose fee is kept back, and all its shares."""
    shares = {one.share_class: one.shares for one in previous.classes}
    found = {}
    for row in book.day.of(KeptBack):
        terms = book.day.terms.classes.get(row.share_class)
        if row.shares and not (terms and terms.keeps_back):
            message = msg("kept-back.not-in-terms", share_class=row.share_class)
            remedy = msg("remedy.give-keeps-back", file=book.terms_file)
            raise hold(message, row.share_class, row, "class", remedy=remedy)
        if total := shares.get(row.share_class):
            found[row.share_class] = (min(row.shares, total), total)
    return found


def _ask_whose_funds(book: Book) -> None:
    for code, holding in book.holdings.items():
        target = holding.security
        if target.type == "fund" and not (target.manager and target.custodian):
            book.tell("warning", msg("own-funds", security=code), code, target)


def _accrual_memo(fee: FeeAccrual) -> Message:
    if fee.fee == "sales_service":
        return msg("memo.sales-service-fee", date=fee.date)
    return msg("memo.management-fee" if fee.fee == "management" else "memo.custody-fee", date=fee.date)


def _payment_memo(paid: FeePayment) -> Message:
    month = f"{paid.month:%Y-%m}"
    if paid.fee == "sales_service":
        return msg("memo.pay-sales-service-fee", month=month)
    return msg("memo.pay-management-fee" if paid.fee == "management" else "memo.pay-custody-fee", month=month)
