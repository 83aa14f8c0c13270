"""The money fund's figures: income per 10,000 shares (每万份收益), the 7-day yield and the deviation (偏离度)."""

from collections.abc import Sequence
from decimal import Decimal
from math import prod

from fundops.books.book import Book
from fundops.books.dealing import CAPITAL
from fundops.messages import msg
from fundops.model.close import Position
from fundops.valuation.numbers import ONE, ZERO, rounded

BEYOND_YIELD = 1000  # a day of 10%, as a nearly empty class can have, gives no meaningful yearly yield


def seven_day_yield(incomes: Sequence[Decimal]) -> Decimal:
    """In percent, compounded daily, from the published incomes of up to seven days."""
    growth = prod((ONE + income / 10000 for income in incomes), start=ONE)
    return rounded((growth ** (Decimal(365) / len(incomes)) - ONE) * 100, 3)


def carry_income(book: Book) -> None:
    """Turns each class's net income into shares, or its loss into fewer."""
    for letter, share_class in book.classes.items():
        if not share_class.shares:
            book.carried.incomes.pop(letter, None)
            continue
        income = share_class.net_assets - share_class.shares
        book.carried.incomes.setdefault(letter, []).append(rounded(income / share_class.shares * 10000, 4))
        book.move("distribution", msg("memo.carry-income"), income, "4104.distributed", CAPITAL, letter)
        share_class.shares = share_class.net_assets
    state_yields(book)


def state_yields(book: Book) -> None:
    """Sets each class's income per 10,000 shares and 7-day yield, and keeps the last six incomes."""
    for letter, incomes in book.carried.incomes.items():
        share_class = book.classes[letter]
        share_class.income_per_10k = incomes[-1]
        week = incomes[-7:]
        share_class.yield_7d = seven_day_yield(week) if max(map(abs, week)) < BEYOND_YIELD else None
        del incomes[:-6]


def deviation(positions: Sequence[Position], net_assets: Decimal) -> Decimal:
    """`exact_deviation`, to 6 decimals."""
    return rounded(exact_deviation(positions, net_assets), 6)


def exact_deviation(positions: Sequence[Position], net_assets: Decimal) -> Decimal:
    """Net assets at market prices less those at amortised cost, as a fraction of the latter."""
    gap = sum(
        (
            position.shadow - position.market_value - position.interest
            for position in positions
            if position.shadow is not None
        ),
        ZERO,
    )
    return gap / net_assets if net_assets else ZERO
