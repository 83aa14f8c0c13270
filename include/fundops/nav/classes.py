"""Shares the day's result among the classes, and gives each its published figures."""

from decimal import Decimal

from fundops.books.book import Book, ShareBook
from fundops.books.chart import ACCOUNTS
from fundops.messages import msg
from fundops.model.close import ClassNav
from fundops.model.decisions.books import LaunchClass, Liquidate
from fundops.model.findings import hold
from fundops.valuation.numbers import ONE, ZERO, apportion, rounded


def start_classes(book: Book) -> None:
    """Adds the classes that have been launched, and puts all in the order of the terms."""
    terms = book.day.terms
    for letter in book.classes:
        if letter not in terms.classes:
            message = msg("unknown-class.removed", share_class=letter)
            raise hold(message, letter, remedy=msg("remedy.put-class-back", file=book.terms_file))
    for launch in book.day.decided(LaunchClass):
        book.classes.setdefault(
            launch.share_class, ShareBook(nav=rounded(launch.nav, terms.valuation.decimals_on(book.day.date)))
        )
    book.classes = {letter: book.classes[letter] for letter in terms.classes if letter in book.classes}


def share_result(book: Book) -> None:
    """Divides the day's common result among the classes by their bases. Each bears its own fees."""
    live = {letter: share_class for letter, share_class in book.classes.items() if share_class.shares}
    for share_class in book.classes.values():
        if not share_class.shares:
            share_class.net_assets = ZERO
    if not live:
        _owe_what_is_left(book)
        return
    bases = {letter: share_class.net_assets for letter, share_class in live.items()}
    common = book.net_assets + sum(share_class.fees for share_class in live.values()) - sum(bases.values())
    unrealised = apportion(_unrealised(book) - sum(share_class.unrealised for share_class in live.values()), bases)
    for letter, part in apportion(common, bases).items():
        live[letter].net_assets += part - live[letter].fees
        live[letter].unrealised += unrealised[letter]


def figures(book: Book, decimals: int, swing: Decimal, deviation: Decimal | None) -> list[ClassNav]:
    """Calculates each class's NAV, and returns its published figures."""
    for letter, share_class in book.classes.items():
        if share_class.shares:
            share_class.nav = rounded(share_class.net_assets * (ONE + swing) / share_class.shares, decimals)
            if share_class.net_assets < 0 or not (share_class.nav or book.day.decided(Liquidate)):
                message = msg(
                    "no-net-assets.class",
                    share_class=letter,
                    net_assets=share_class.net_assets,
                    shares=share_class.shares,
                )
                raise hold(message, letter)
    for launch in book.day.decided(LaunchClass):
        new, leader = book.classes.get(launch.share_class), book.classes.get(launch.follows or "")
        if new and leader and not new.shares:
            new.nav = leader.nav
    return [
        ClassNav(
            letter,
            share_class.net_assets,
            share_class.shares,
            share_class.nav,
            share_class.nav + share_class.paid_out,
            share_class.income_per_10k,
            share_class.yield_7d,
            deviation,
            undistributed=share_class.net_assets - share_class.shares,
            realised=share_class.net_assets - share_class.shares - share_class.unrealised
            if share_class.shares
            else ZERO,
            distributed=share_class.distributed,
        )
        for letter, share_class in book.classes.items()
    ]


def _unrealised(book: Book) -> Decimal:
    """The whole fund's unrealised profit."""
    return -sum((book.balances[account] for account in ("6101", "4011.unrealised", "4104.unrealised")), ZERO)


def _owe_what_is_left(book: Book) -> None:
    if left := book.net_assets:
        book.move("dealing", msg("memo.left-by-holders"), left, "4104.realised", ACCOUNTS["other_liabilities"])
        book.tell("alert", msg("no-shares.left-over", amount=left))
