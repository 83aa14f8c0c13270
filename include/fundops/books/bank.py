"""The current account: its interest, and the movements that `cash.csv` reports."""

from decimal import Decimal

from fundops.books import charges, deals
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.chart import ACCOUNTS, BANK
from fundops.calendar import days_after
from fundops.messages import msg
from fundops.model.close import Close, FeePayment, Posting
from fundops.model.decisions.books import Compensation
from fundops.model.findings import hold
from fundops.model.rows.fund import CashMovement
from fundops.terms.dated import in_force
from fundops.valuation.numbers import ZERO, fen

INTEREST = "1002.interest"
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
    terms = book.day.terms.valuation
    clearing = previous.lines.get("reserve", ZERO) + previous.lines.get("margin", ZERO)
    for memo, balance, rates in (
        (msg("memo.bank-interest"), previous.bank, terms.current_account),
        (msg("memo.clearing-interest"), clearing, terms.clearing_accounts),
    ):
        in_days = (in_force(rates, date) for date in days_after(book.after, book.day.date)) if rates else ()
        amount = sum((fen(max(balance, ZERO) * rate.rate / 360) for rate in in_days if rate), ZERO)
        book.move("income", memo, amount, INTEREST, EARNED, source=book.terms_file)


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
    """Posts the rows of `cash.csv`. Returns the fee payments among them."""
    paid, accrued = [], previous.balances.get(INTEREST, ZERO)
    for row in book.day.of(CashMovement):
        amount, (direction, _, place) = fen(row.amount), row.type.partition("_")
        if row.type == "income":
            book.move("income", msg("memo.other-income"), amount, BANK, OTHER_INCOME, row.ref, row.source)
        elif row.type == "expense":
            book.move("other", msg("memo.other-expense"), amount, OTHER_EXPENSE, BANK, row.ref, row.source)
        elif row.type == "interest":
            postings = [Posting(BANK, amount), Posting(INTEREST, -accrued), Posting(EARNED, accrued - amount)]
            book.post("income", msg("memo.interest-credited"), postings, row.source)
            accrued = ZERO
        elif row.type == "fee_payment":
            paid += charges.pay_reported(book, row)
        elif row.type == "deal_end":
            deals.end_early(book, row)
        elif row.type in CLEARS:
            _clear(book, row)
        else:
            moved = amount if direction == "to" else -amount
            book.move("settlement", TRANSFER_MEMOS[row.type], moved, TRANSFERS[place], BANK, row.ref, row.source)
    return paid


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
