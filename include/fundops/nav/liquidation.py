"""Liquidation (清算): costs, then taxes, then debts, then the holders."""

import datetime as dt
from typing import Literal

from fundops.books.bank import OTHER_EXPENSE, TRANSFER_MEMOS, TRANSFERS
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.charges import KEPT_BACK
from fundops.books.chart import ACCOUNTS, BANK, fee_of, gross, is_net_asset, line_of
from fundops.books.dealing import CAPITAL
from fundops.messages import msg
from fundops.model.close import Payout, Posting
from fundops.model.decisions.books import Liquidate, LiquidationPayout
from fundops.model.findings import hold
from fundops.model.rows.fund import Confirmation
from fundops.valuation.numbers import ZERO, apportion, fen, rounded

_DEBTS = ("commission", "accrued_expenses", "redemptions", "distributions", "other_liabilities")
# The accounts that each rank pays. The debts also include each fee's payable.
RANKS: dict[Literal["taxes", "debts"], tuple[str, ...]] = {
    "taxes": (ACCOUNTS["taxes"],),
    "debts": (KEPT_BACK, *(ACCOUNTS[line] for line in _DEBTS)),
}


class Liquidation:
    """The payouts of one close. It does nothing on a day with no payout decision."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.payouts: list[Payout] = []
        self.wound_up = False
        self._decisions = book.decided_today(LiquidationPayout)
        self._holders_next = False
        start = min((decision.date for decision in book.day.decided(Liquidate)), default=dt.date.max)
        if self._decisions and start > book.day.date:
            raise hold(msg("liquidation.not-started", decision=self._decisions[0].cited))
        for row in book.day.of(Confirmation):
            if row.trade_date >= start:
                message = msg("liquidation.dealt-in", serial=row.serial, trade_date=row.trade_date, start=start)
                raise hold(message, row.serial, row, "trade_date")

    def pay_creditors(self) -> None:
        """Pays costs, taxes and debts. Call it before the result is shared, since the costs are part of it."""
        book = self.book
        if not self._decisions:
            return
        source = self._decisions[-1].source
        for place, account in TRANSFERS.items():
            if place != "futures" or not book.futures:
                memo = TRANSFER_MEMOS[f"from_{place}"]
                book.move("settlement", memo, book.balances[account], BANK, account, source=source)
        costs = fen(sum((decision.costs for decision in self._decisions), ZERO))
        if costs > book.balances[BANK]:
            message = msg("liquidation.costs", costs=costs, bank=book.balances[BANK])
            raise hold(message, remedy=msg("remedy.pay-out-later", decision=self._decisions[-1].cited))
        book.move("other", msg("memo.liquidation-costs"), costs, OTHER_EXPENSE, BANK, source=source)
        self.payouts += [Payout("costs", "", costs)] if costs else []
        for account in (*self._accounts("taxes"), *self._accounts("debts")):
            overpaid = max(book.balances[account], ZERO)
            book.move("other", msg("memo.write-off-prepaid"), overpaid, OTHER_EXPENSE, account, source=source)
            if overpaid:
                book.take_dues(key for key, due in book.dues.items() if DUE_ACCOUNTS[due.kind] == account)
                book.fees_owed = {key: owed for key, owed in book.fees_owed.items() if key[1] != fee_of(account)}
        self._holders_next = all(self._pay(rank, source) for rank in RANKS) and not self._still_borrowing()

    def pay_holders(self) -> None:
        """Pays the bank balance to the classes, if all creditors are paid."""
        book = self.book
        if not self._holders_next:
            return
        cash, source = book.balances[BANK], self._decisions[-1].source
        others = (balance for account, balance in book.balances.items() if account != BANK and is_net_asset(account))
        self.wound_up = not (any(others) or book.holdings or book.futures or book.deals)
        classes = {letter: share_class for letter, share_class in book.classes.items() if share_class.shares}
        for letter, amount in apportion(
            cash, {letter: share_class.net_assets for letter, share_class in classes.items()}
        ).items():
            share_class = classes[letter]
            per_share = rounded(amount / share_class.shares, book.day.terms.valuation.decimals_on(book.day.date))
            if self.wound_up:
                cancelled, share_class.nav = share_class.shares, per_share
            elif book.day.terms.valuation.daily_income:
                cancelled = amount
            else:
                cancelled, share_class.distributed = ZERO, (share_class.distributed or 0) + per_share
                share_class.paid_out += per_share
            share_class.shares -= cancelled
            share_class.net_assets -= amount
            postings = [Posting(CAPITAL, cancelled, letter), Posting("4104.distributed", amount - cancelled, letter)]
            book.post("distribution", msg("memo.pay-holders"), [*postings, Posting(BANK, -amount, letter)], source)
            self.payouts += [Payout("holders", letter, amount)] if amount else []

    def _accounts(self, rank: Literal["taxes", "debts"]) -> tuple[str, ...]:
        fees = sorted(account for account in self.book.balances if fee_of(account) and is_net_asset(account))
        return (*fees, *RANKS[rank]) if rank == "debts" else RANKS[rank]

    def _pay(self, rank: Literal["taxes", "debts"], source: str) -> bool:
        book, accounts = self.book, self._accounts(rank)
        owed = -sum(book.balances[account] for account in accounts)
        if owed > book.balances[BANK]:
            message = msg(
                "liquidation.taxes" if rank == "taxes" else "liquidation.debts", bank=book.balances[BANK], owed=owed
            )
            book.tell("alert", message, rank, remedy=msg("remedy.record-another-payout"))
            return False
        for account in accounts:
            if amount := -book.balances[account]:
                memo = msg("memo.pay-taxes" if rank == "taxes" else "memo.pay-debts")
                book.move("settlement", memo, amount, account, BANK, source=source)
                line = "kept_back" if account == KEPT_BACK else line_of(account)
                self.payouts.append(Payout(rank, line or account, amount))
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
        book.tell("alert", msg("liquidation.still-owing"), "holders")
        return True
