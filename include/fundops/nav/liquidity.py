"""The tools for a day of heavy dealing: extra decimals, swing pricing, deferred payment and the mandatory fee."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal

from fundops.books.book import Book
from fundops.model.book_decisions import DeferPayment, ExtraDecimals, MandatoryFee, Swing
from fundops.model.close import Close
from fundops.model.fund_rows import Confirmation
from fundops.valuation.numbers import ZERO, fen
from fundops.valuation.trouble import hold

LARGE = Decimal("0.1")  # net redemptions, of the fund's shares
LONGEST_DELAY = 20  # working days
ONE_PERCENT = Decimal("0.01")  # both the mandatory fee and the size of redemption that bears it


def nav_decimals(book: Book) -> int:
    decided = book.decided_today(ExtraDecimals)
    return decided[-1].decimals if decided else book.day.terms.valuation.nav_decimals


def swing_factor(book: Book) -> Decimal:
    decided = book.decided_today(Swing)
    return decided[-1].factor if decided else ZERO


def watch_redemptions(book: Book, previous: Close) -> None:
    net: defaultdict[dt.date, Decimal] = defaultdict(Decimal)
    for row in book.day.of(Confirmation):
        if row.type in ("subscribe", "redeem", "switch_in", "switch_out"):
            net[row.trade_date] += -row.shares if row.issues_shares else row.shares
    for date, redeemed in sorted(net.items()):
        shares = _shares_on(book, date, previous)
        if shares and redeemed > shares * LARGE:
            message = f"net redemptions dealt on {date} are {redeemed / shares:.2%} of the fund's shares (巨额赎回)"
            remedy = "Notify the holders within 3 trading days. docs/special-days.md has the tools."
            book.tell("alert", "large-redemption", str(date), message, remedy)
    for decision in book.day.decided(MandatoryFee):
        if decision.date in net:
            _require_fee(book, decision, _shares_on(book, decision.date, previous))


def require_negative_deviation(book: Book, deviation: Decimal | None) -> None:
    for decision in book.decided_today(MandatoryFee):
        if deviation is None or deviation >= 0:
            message = f"the mandatory fee of {decision.source} needs a negative deviation, and it is {deviation or 0}"
            raise hold("mandatory-fee", "", message, "Withdraw that decision.")


def defer_payments(book: Book) -> None:
    """After the day's confirmations, and before any cash moves."""
    for decision in book.decided_today(DeferPayment):
        dues = [due for due in book.open_dues() if (due.kind, due.arose) == ("redemption", decision.trade_date)]
        if not dues:
            message = f"{decision.source} defers redemptions dealt on {decision.trade_date}, and none are unpaid"
            remedy = "Withdraw it, and date it from their confirmation to their usual day of payment."
            raise hold("deferred-payment", "", message, remedy)
        calendar = book.day.calendar
        usual = calendar.add_trading(decision.trade_date, book.day.terms.settlement.redeem)
        latest = calendar.add_working(usual, LONGEST_DELAY)
        if not usual < decision.pay_date <= latest:
            message = f"{decision.source} pays on {decision.pay_date}, which must be after {usual} and by {latest}"
            raise hold("deferred-payment", "", message, "Withdraw it, and record one with another --pay-date.")
        for due, amount in [(due, fen(due.amount * decision.portion)) for due in dues]:
            due.amount -= amount
            book.expect(due.kind, due.subject, amount, due.arose, decision.pay_date)


def _shares_on(book: Book, date: dt.date, previous: Close) -> Decimal:
    return sum((figures.shares for figures in book.marks.published.get(date, previous.classes)), ZERO)


def _require_fee(book: Book, decision: MandatoryFee, shares: Decimal) -> None:
    """The registrar charges the fee. Here it is only checked, so that what is paid out stays the registrar's figure."""
    free = shares * ONE_PERCENT
    for row in book.day.of(Confirmation):
        if row.trade_date == decision.date and row.type in ("redeem", "switch_out") and row.shares > free:
            fee = fen((row.amount - free if decision.excess_only else row.amount) * ONE_PERCENT)
            if row.fee_to_fund < fee:
                message = f"{row.serial} leaves {row.fee_to_fund} to the fund, and by {decision.source} owes {fee}"
                remedy = "Have the registrar confirm it again with the mandatory fee."
                raise hold("mandatory-fee", row.serial, message, remedy, row, "fee_to_fund")
