"""Side pockets (侧袋): books of their own for assets that cannot be valued, from the split to the last payout."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from msgspec import structs

from fundops.books import actions, coupons, elections, holdings, trades, unsettled
from fundops.books.book import DUE_ACCOUNTS, Book
from fundops.books.chart import BANK
from fundops.books.dealing import CAPITAL
from fundops.books.revaluation import forget
from fundops.messages import msg
from fundops.model.close import Close, Payout, Pocket, Position, Posting
from fundops.model.decisions.books import SidePayout, SidePocket
from fundops.model.findings import hold
from fundops.model.rows.fund import Election, Trade
from fundops.valuation.numbers import ZERO, apportion, fen, rounded

R = TypeVar("R", Trade, Election)


@dataclass
class SidePockets:
    """A fund's side pockets during one close."""

    main: Book
    previous: Close
    _new: Book | None = None

    def of_main(self, kind: type[R]) -> Sequence[R]:
        """The day's rows, less those for securities in a pocket."""
        pocketed = {code for pocket in self.previous.pockets for code in self._codes(pocket)}
        return [row for row in self.main.day.of(kind) if row.security not in pocketed]

    def split(self, positions: list[Position]) -> list[Position]:
        """Moves the holdings decided into a new pocket, after the valuation. Returns the other positions."""
        main = self.main
        decisions = main.decided_today(SidePocket)
        if not decisions:
            return positions
        self._new = pocket = Book(main.day, main.marks)
        for decision in decisions:
            for code in dict.fromkeys(decision.securities):
                _move(main, pocket, code, decision)
        if pocket.net_assets * 2 >= self.previous.net_assets:
            raise hold(msg("side-pocket.too-large", net_assets=pocket.net_assets))
        return [position for position in positions if position.security not in pocket.holdings]

    def close(self) -> list[Pocket]:
        """Every pocket at today's close, once the classes have their net assets."""
        main = self.main
        books = [(pocket, self._run(pocket)) for pocket in self.previous.pockets if _is_open(pocket)]
        if self._new:
            books.append((_open(main, self._new), self._new))
        payouts: dict[int, list[Payout]] = {}
        for decision in main.decided_today(SidePayout):
            chosen = [index for index, (pocket, _) in enumerate(books) if decision.opened in (None, pocket.opened)]
            if len(chosen) != 1:
                if dates := [pocket.opened for pocket, _ in books]:
                    message = msg("side-pocket.which", decision=decision.cited, dates=dates)
                else:
                    message = msg("side-pocket.none-open", decision=decision.cited)
                raise hold(message, remedy=msg("remedy.name-the-pocket"))
            payouts.setdefault(chosen[0], []).extend(_pay_out(*books[chosen[0]], decision))
        return [_closed(pocket, book, payouts.get(index, [])) for index, (pocket, book) in enumerate(books)]

    def _codes(self, pocket: Pocket) -> set[str]:
        return {position.security for position in pocket.positions} - self.main.brought_forward.keys()

    def _run(self, pocket: Pocket) -> Book:
        day, codes = self.main.day, self._codes(pocket)
        book = Book(day, self.main.marks, pocket)
        sales = [trade for trade in day.of(Trade) if trade.security in codes]
        for trade in sales:
            if trade.side != "sell":
                message = msg("side-pocket.bought", trade=trade.trade_id, security=trade.security)
                raise hold(message, trade.security, trade, "side")
        coupons.fall_due(book)
        actions.go_ex(book)
        trades.post_trades(book, sales)
        elections.post_elections(book, [row for row in day.of(Election) if row.security in codes])
        book.settle()
        for code, holding in list(book.holdings.items()):
            change = (max(holding.interest, ZERO) if holding.quantity else ZERO) - holding.interest
            postings = [holdings.add_interest(book, holding, change), Posting("6111.interest", -change, code)]
            book.post("income", msg("memo.pocket-interest"), postings)
        return book


