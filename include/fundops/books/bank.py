"""The current account: its interest, and the movements that `cash.csv` reports."""

from decimal import Decimal

from fundops.books import charges, deals
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.chart import ACCOUNTS, BANK
from fundops.calendar import days_after
from fundops.model.book_decisions import Compensation
from fundops.model.close import Close, FeePayment, Posting
from fundops.model.fund_rows import CashMovement
from fundops.terms.dated import in_force
from fundops.valuation.numbers import ZERO, fen
from fundops.valuation.trouble import hold

INTEREST = "1002.interest"
EARNED = "6011.deposits"
OTHER_INCOME, OTHER_EXPENSE = "6302", "6605"
TRANSFERS = {"futures": ACCOUNTS["futures_account"], "reserve": ACCOUNTS["reserve"], "margin": ACCOUNTS["margin"]}
CLEARS = {  # the first is the default
    "receipt": ("other_assets", "deposits", "reverse_repo"),
    "payment": ("other_liabilities", "commission", "taxes", "accrued_expenses", "repo"),
}


def accrue_interest(book: Book, previous: Close) -> None:
    terms = book.day.terms.valuation
    clearing = previous.lines.get("reserve", ZERO) + previous.lines.get("margin", ZERO)
    for name, balance, rates in (
        ("the current account", previous.bank, terms.current_account),
        ("reserve and margin", clearing, terms.clearing_accounts),
    ):
        in_days = (in_force(rates, date) for date in days_after(book.after, book.day.date)) if rates else ()
        amount = sum((fen(max(balance, ZERO) * rate.rate / 360) for rate in in_days if rate), ZERO)
        book.move("income", f"Interest on {name}", amount, INTEREST, EARNED, source=book.terms_file)


def compensate(book: Book) -> None:
    for one in book.decided_today(Compensation):
        to_fund, to_investors, when = fen(one.to_fund), fen(one.to_investors), one.pay_date or one.date
        postings = [
            book.expect("compensation_in", "", to_fund, one.date, when),
            Posting(OTHER_INCOME, -to_fund),
            Posting(OTHER_EXPENSE, to_investors),
            book.expect("compensation_out", "", -to_investors, one.date, when),
        ]
        book.post("other", "Compensation for a NAV error", postings, one.source)


def post_movements(book: Book, previous: Close) -> list[FeePayment]:
    """Gives the fees that were reported paid."""
    paid, accrued = [], previous.balances.get(INTEREST, ZERO)
    for row in book.day.of(CashMovement):
        amount, (direction, _, place) = fen(row.amount), row.type.partition("_")
        if row.type == "income":
            book.move("income", "Other income", amount, BANK, OTHER_INCOME, row.ref, row.source)
        elif row.type == "expense":
            book.move("other", "Other expense", amount, OTHER_EXPENSE, BANK, row.ref, row.source)
        elif row.type == "interest":
            postings = [Posting(BANK, amount), Posting(INTEREST, -accrued), Posting(EARNED, accrued - amount)]
            book.post("income", "Interest credited", postings, row.source)
            accrued = ZERO
        elif row.type == "fee_payment":
            paid += charges.pay_reported(book, row)
        elif row.type == "deal_end":
            deals.end_early(book, row)
        elif row.type in CLEARS:
            _clear(book, row)
        else:
            moved = amount if direction == "to" else -amount
            book.move("settlement", f"Transfer {direction} {place}", moved, TRANSFERS[place], BANK, row.ref, row.source)
    return paid


def _clear(book: Book, row: CashMovement) -> None:
    lines, amount = CLEARS[row.type], fen(row.amount)
    line = row.subject or lines[0]
    if line not in lines:
        message = f"{row.type} {row.ref} is for '{line}'"
        raise hold("cash-subject", row.ref, message, f"Give one of {', '.join(lines)}.", row, "subject")
    sign, result = (1, OTHER_INCOME) if row.type == "receipt" else (-1, OTHER_EXPENSE)
    account = ACCOUNTS[line]
    cleared = amount if line == "accrued_expenses" else min(amount, max(sign * _plain_figure(book, account), ZERO))
    postings = [
        Posting(BANK, sign * amount),
        Posting(account, -sign * cleared),
        Posting(result, sign * (cleared - amount)),
    ]
    book.post(
        "settlement" if cleared == amount else "other", f"{row.type.capitalize()} of {line}", postings, row.source
    )
    if cleared != amount:
        message = f"{row.type} {row.ref} of {amount} exceeds the {cleared} in {line}, and the rest is today's result"
        book.tell("warning", "cash-excess", row.ref, message, "Check its amount and subject.", row)


def _plain_figure(book: Book, account: str) -> Decimal:
    """The part of an account that no due or open deal will clear by itself."""
    balance = book.balances[account] - sum(
        due.amount for due in book.dues.values() if DUE_ACCOUNTS[due.kind] == account
    )
    kinds = ((deals.KINDS[deal.type], deal) for deal in book.deals.values())
    return balance - sum(kind.sign * deal.principal for kind, deal in kinds if kind.principal == account)
