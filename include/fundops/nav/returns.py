"""Growth of a NAV, allowing for distributions."""

from decimal import Decimal

from fundops.model.close import ClassNav


def growth(before: ClassNav, now: ClassNav) -> Decimal:
    """The growth from one published day to the next, unrounded. For a money fund it is the day's income."""
    if now.income_per_10k is not None:
        return now.income_per_10k / 10000
    return (now.nav + paid_between(before, now)) / before.nav - 1 if before.nav else Decimal(0)


def paid_between(before: ClassNav, now: ClassNav) -> Decimal:
    """The distributions per share between the two days."""
    return (now.cumulative_nav - now.nav) - (before.cumulative_nav - before.nav)
