"""The money fund's figures: income per 10,000 shares (每万份收益), the 7-day yield and the deviation (偏离度)."""

from collections.abc import Sequence
from decimal import Decimal
from math import prod

from fundops.books.book import Book
from fundops.books.dealing import CAPITAL
from fundops.messages import msg
from fundops.model.close import Position
from fundops.valuation.numbers import ONE, ZERO, rounded

BEYOND_YIELD = 1000  # a day of 10%, as a nearly empty class can have, annualises to nothing meaningful


def seven_day_yield(incomes: Sequence[Decimal]) -> Decimal:
    """In percent, compounded daily, from the published incomes of up to seven days."""
    growth = prod((ONE + income / 10000 for income in incomes), start=ONE)
    return rounded((growth ** (Decimal(365) / len(incomes)) - ONE) * 100, 3)


def carry_income(book: Book) -> None:
    """Turns each class's net income into shares, or its loss into fewer."""
    for letter, one in book.classes.items():
        if not one.shares:
            book.carried.incomes.pop(letter, None)
            continue
        income = one.net_assets - one.shares
        book.carried.incomes.setdefault(letter, []).append(rounded(income / one.shares * 10000, 4))
        book.move("distribution", msg("memo.carry-income"), income, "4104.distributed", CAPITAL, letter)
        one.shares = one.net_assets
    state_yields(book)


def state_yields(book: Book) -> None:
    for letter, incomes in book.carried.incomes.items():
        one = book.classes[letter]
        one.income_per_10k = incomes[-1]
        week = incomes[-7:]
        one.yield_7d = seven_day_yield(week) if max(map(abs, week)) < BEYOND_YIELD else None
        del incomes[:-6]


def deviation(positions: Sequence[Position], net_assets: Decimal) -> Decimal:
    return rounded(exact_deviation(positions, net_assets), 6)


def exact_deviation(positions: Sequence[Position], net_assets: Decimal) -> Decimal:
    gap = sum((one.shadow - one.market_value - one.interest for one in positions if one.shadow is not None), ZERO)
    return gap / net_assets if net_assets else ZERO
