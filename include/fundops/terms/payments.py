"""The terms for payment instructions, settlement cover and reconciliation. Times are Shanghai's, as HH:MM."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, field

from fundops.terms.dated import Cited, Section

_TIME = r"([01]\d|2[0-3]):[0-5]\d"
Time = Annotated[str, Meta(pattern=f"^{_TIME}$")]
Hours = Annotated[str, Meta(pattern=f"^{_TIME}-{_TIME}$")]
Party = Literal["manager", "custodian", "registrar"]
Frequency = Literal["daily", "weekly", "monthly"]
InstructionKind = Literal["other", "ipo", "t0", "interbank", "futures", "deposit", "fee", "redemption", "distribution"]
# The kinds of payment that fundops raises for investors. Any other kind is the name of a fee.
INVESTOR_PAYMENTS = ("net_redemption", "distribution", "compensation", "payout")


class BankAccount(Section, kw_only=True, frozen=True):
    name: str = ""
    number: str = ""
    bank: str = ""


class Cover(Cited, kw_only=True, frozen=True):
    """When the bank must hold the day's exchange settlement."""

    by: Time = "10:00"
    pledge: Decimal | None = None  # securities to name instead, as a multiple of the shortfall


class Instructions(Cited, kw_only=True, frozen=True):
    """The rules for the manager's payment instructions."""

    same_day_by: Time = "15:00"
    notice_hours: Annotated[int, Meta(ge=0)] = 2  # working hours before a stated time of arrival
    cut_offs: dict[InstructionKind, Time] = field(
        default_factory=dict
    )  # on the pay date, for kinds that have their own
    hours: tuple[Hours, ...] = ("09:00-11:30", "13:00-17:00")  # the custodian's working hours
    needs_arrival_time: bool = False  # 到账时间 is one of the elements


class Reconcile(Cited, kw_only=True, frozen=True):
    """How often each statement is due, once the fund has had one."""

    cash: Frequency = "daily"
    holdings: Frequency = "daily"
    shares: Frequency = "daily"
    futures: Frequency = "daily"
    needs_clearing: bool = False  # exchange trades with no clearing record at all hold the NAV


class CashTerms(Section, kw_only=True, frozen=True):
    account: BankAccount = BankAccount()  # the fund's custody account
    payees: dict[Party, BankAccount] = field(default_factory=dict)
    sales_service_to: Party = "registrar"  # who passes that fee on to the distributors
    cover: Cover = Cover(assumed=True)
    instructions: Instructions = Instructions(assumed=True)
    reconcile: Reconcile = Reconcile(assumed=True)