def _is_open(pocket: Pocket) -> bool:
    return bool(pocket.positions or pocket.dues or pocket.bank)


def _move(main: Book, pocket: Book, code: str, decision: SidePocket) -> None:
    holding = main.holdings.get(code)
    if holding is None or any(deal.security == code for deal in main.deals.values()):
        raise hold(msg("side-pocket.not-held", decision=decision.cited, security=code), code)
    if waiting := unsettled.of(main, holding):
        raise hold(msg("side-pocket.unsettled", decision=decision.cited, security=code, date=waiting[-1].settles), code)
    accounts = holdings.accounts_of(main, holding.security)
    assets = [
        Posting(accounts.cost, holding.cost, code),
        Posting(accounts.gain, holding.value - holding.cost, code),
        Posting(accounts.interest, holding.interest, code),
    ]
    due_keys = (
        key for key, due in main.dues.items() if due.subject == code and due.kind in ("coupon", "principal", "dividend")
    )
    for due in main.take_dues(due_keys):
        pocket.expect(due.kind, code, due.amount, due.arose, due.date if due.lag is None else due.lag)
        assets.append(Posting(DUE_ACCOUNTS[due.kind], due.amount, code))
    total = sum((posting.amount for posting in assets), ZERO)
    pocket.post("opening", msg("memo.from-main-pocket"), [*assets, Posting("4104.unrealised", -total)], decision.source)
    out = [Posting(posting.account, -posting.amount, code) for posting in assets]
    main.post("other", msg("memo.to-side-pocket"), [*out, Posting("4104.unrealised", total)], decision.source)
    pocket.holdings[code] = holding
    forget(main, code)


def _open(main: Book, book: Book) -> Pocket:
    """The new pocket. It has the same shares and paid-in capital as the fund."""
    classes = {letter: share_class for letter, share_class in main.classes.items() if share_class.shares}
    for letter, share_class in classes.items():
        book.move("opening", msg("memo.side-shares"), share_class.shares, "4104.realised", CAPITAL, letter)
    return Pocket(
        opened=main.day.date, shares={letter: share_class.shares for letter, share_class in classes.items()},
        stakes={letter: share_class.net_assets for letter, share_class in classes.items()}, net_assets=ZERO,
        bank=ZERO, positions=[], dues=[], balances={}, journal=[],
    )  # fmt: skip


def _pay_out(pocket: Pocket, book: Book, decision: SidePayout) -> list[Payout]:
    costs, owed = fen(decision.costs), -book.balances["2209"]
    cash = book.balances[BANK] - owed
    if cash <= 0 or cash < costs:
        raise hold(msg("side-pocket.no-cash", decision=decision.cited, cash=cash))
    book.move("settlement", msg("memo.pay-commission"), owed, "2209", BANK, source=decision.source)
    book.move("other", msg("memo.pocket-costs"), costs, "6605", BANK, source=decision.source)
    payouts = [Payout("costs", "", costs), Payout("debts", "commission", owed)]
    for letter, amount in apportion(cash - costs, pocket.stakes).items():
        book.move(
            "distribution", msg("memo.pay-side-shares"), amount, "4104.distributed", BANK, letter, decision.source
        )
        payouts.append(Payout("holders", letter, amount))
    return [payout for payout in payouts if payout.amount]


def _closed(pocket: Pocket, book: Book, payouts: list[Payout]) -> Pocket:
    positions = []
    for code, holding in sorted(book.holdings.items()):
        if holding.quantity:
            price = rounded(holding.value / holding.quantity, 4)
            positions.append(
                Position(
                    code,
                    holding.quantity,
                    holding.cost,
                    price,
                    pocket.opened,
                    holding.value,
                    holding.interest,
                    "side-pocket",
                )
            )
    return structs.replace(
        pocket, net_assets=book.net_assets, bank=book.balances[BANK], positions=positions, dues=book.open_dues(),
        balances=book.trial_balance(), journal=book.journal, payouts=payouts,
    )  # fmt: skip
