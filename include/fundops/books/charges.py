"""Fees and expenses in the ledger."""

from decimal import Decimal

from fundops.books import chart
from fundops.books.book import Book
from fundops.books.chart import ACCOUNTS, BANK
from fundops.fees import accrual, payment
from fundops.messages import Message, msg
from fundops.model.close import Close, FeeAccrual, FeePayment, Posting
from fundops.model.decisions.books import FeeRebate
from fundops.model.findings import finding, hold
from fundops.model.rows.fund import CashMovement, KeptBack
from fundops.terms.fees import SALES_SERVICE, fee_line, fees_of
from fundops.terms.parties import resembles
from fundops.valuation.numbers import ZERO, fen

KEPT_BACK = "2208.kept_back"
REBATES = "6302.rebates"


def accrue(book: Book, previous: Close) -> list[FeeAccrual]:
    """Posts the fees and yearly expenses of the close's days, and returns the fees."""
    fees = accrual.accruals(book.day, previous)
    accounts = {name: chart.fee_accounts(fee) for name, fee in fees_of(book.day.terms).items()}
    _move_changed_payables(book)
    kept_back = _shares_kept_back(book, previous)
    for fee in fees:
        letter, kept = fee.share_class, ZERO
        if fee.fee == SALES_SERVICE and letter in kept_back:
            shares, of = kept_back[letter]
            kept = fen(fee.amount * shares / of)
        expense, payable = accounts[fee.fee]
        postings = [
            Posting(expense, fee.amount, letter),
            Posting(payable, kept - fee.amount, letter),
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
        _check_parties(book)
    _accrue_rebates(book, previous)
    return fees


def _accrue_rebates(book: Book, previous: Close) -> None:
    for decision in book.day.decided(FeeRebate):
        target = book.day.market.securities.get(decision.security)
        if target is None or target.type != "fund":
            raise hold(msg("fee-rebate", decision=decision.cited, security=decision.security), decision.security)
    for decision, amount in accrual.rebates(book.day, previous):
        memo = msg("memo.fee-rebate", rate=decision.rate)
        book.move("income", memo, amount, ACCOUNTS["other_assets"], REBATES, decision.security, decision.source)


def pay_monthly(book: Book) -> list[FeePayment]:
    """On the pay day, posts the payment of earlier months' fees, if the terms pay them automatically."""
    if book.day.terms.fees.paid != "automatically":
        return []
    return _post_payments(book, payment.monthly(book.day, book.fees_owed), book.terms_file)


def pay_reported(book: Book, row: CashMovement) -> list[FeePayment]:
    """Posts a `fee_payment` row. Only warns if the terms pay fees automatically."""
    if book.day.terms.fees.paid == "when_reported":
        return _post_payments(book, payment.reported(row, book.fees_owed, fees_of(book.day.terms)), row.source)
    message = msg("fee-payment.automatic", ref=row.ref)
    book.tell("warning", message, row.ref, row, remedy=msg("remedy.book-fees-as-reported", file=book.terms_file))
    return []


def payable_of(book: Book, name: str) -> str:
    """The fee's payable account. A fee that is no longer in the terms keeps the account that it had."""
    if fee := fees_of(book.day.terms).get(name):
        return chart.fee_accounts(fee)[1]
    return next(iter(_payables_in_use(book, name)), f"{ACCOUNTS['accrued_expenses']}.{fee_line(name)}")


def _payables_in_use(book: Book, name: str) -> list[str]:
    return [account for account in book.balances if account[5:] == fee_line(name) and chart.is_net_asset(account)]


def _move_changed_payables(book: Book) -> None:
    """When the terms give a fee another `account`, what is owed moves to the new payable."""
    for name in book.day.terms.fees.other:
        new = payable_of(book, name)
        for old in _payables_in_use(book, name):
            if old != new:
                book.move(
                    "settlement", msg("memo.move-fee", fee=name), book.balances[old], new, old, "", book.terms_file
                )


def _post_payments(book: Book, payments: list[FeePayment], source: str) -> list[FeePayment]:
    for paid in payments:
        payable = payable_of(book, paid.fee)
        book.move("settlement", _payment_memo(paid), paid.amount, payable, BANK, paid.share_class, source)
    return payments


def _shares_kept_back(book: Book, previous: Close) -> dict[str, tuple[Decimal, Decimal]]:
    """By class: the shares whose fee is kept back, and all its shares."""
    shares = {nav.share_class: nav.shares for nav in previous.classes}
    by_class = {}
    for row in book.day.of(KeptBack):
        terms = book.day.terms.classes.get(row.share_class)
        if row.shares and not (terms and terms.keeps_back):
            message = msg("kept-back.not-in-terms", share_class=row.share_class)
            remedy = msg("remedy.give-keeps-back", file=book.terms_file)
            raise hold(message, row.share_class, row, "class", remedy=remedy)
        if total := shares.get(row.share_class):
            by_class[row.share_class] = (min(row.shares, total), total)
    return by_class


def _check_parties(book: Book) -> None:
    """Names each target fund that may be the house's own, and bears the fee as if it were not."""
    terms = book.day.terms
    for code, holding in book.holdings.items():
        target = holding.security
        if target.type != "fund":
            continue
        if not (target.manager and target.custodian):
            book.tell("warning", msg("own-funds", security=code), code, target)
        parties = ("manager", target.manager, terms.manager), ("custodian", target.custodian, terms.custodian)
        for party, name, house in parties:
            if resembles(name, house) and f"other_{party}" not in target.tags:
                message = msg("similar-party", security=code, party=party, name=name, house=house)
                book.findings.append(finding("alert", message, code, target, party))


def _accrual_memo(fee: FeeAccrual) -> Message:
    """Stored journals have a key for each standard fee, so those keys stay in use."""
    return {
        "management": msg("memo.management-fee", date=fee.date),
        "custody": msg("memo.custody-fee", date=fee.date),
        SALES_SERVICE: msg("memo.sales-service-fee", date=fee.date),
    }.get(fee.fee) or msg("memo.fee", fee=fee.fee, date=fee.date)


def _payment_memo(paid: FeePayment) -> Message:
    month = f"{paid.month:%Y-%m}"
    return {
        "management": msg("memo.pay-management-fee", month=month),
        "custody": msg("memo.pay-custody-fee", month=month),
        SALES_SERVICE: msg("memo.pay-sales-service-fee", month=month),
    }.get(paid.fee) or msg("memo.pay-fee", fee=paid.fee, month=month)
