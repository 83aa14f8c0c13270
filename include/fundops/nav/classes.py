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
    """Brings in the classes that have been launched, in the order of the terms."""
    terms = book.day.terms
    for letter in book.classes:
        if letter not in terms.classes:
            message = msg("unknown-class.removed", share_class=letter)
            raise hold(message, letter, remedy=msg("remedy.put-class-back", file=book.terms_file))
    for launch in book.day.decided(LaunchClass):
        book.classes.setdefault(launch.share_class, ShareBook(nav=rounded(launch.nav, terms.valuation.nav_decimals)))
    book.classes = {letter: book.classes[letter] for letter in terms.classes if letter in book.classes}


def share_result(book: Book) -> None:
    live = {letter: one for letter, one in book.classes.items() if one.shares}
    for one in book.classes.values():
        if not one.shares:
            one.net_assets = ZERO
    if not live:
        _owe_what_is_left(book)
        return
    bases = {letter: one.net_assets for letter, one in live.items()}
    common = book.net_assets + sum(one.fees for one in live.values()) - sum(bases.values())
    unrealised = apportion(_unrealised(book) - sum(one.unrealised for one in live.values()), bases)
    for letter, part in apportion(common, bases).items():
        live[letter].net_assets += part - live[letter].fees
        live[letter].unrealised += unrealised[letter]


def figures(book: Book, decimals: int, swing: Decimal, deviation: Decimal | None) -> list[ClassNav]:
    for letter, one in book.classes.items():
        if one.shares:
            one.nav = rounded(one.net_assets * (ONE + swing) / one.shares, decimals)
            if one.net_assets < 0 or not (one.nav or book.day.decided(Liquidate)):
                message = msg("no-net-assets.class", share_class=letter, net_assets=one.net_assets, shares=one.shares)
                raise hold(message, letter)
    for launch in book.day.decided(LaunchClass):
        new, leader = book.classes.get(launch.share_class), book.classes.get(launch.follows or "")
        if new and leader and not new.shares:
            new.nav = leader.nav
    return [
        ClassNav(
            letter,
            one.net_assets,
            one.shares,
            one.nav,
            one.nav + one.paid_out,
            one.income_per_10k,
            one.yield_7d,
            deviation,
            undistributed=one.net_assets - one.shares,
            realised=one.net_assets - one.shares - one.unrealised if one.shares else ZERO,
            distributed=one.distributed,
        )
        for letter, one in book.classes.items()
    ]


def _unrealised(book: Book) -> Decimal:
    """The whole fund's unrealised profit."""
    return -sum((book.balances[account] for account in ("6101", "4011.unrealised", "4104.unrealised")), ZERO)


def _owe_what_is_left(book: Book) -> None:
    if left := book.net_assets:
        book.move("dealing", msg("memo.left-by-holders"), left, "4104.realised", ACCOUNTS["other_liabilities"])
        book.tell("alert", msg("no-shares.left-over", amount=left))
