"""The tools for a day of heavy dealing: extra decimals, swing pricing, deferred payment and the mandatory fee."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal

from fundops.books.book import Book
from fundops.messages import msg
from fundops.model.close import Close
from fundops.model.decisions.books import DeferPayment, ExtraDecimals, MandatoryFee, Swing
from fundops.model.findings import hold
from fundops.model.rows.fund import Confirmation
from fundops.valuation.numbers import ZERO, fen

LARGE = Decimal("0.1")  # net redemptions, of the fund's shares
LONGEST_DELAY = 20  # working days
ONE_PERCENT = Decimal("0.01")  # both the mandatory fee and the size of redemption that bears it


def nav_decimals(book: Book) -> int:
    """The decimals of today's NAV: as decided, or else as in the terms."""
    decided = book.decided_today(ExtraDecimals)
    return decided[-1].decimals if decided else book.day.terms.valuation.decimals_on(book.day.date)


def swing_factor(book: Book) -> Decimal:
    """The swing factor decided for today, or zero."""
    decided = book.decided_today(Swing)
    return decided[-1].factor if decided else ZERO


def watch_redemptions(book: Book, previous: Close) -> None:
    """Alerts on a large redemption (巨额赎回), and checks that a mandatory fee was charged."""
    net: defaultdict[dt.date, Decimal] = defaultdict(Decimal)
    for row in book.day.of(Confirmation):
        if row.type in ("subscribe", "redeem", "switch_in", "switch_out"):
            net[row.trade_date] += -row.shares if row.issues_shares else row.shares
    for date, redeemed in sorted(net.items()):
        shares = _shares_on(book, date, previous)
        if shares and redeemed > shares * LARGE:
            book.tell("alert", msg("large-redemption.net", date=date, share=round(redeemed / shares, 4)), str(date))
    for decision in book.day.decided(MandatoryFee):
        if decision.date in net:
            _require_fee(book, decision, _shares_on(book, decision.date, previous))


def require_negative_deviation(book: Book, deviation: Decimal | None) -> None:
    """Holds the fund if a mandatory fee was decided and the deviation is not negative."""
    for decision in book.decided_today(MandatoryFee):
        if deviation is None or deviation >= 0:
            raise hold(msg("mandatory-fee.deviation", decision=decision.cited, deviation=deviation or 0))


def defer_payments(book: Book) -> None:
    """Moves redemptions to the pay date decided. Call it after the confirmations, before any cash moves."""
    for decision in book.decided_today(DeferPayment):
        dues = [due for due in book.open_dues() if (due.kind, due.arose) == ("redemption", decision.trade_date)]
        if not dues:
            raise hold(msg("deferred-payment.none-unpaid", decision=decision.cited, trade_date=decision.trade_date))
        calendar = book.day.calendar
        usual = calendar.add_trading(decision.trade_date, book.day.terms.settlement.on(decision.trade_date).redeem)
        latest = calendar.add_working(usual, LONGEST_DELAY)
        if not usual < decision.pay_date <= latest:
            message = msg(
                "deferred-payment.pay-date",
                decision=decision.cited,
                pay_date=decision.pay_date,
                usual=usual,
                latest=latest,
            )
            raise hold(message)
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
                message = msg(
                    "mandatory-fee.not-charged",
                    serial=row.serial,
                    fee_to_fund=row.fee_to_fund,
                    decision=decision.cited,
                    fee=fee,
                )
                raise hold(message, row.serial, row, "fee_to_fund")
