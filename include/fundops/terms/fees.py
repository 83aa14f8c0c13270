"""A fund's fees in one form, whichever key of the terms states them. Both books and all reports loop over these."""

from collections.abc import Mapping
from typing import NamedTuple

from fundops.terms.accounting import FeeAccount
from fundops.terms.dated import Rate
from fundops.terms.model import Terms
from fundops.terms.payments import BankAccount, Party

SALES_SERVICE = "sales_service"
STANDARD_FEES = ("management", "custody", SALES_SERVICE)  # every fund has these, and each has a whole account
WHOLE_FUND = ""  # in place of a class's letter


class Fee(NamedTuple):
    """A yearly rate on the previous net assets of the fund, or of some classes. It is paid monthly."""

    name: str
    title: str  # in Chinese
    rates: Mapping[str, tuple[Rate, ...]]  # by who bears it: `WHOLE_FUND`, or a class's letter
    payee: Party | BankAccount
    account: FeeAccount
    required: bool = False  # a day with no rate holds the fund
    own_funds_of: Party | None = None  # with `exclude_own_funds`, this party's funds are taken out of the base

    @property
    def by_class(self) -> bool:
        """Whether classes bear it, each on its own net assets."""
        return WHOLE_FUND not in self.rates


def fees_of(terms: Terms) -> dict[str, Fee]:
    """The fund's fees by name: the three standard ones, then those under `fees.other`."""
    section = terms.fees
    sales_service = {letter: share_class.sales_service for letter, share_class in terms.classes.items()}
    fees = [
        Fee("management", "基金管理费", {WHOLE_FUND: section.management}, "manager", "6403", True, "manager"),
        Fee("custody", "基金托管费", {WHOLE_FUND: section.custody}, "custodian", "6404", True, "custodian"),
        Fee(SALES_SERVICE, "销售服务费", sales_service, terms.cash.sales_service_to, "6406"),
    ]
    for name, other in sorted(section.other.items()):
        rates = dict.fromkeys(other.classes or (WHOLE_FUND,), other.rates)
        fees.append(Fee(name, other.title, rates, other.payee, other.account))
    return {fee.name: fee for fee in fees}


def fee_line(name: str) -> str:
    """The fee's name as a line of the books and as an item of the opening, such as `custody_fee`."""
    return f"{name}_fee"


def fee_of_line(line: str) -> str | None:
    """The reverse of `fee_line`. None for a line that is not a fee."""
    return line.removesuffix("_fee") if line.endswith("_fee") else None


def fee_order(name: str) -> tuple[int, str]:
    """Sorts fees as `fees_of` lists them. It also takes a fee that is still owed but no longer in the terms."""
    return STANDARD_FEES.index(name) if name in STANDARD_FEES else len(STANDARD_FEES), name
