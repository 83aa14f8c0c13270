"""Recovers the Hong Kong dollar's rate from a table that prints Hong Kong prices in yuan."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from fundops.feeds.valuation_table.table import Holding

_RATES = range(70_000, 110_001)  # in units of 0.00001, the central parity's last decimal
# The exchange's price steps, in 0.001 HKD, below each price. Where they have changed over time, the finer one.
_TICKS = ((250, 1), (10_000, 5), (50_000, 10), (100_000, 50))
_ENOUGH = 10


def implied_rate(holdings: Sequence[Holding]) -> Decimal | None:
    """The one rate at which most values are quantity × a price on the exchange's steps × rate, to the fen."""
    sample = sorted(holdings, key=lambda holding: -holding.quantity)[:_ENOUGH]
    fits = Counter(rate for holding in sample for rate in _fitting(int(holding.quantity), int(holding.value * 100)))
    (best, count), (_, second) = [*fits.most_common(2), (0, 0), (0, 0)][:2]
    return Decimal(best).scaleb(-5) if count > max(second, 1, len(sample) // 2) else None


def _fitting(quantity: int, fen: int) -> list[int]:
    value = fen * 10**6  # in 0.001 × 0.00001 yuan, like quantity × price × rate
    rates = []
    for rate in _RATES if quantity else ():
        per_price_step = quantity * rate
        price = (value + per_price_step // 2) // per_price_step
        if abs(price * per_price_step - value) <= 500_000 and not price % next(
            (t for top, t in _TICKS if price < top), 100
        ):
            rates.append(rate)
    return rates
