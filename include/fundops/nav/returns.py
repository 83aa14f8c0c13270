"""Growth of a NAV, allowing for distributions."""

from decimal import Decimal

from fundops.model.close import ClassNav


def growth(before: ClassNav, now: ClassNav) -> Decimal:
    """From one published day to the next, unrounded. A money fund's is its income."""
    if now.income_per_10k is not None:
        return now.income_per_10k / 10000
    return (now.nav + (now.distributed or 0)) / before.nav - 1
