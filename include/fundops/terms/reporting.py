"""The reports that a fund owes, and when."""

from fundops.terms.dated import Section


class Reporting(Section, kw_only=True, frozen=True):
    pass
