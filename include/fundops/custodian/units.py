"""The second book's numbers: money in fen, quantities in 10⁻¹² of a unit.

They are Python integers, in the frames too (dtype object), so nothing overflows as int64 would. Prices and rates
enter a product as exact ratios, whatever their decimals.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

UNIT = 10**12
PER_FEN = UNIT // 100  # a scaled quantity times a price, over this, is fen

FEN = Decimal("0.01")

Exact = int | Decimal | Fraction
Column = NDArray[Any]


def nearest(numerator: int, denominator: int) -> int:
    """The quotient, with halves away from zero."""
    size = (2 * abs(numerator) + abs(denominator)) // (2 * abs(denominator))
    return size if (numerator < 0) == (denominator < 0) else -size


def nearest_each(numerators: Column, denominators: Column) -> Column:
    """`nearest` for columns. The denominators are positive."""
    doubled = numerators + numerators + denominators - (numerators < 0)
    quotients: Column = doubled // (denominators + denominators)
    return quotients


def ratio(*factors: Exact) -> tuple[int, int]:
    """The product, as numerator and denominator."""
    numerator = denominator = 1
    for factor in factors:
        above, below = factor.as_integer_ratio()
        numerator *= above
        denominator *= below
    return numerator, denominator


def times(*factors: Exact, over: int = 1) -> int:
    """The product, divided, and rounded once."""
    numerator, denominator = ratio(*factors)
    return nearest(numerator, denominator * over)


def worth(quantity: int, *prices: Exact) -> int:
    """A scaled quantity times the prices, in fen."""
    return times(quantity, *prices, over=PER_FEN)


def to_places(value: Exact, places: int) -> Decimal:
    """Rounds to that many decimals, halves away from zero."""
    return Decimal(times(value, 10**places)).scaleb(-places)


def fen(amount: Decimal | None) -> int:
    """Yuan as a whole number of fen. None is zero."""
    if not amount:
        return 0
    numerator, denominator = amount.as_integer_ratio()
    return nearest(numerator * 100, denominator) if 100 % denominator else numerator * 100 // denominator


def yuan(amount: int) -> Decimal:
    """Fen as yuan."""
    return amount * FEN


def scaled(quantity: Decimal | int) -> int:
    """A quantity in 10⁻¹² of a unit. Raises `ValueError` if it has more decimals."""
    numerator, denominator = quantity.as_integer_ratio()
    if UNIT % denominator:
        raise ValueError(f"the quantity {quantity:f} has more than 12 decimals")
    return numerator * (UNIT // denominator)


def unscaled(quantity: int) -> Decimal:
    """The reverse of `scaled`."""
    if not quantity % UNIT:
        return Decimal(quantity // UNIT)
    return Decimal(quantity).scaleb(-12).normalize()


def column(values: Iterable[object]) -> Column:
    """An array of Python objects. By default NumPy and pandas would turn the integers into int64 or floats."""
    return np.fromiter(values, dtype=object)


def whole(quantity: int, factor: Exact) -> int:
    """A scaled quantity times a factor, rounded down to whole units."""
    numerator, denominator = factor.as_integer_ratio()
    return quantity * numerator // (denominator * UNIT) * UNIT


def split(amount: int, weights: Mapping[str, int]) -> dict[str, int]:
    """Divides an amount by the weights. The largest weight takes the rounding remainder."""
    total = sum(weights.values())
    parts = {name: nearest(amount * weight, total) if total else 0 for name, weight in weights.items()}
    if parts:
        parts[max(weights, key=weights.__getitem__)] += amount - sum(parts.values())
    return parts
