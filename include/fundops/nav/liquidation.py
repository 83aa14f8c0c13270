"""Liquidation (清算): costs, then taxes, then debts, then the holders."""

import datetime as dt
from typing import Literal

from fundops.books.bank import OTHER_EXPENSE, TRANSFERS
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.charges import KEPT_BACK, PAYABLES
from fundops.books.chart import ACCOUNTS, BANK, LINES, gross, is_net_asset
from fundops.books.dealing import CAPITAL
from fundops.model.book_decisions import Liquidate, LiquidationPayout
from fundops.model.close import Payout, Posting
from fundops.model.fund_rows import Confirmation
from fundops.valuation.numbers import ZERO, apportion, fen, rounded
from fundops.valuation.trouble import hold

_DEBTS = ("commission", "accrued_expenses", "redemptions", "distributions", "other_liabilities")
RANKS: dict[Literal["taxes", "debts"], tuple[str, ...]] = {
    "taxes": (ACCOUNTS["taxes"],),
    "debts": (*PAYABLES.values(), KEPT_BACK, *(ACCOUNTS[line] for line in _DEBTS)),
}


class Liquidation:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.payouts: list[Payout] = []
        self.wound_up = False
        self._decisions = book.decided_today(LiquidationPayout)
        self._holders_next = False
        start = min((decision.date for decision in book.day.decided(Liquidate)), default=dt.date.max)
        if self._decisions and start > book.day.date:
            message = f"{self._decisions[0].source} pays out a liquidation that has not started"
            raise hold("liquidation", "", message, "Record `fundops decide liquidate` first, or withdraw it.")
        for row in book.day.of(Confirmation):
            if row.trade_date >= start:
                message = f"confirmation {row.serial} was dealt on {row.trade_date}, in the liquidation from {start}"
                raise hold("liquidation", row.serial, message, "Have the registrar reject it.", row, "trade_date")

    def pay_creditors(self) -> None:
        """Before the day's result is shared, since the costs are part of it."""
        book = self.book
        if not self._decisions:
            return
        source = self._decisions[-1].source
        for place, account in TRANSFERS.items():
            if place != "futures" or not book.futures:
                book.move("settlement", f"Transfer from {place}", book.balances[account], BANK, account, source=source)
        costs = fen(sum((decision.costs for decision in self._decisions), ZERO))
        if costs > book.balances[BANK]:
            message = f"the liquidation costs of {costs} exceed the {book.balances[BANK]} in the bank"
            raise hold("liquidation", "", message, f"Withdraw {source}, and date it after more has been sold.")
        book.move("other", "Liquidation costs", costs, OTHER_EXPENSE, BANK, source=source)
        self.payouts += [Payout("costs", "", costs)] if costs else []
        for account in (*RANKS["taxes"], *RANKS["debts"]):
            overpaid = max(book.balances[account], ZERO)
            book.move(
                "other", "Write off what was prepaid or overpaid", overpaid, OTHER_EXPENSE, account, source=source
            )
            if overpaid:
                book.take_dues(key for key, due in book.dues.items() if DUE_ACCOUNTS[due.kind] == account)
                book.fees_owed = {key: owed for key, owed in book.fees_owed.items() if PAYABLES[key[1]] != account}
        self._holders_next = all(self._pay(rank, source) for rank in RANKS) and not self._still_borrowing()

    def pay_holders(self) -> None:
        book = self.book
        if not self._holders_next:
            return
        cash, source = book.balances[BANK], self._decisions[-1].source
        others = (balance for account, balance in book.balances.items() if account != BANK and is_net_asset(account))
        self.wound_up = not (any(others) or book.holdings or book.futures or book.deals)
        classes = {letter: one for letter, one in book.classes.items() if one.shares}
        for letter, amount in apportion(cash, {letter: one.net_assets for letter, one in classes.items()}).items():
            one = classes[letter]
            each = rounded(amount / one.shares, book.day.terms.valuation.nav_decimals)
            if self.wound_up:
                cancelled, one.nav = one.shares, each
            elif book.day.terms.valuation.daily_income:
                cancelled = amount
            else:
                cancelled, one.distributed = ZERO, (one.distributed or 0) + each
                one.paid_out += each
            one.shares -= cancelled
            one.net_assets -= amount
            postings = [Posting(CAPITAL, cancelled, letter), Posting("4104.distributed", amount - cancelled, letter)]
            book.post("distribution", "Pay the holders", [*postings, Posting(BANK, -amount, letter)], source)
            self.payouts += [Payout("holders", letter, amount)] if amount else []

    def _pay(self, rank: Literal["taxes", "debts"], source: str) -> bool:
        book, accounts = self.book, RANKS[rank]
        owed = -sum(book.balances[account] for account in accounts)
        if owed > book.balances[BANK]:
            message = f"the {book.balances[BANK]} in the bank does not cover {rank} of {owed}, so no more is paid today"
            book.tell("alert", "liquidation", rank, message, "Record another payout when more has been sold.")
            return False
        for account in accounts:
            if amount := -book.balances[account]:
                book.move("settlement", f"Pay {rank} in liquidation", amount, account, BANK, source=source)
                self.payouts.append(Payout(rank, "kept_back" if account == KEPT_BACK else LINES[account], amount))
        book.take_dues(key for key, due in book.dues.items() if DUE_ACCOUNTS[due.kind] in accounts)
        if rank == "debts":
            book.fees_owed.clear()
        return True

    def _still_borrowing(self) -> bool:
        book = self.book
        borrowed = book.balances[ACCOUNTS["repo"]] or book.balances["2001"]
        unsettled = gross({}, book.dues.values()).values()
        if not borrowed and all(amount >= 0 for amount in unsettled):
            return False
        message = "a borrowing or a purchase is still to be paid, so nothing goes to the holders today"
        book.tell("alert", "liquidation", "holders", message, "Record another payout when it has been.")
        return True
