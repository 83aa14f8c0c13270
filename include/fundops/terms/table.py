"""How to read the other party's valuation table (估值表), where its names and codes do not say enough."""

from typing import Literal

from msgspec import field

from fundops.terms.dated import Section

Line = Literal[
    "bank", "reserve", "margin", "futures_account", "settlement", "dividends", "coupons", "subscriptions",
    "redemptions", "deposits", "reverse_repo", "repo", "management_fee", "custody_fee", "sales_service_fee",
    "commission", "taxes", "accrued_expenses", "distributions", "other_assets", "other_liabilities", "credit_loss",
]  # fmt: skip


class TableTerms(Section, kw_only=True, frozen=True):
    names: tuple[str, ...] = ()  # what the table's title calls the fund, if not by its name
    classes: dict[str, str] = field(default_factory=dict)  # the table's code, name or letter for a class -> our letter
    # An account code, with all below it -> the line of our books: a `Line`, or that of a fee under `fees.other`.
    lines: dict[str, str] = field(default_factory=dict)
    securities: dict[str, str] = field(default_factory=dict)  # a row's whole account code -> CODE.MARKET
