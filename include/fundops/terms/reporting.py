"""The reports that a fund owes, and when."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta

from fundops.terms.dated import Cited, Dated, Section

Span = Annotated[str, Meta(pattern=r"^[1-9]\d{0,2} (working day|trading day|day|month)s?$")]
PartyCode = Annotated[str, Meta(pattern=r"^[0-9A-Za-z]{1,9}$")]
Status = Annotated[str, Meta(pattern=r"^[0-9a-z]$")]
Report = Literal["monthly", "quarterly", "interim", "annual", "holder-register", "placement"]


class Timing(Dated, kw_only=True, frozen=True):
    """The deadlines of one kind of report."""

    within: Span  # of the period's end
    prepared_within: Span | None = None  # an earlier date for the manager's draft
    review_within: Span | None = None  # the custodian's time, from receipt
    review_follows: bool = False  # `within` is for the draft alone, so the review may end after it


class Register(Timing, kw_only=True, frozen=True):
    """The register of holders (持有人名册), which the registrar draws up."""

    every: Literal["half-year", "month"] = "half-year"
    as_at: Literal["period_end", "last_trading_day"] = "period_end"


class BenchmarkPart(Section, kw_only=True, frozen=True):
    weight: Decimal
    index: str | None = None  # a security whose closes arrive with the prices
    rate: Decimal | None = None  # a year, as a fraction

    def __post_init__(self) -> None:
        if (self.index is None) == (self.rate is None):
            raise ValueError("A part of a benchmark has either an `index` or a `rate`")


class Benchmark(Dated, kw_only=True, frozen=True):
    name: str
    parts: tuple[BenchmarkPart, ...]

    def __post_init__(self) -> None:
        if (total := sum(part.weight for part in self.parts)) != 1:
            raise ValueError(f"The benchmark's weights add up to {total}, not to 1")


class Registrar(Section, kw_only=True, frozen=True):
    """How the registrar wants its NAV file, JR/T 0017 file 07."""

    sender: PartyCode = "FUNDOPS"
    receiver: PartyCode = "TA"
    version: Annotated[int, Meta(ge=20, le=22)] = 22
    status: Status = "0"  # FundStatus; 0 is open for dealing
    switching: Status = "0"  # ConvertStatus
    regular_plans: Status = "0"  # PeriodicStatus
    transfers: Status = "0"  # TransferAgencyStatus
    yield_as: Literal["percent", "fraction"] = "percent"


class ErrorNotices(Cited, kw_only=True, frozen=True):
    borne: Literal["by_fault", "equally"] = "by_fault"  # a loss from an error that both parties missed


def _by_regulation(within: str) -> tuple[Timing, ...]:
    return (Timing(within=within, clause="《公开募集证券投资基金信息披露管理办法》", assumed=True),)


class Reporting(Section, kw_only=True, frozen=True):
    """The `reports` section. An empty list means that the fund does not owe that report."""

    monthly: tuple[Timing, ...] = (Timing(within="5 working days", assumed=True),)
    quarterly: tuple[Timing, ...] = _by_regulation("15 working days")
    interim: tuple[Timing, ...] = _by_regulation("2 months")
    annual: tuple[Timing, ...] = _by_regulation("3 months")
    holder_register: tuple[Register, ...] = ()
    placement: tuple[Timing, ...] = ()  # of a private placement, from the trade date
    benchmark: tuple[Benchmark, ...] = ()
    registrar: Registrar = Registrar()
    errors: ErrorNotices = ErrorNotices(assumed=True)
