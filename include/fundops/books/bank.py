"""The current account, reserve and margin: their interest, and the movements that `cash.csv` reports."""

import datetime as dt
from decimal import Decimal

from fundops.books import charges, deals
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.chart import ACCOUNT_INTEREST, ACCOUNTS, BANK
from fundops.calendar import days_after
from fundops.messages import msg
from fundops.model.close import Close, FeePayment, Posting
from fundops.model.decisions.books import Compensation
from fundops.model.findings import hold
from fundops.model.rows.fund import CashMovement
from fundops.terms.dated import in_force
from fundops.valuation.numbers import ZERO, fen

INTEREST = ACCOUNT_INTEREST["bank"]
EARNED = "6011.deposits"
OTHER_INCOME, OTHER_EXPENSE = "6302", "6605"
TRANSFERS = {"futures": ACCOUNTS["futures_account"], "reserve": ACCOUNTS["reserve"], "margin": ACCOUNTS["margin"]}
TRANSFER_MEMOS = {
    "to_futures": msg("memo.to-futures"),
    "from_futures": msg("memo.from-futures"),
    "to_reserve": msg("memo.to-reserve"),
    "from_reserve": msg("memo.from-reserve"),
    "to_margin": msg("memo.to-margin"),
    "from_margin": msg("memo.from-margin"),
}
CLEARS = {  # the first is the default
    "receipt": ("other_assets", "deposits", "reverse_repo"),
    "payment": ("other_liabilities", "commission", "taxes", "accrued_expenses", "repo"),
}


def accrue_interest(book: Book, previous: Close) -> None:
    """Posts interest on the previous close's bank balance, settlement reserve and margin."""
    for line, account in ACCOUNT_INTEREST.items():
        memo = msg("memo.bank-interest" if line == "bank" else "memo.clearing-interest")
        amount = sum((earned for _, earned in _by_day(book, previous, line)), ZERO)
        book.move("income", memo, amount, account, EARNED, source=book.terms_file)


def _by_day(book: Book, previous: Close, line: str) -> list[tuple[dt.date, Decimal]]:
    terms = book.day.terms.valuation
    rates = terms.current_account if line == "bank" else terms.clearing_accounts
    balance = max(previous.lines.get(line, ZERO), ZERO)
    dates = days_after(book.after, book.day.date) if rates else ()
    return [(date, fen(balance * rate.rate / 360)) for date in dates if (rate := in_force(rates, date))]


def accrued_interest(book: Book, previous: Close | None) -> dict[str, Decimal] | None:
    """`Close.account_interest`. It starts with a credit or a second account, so other closes stay as 1.0.0 had them."""
    accrued = {line: book.balances[account] for line, account in ACCOUNT_INTEREST.items() if book.balances[account]}
    credited = any(row.type == "interest" for row in book.day.of(CashMovement))
    started = credited or (previous and previous.account_interest)
    return accrued if accrued and (started or accrued.keys() != {"bank"}) else None


def compensate(book: Book) -> None:
    """Posts the compensation that was decided for a NAV error."""
    for decision in book.decided_today(Compensation):
        to_fund, to_investors, when = (
            fen(decision.to_fund),
            fen(decision.to_investors),
            decision.pay_date or decision.date,
        )
        postings = [
            book.expect("compensation_in", "", to_fund, decision.date, when),
            Posting(OTHER_INCOME, -to_fund),
            Posting(OTHER_EXPENSE, to_investors),
            book.expect("compensation_out", "", -to_investors, decision.date, when),
        ]
        book.post("other", msg("memo.compensation"), postings, decision.source)


def post_movements(book: Book, previous: Close) -> list[FeePayment]:
    """Posts the rows of `cash.csv`, except those of a deal. Returns the fee payments among them."""
    paid = []
    _credit_interest(book, previous)
    for row in book.day.of(CashMovement):
        amount, (direction, _, place) = fen(row.amount), row.type.partition("_")
        if row.type == "income":
            book.move("income", msg("memo.other-income"), amount, BANK, OTHER_INCOME, row.ref, row.source)
        elif row.type == "expense":
            book.move("other", msg("memo.other-expense"), amount, OTHER_EXPENSE, BANK, row.ref, row.source)
        elif row.type == "fee_payment":
            paid += charges.pay_reported(book, row)
        elif row.type in CLEARS:
            _clear(book, row)
        elif place in TRANSFERS:
            moved = amount if direction == "to" else -amount
            book.move("settlement", TRANSFER_MEMOS[row.type], moved, TRANSFERS[place], BANK, row.ref, row.source)
    return paid


def _credit_interest(book: Book, previous: Close) -> None:
    """Each credit clears its own account's accrual, except what accrued from the row's date on."""
    for row in sorted(book.day.of(CashMovement), key=lambda row: row.date):
        if row.type != "interest" or deals.is_of_a_deal(row):
            continue
        line, amount = row.subject or "bank", fen(row.amount)
        later = sum((earned for date, earned in _by_day(book, previous, line) if date >= row.date), ZERO)
        cleared = book.balances[ACCOUNT_INTEREST[line]] - later
        postings = [Posting(BANK, amount), Posting(ACCOUNT_INTEREST[line], -cleared), Posting(EARNED, cleared - amount)]
        book.post("income", msg("memo.interest-credited"), postings, row.source)


def _clear(book: Book, row: CashMovement) -> None:
    lines, amount = CLEARS[row.type], fen(row.amount)
    line = row.subject or lines[0]
    if line not in lines:
        message = msg("cash-subject", type=row.type, ref=row.ref, line=line)
        raise hold(message, row.ref, row, "subject", remedy=msg("remedy.give-a-line", lines=lines))
    sign, result = (1, OTHER_INCOME) if row.type == "receipt" else (-1, OTHER_EXPENSE)
    account = ACCOUNTS[line]
    cleared = amount if line == "accrued_expenses" else min(amount, max(sign * _clearable_balance(book, account), ZERO))
    postings = [
        Posting(BANK, sign * amount),
        Posting(account, -sign * cleared),
        Posting(result, sign * (cleared - amount)),
    ]
    memo = msg("memo.receipt" if row.type == "receipt" else "memo.payment", line=line)
    book.post("settlement" if cleared == amount else "other", memo, postings, row.source)
    if cleared != amount:
        message = msg("cash-excess", type=row.type, ref=row.ref, amount=amount, balance=cleared, line=line)
        book.tell("warning", message, row.ref, row, remedy=msg("remedy.check-cash-movement"))


def _clearable_balance(book: Book, account: str) -> Decimal:
    """The account's balance, less what its dues and open deals will clear by themselves."""
    balance = book.balances[account] - sum(
        due.amount for due in book.dues.values() if DUE_ACCOUNTS[due.kind] == account
    )
    kinds = ((deals.KINDS[deal.type], deal) for deal in book.deals.values())
    return balance - sum(kind.sign * deal.principal for kind, deal in kinds if kind.principal == account)
