"""What is kept of a fund's cash: payments, the fee ledger, the forecast and the reconciliations."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from fundops.messages import Text
from fundops.terms.payments import BankAccount

PaymentKind = str  # a fee's name, or one of `INVESTOR_PAYMENTS`
Reconciled = Literal["cash", "holdings", "shares", "futures"]
Stream = tuple[str, str]  # a kind of payment and its class, or "": all that one payee is paid for one reason


class Flow(Struct, array_like=True, frozen=True):
    """Cash that reaches the bank (positive) or leaves it."""

    date: dt.date
    kind: (
        str  # a kind of `Due`, a type of deal or cash movement, a fee (see `cash.flows`), `registrar` or `instruction`
    )
    subject: str
    amount: Decimal


class Payment(Struct, kw_only=True, frozen=True, omit_defaults=True):
    """A payment instruction that fundops raised, with all that is printed on it. It is never changed."""

    fund: str
    id: str
    kind: str
    share_class: str
    raised_on: dt.date  # the valuation day whose close raised it
    pay_date: dt.date
    pay_by: str = ""
    amount: Decimal
    adjustment: Decimal  # the part of `amount` that corrects earlier instructions
    purpose: str
    payer: BankAccount
    payee: BankAccount
    after_the_day: bool = False  # raised when its pay date had come, so it may have been paid already


class LedgerEntry(Struct, array_like=True):
    """What one close adds to the fee ledger, for one month, fee and class."""

    month: dt.date
    fee: str
    share_class: str
    payee: str
    accrued: Decimal
    carried: Decimal  # what a correction left of an earlier month, moved to the month that is being paid
    paid: Decimal


class Netting(Struct, array_like=True):
    """One day's settlement with the registrar."""

    date: dt.date
    receivable: Decimal
    payable: Decimal
    by: str

    @property
    def net(self) -> Decimal:
        return self.receivable - self.payable


class CashDay(Struct, kw_only=True, omit_defaults=True):
    """What `accrue_fees` stores for one fund and day."""

    bank: Decimal
    ledger: list[LedgerEntry] = []
    registrar: list[Netting] = []  # what settled in this close, and what is to come
    forecast: list[Flow] = []
    # What this day added to each stream's uninstructed balance, so that running it again can take that back.
    paid: list[tuple[Stream, Decimal]] = []


class Verdict(Struct, kw_only=True, frozen=True, omit_defaults=True):
    """The answer to one of the manager's instructions."""

    fund: str
    instruction_id: str
    date: dt.date  # the valuation day on which it was checked
    pay_date: dt.date | None
    amount: Decimal | None
    sender: str
    purpose: str
    payee: str
    payee_account: str
    source: str
    reasons: tuple[Text, ...] = ()  # why it is refused

    @property
    def accepted(self) -> bool:
        return not self.reasons


class Difference(Struct, array_like=True, frozen=True):
    """One figure in which the books and a statement differ."""

    subject: str  # a security or a class; "" for a balance
    ours: Decimal
    theirs: Decimal
    timing: Text  # what explains it; "": nothing does
    file: str
    row: int


class Reconciliation(Struct, frozen=True):
    """A close compared with one kind of statement."""

    fund: str
    date: dt.date
    of: Reconciled
    differences: list[Difference]
    uncovered: list[str] = []  # markets or classes that the statement leaves out
