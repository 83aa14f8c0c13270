"""A terms file as a whole."""

import datetime as dt

from msgspec import field

from fundops.terms.accounting import Distributions, Fees, Settlement, ShareClass, Tool, Valuation
from fundops.terms.accounts import Accounts
from fundops.terms.dated import Cited, Section
from fundops.terms.limits import Limit, PortfolioKind, Unchecked
from fundops.terms.payments import CashTerms
from fundops.terms.reporting import Reporting
from fundops.terms.table import TableTerms
from fundops.terms.taxes import Taxes


class Terms(Section, kw_only=True, frozen=True):
    id: str  # the file's stem
    name: str
    manager: str
    custodian: str
    classes: dict[str, ShareClass]
    fees: Fees
    start: dt.date | None = None  # the contract's; without it the build-up period is over
    valuation: Valuation = Valuation()
    settlement: Settlement = Settlement()
    distributions: Distributions = Distributions()
    tools: dict[Tool, Cited] = field(default_factory=dict)  # what the agreement allows on a day that is not ordinary
    taxes: Taxes = Taxes()
    accounts: Accounts = Accounts()
    cash: CashTerms = CashTerms()
    reports: Reporting = Reporting()
    table: TableTerms = TableTerms()
    expect: tuple[str, ...] = ()  # the fund's own feeds and files, added to the house's setting
    kind: PortfolioKind = "open"
    tags: tuple[str, ...] = ()  # the house's own, for limits to select by
    limits: tuple[Limit, ...] = ()  # every dated entry of every limit
    not_checked: tuple[Unchecked, ...] = ()
