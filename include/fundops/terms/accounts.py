"""Which outside accounts are the fund's own, and what its broker charges."""

from fundops.terms.dated import Rate, Section


class Accounts(Section, kw_only=True, frozen=True):
    securities: tuple[str, ...] = ()
    futures: tuple[str, ...] = ()
    # Of the consideration. Clearing files do not carry the broker's commission.
    commission: tuple[Rate, ...] = ()  # on stocks and funds
    bond_commission: tuple[Rate, ...] = ()
