"""Which outside accounts are the fund's own, and what its broker charges."""

from fundops.terms.dated import Rate, Section


class Accounts(Section, kw_only=True, frozen=True):
    securities: tuple[str, ...] = ()
    futures: tuple[str, ...] = ()
    commission: tuple[Rate, ...] = ()  # of the consideration, for files that do not state it
