"""Rounding and date arithmetic for the manager's book."""

import datetime as dt
from calendar import isleap, monthrange
from collections.abc import Mapping
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal

ZERO = Decimal("0.00")
ONE = Decimal(1)
FEN = Decimal("0.01")


def fen(amount: Decimal) -> Decimal:
    """Rounds half-up to 0.01."""
    return amount.quantize(FEN, ROUND_HALF_UP)


def rounded(number: Decimal, decimals: int) -> Decimal:
    """Rounds half-up, and never returns a negative zero."""
    return number.quantize(ONE.scaleb(-decimals), ROUND_HALF_UP) + 0


def whole(quantity: Decimal) -> Decimal:
    """Rounds down to whole units."""
    return quantity.quantize(ONE, ROUND_FLOOR)


def apportion(amount: Decimal, weights: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Divides an amount by the weights, to the fen. The largest weight takes the remainder."""
    total = sum(weights.values())
    shares = {key: fen(amount * weight / total) if total else ZERO for key, weight in weights.items()}
    if shares:
        shares[max(weights, key=weights.__getitem__)] += amount - sum(shares.values())
    return shares


def add_months(day: dt.date, months: int) -> dt.date:
    """The same day of the month, that many months later; or that month's last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return dt.date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def days_in_year(day: dt.date) -> int:
    return 366 if isleap(day.year) else 365
