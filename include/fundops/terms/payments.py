"""The terms for payment instructions, settlement cover and reconciliation."""

from fundops.terms.dated import Section


class CashTerms(Section, kw_only=True, frozen=True):
    pass
