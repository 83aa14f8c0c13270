"""One fund in the second book while its day is being worked out, and what it carries to the next day."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import msgspec
from msgspec import Struct

from fundops.custodian.units import fen, scaled
from fundops.model.close import ClassNav
from fundops.model.findings import Finding, Held
from fundops.model.inputs import FundDay
from fundops.model.market_rows import Security
from fundops.model.rows import Row
from fundops.model.tally import Tally


class Holding(Struct, gc=False):
    quantity: int = 0
    cost: int = 0


class Pending(Struct, array_like=True):
    """Cash on its way to the bank (positive) or from it. Until then it stands in a line of its own."""

    line: str
    date: dt.date
    amount: int


class Loan(Struct, array_like=True):
    """A deposit or repo. Money borrowed has a negative principal."""

    line: str
    start: dt.date
    end: dt.date  # the trading day on which it comes back
    principal: int
    rate: Decimal
    basis: int


class Contracts(Struct, array_like=True):
    """The open lots of one future, and their signed worth at the last settlement."""

    long: int = 0
    short: int = 0
    worth: int = 0


class FeeOwed(Struct, array_like=True):
    month: dt.date
    fee: str
    share_class: str
    amount: int


class Register(Struct, array_like=True):
    """One share class."""

    shares: int = 0
    net_assets: int = 0
    nav: Decimal = Decimal("1.0000")
    paid_out: Decimal = Decimal(0)  # per share, since the fund began
    incomes: list[Decimal] = []  # per 10,000 shares, on the last days


class Carried(Struct, omit_defaults=True):
    """All the state but the holdings, which are read back from the tally itself."""

    balances: dict[str, int] = {}  # by line
    classes: dict[str, Register] = {}
    pending: list[Pending] = []
    loans: list[Loan] = []
    fees: list[FeeOwed] = []
    futures: dict[str, Contracts] = {}
    discounts: dict[str, int] = {}  # amortised cost: the daily discount factor, by security
    idle: list[tuple[str, dt.date, int]] = []  # money-fund units that earn (or, negative, stop earning) from a date


_decode = msgspec.json.Decoder(Carried).decode


@dataclass(slots=True)
class Account:
    day: FundDay
    before: Tally | None = None
    held: dict[str, Holding] = field(default_factory=dict)
    kept: Carried = field(default_factory=Carried)
    flows: Counter[str] = field(default_factory=Counter)
    own_fees: Counter[str] = field(default_factory=Counter)  # by class
    opened_with: int = 0  # the net assets last published
    book_values: dict[str, int] = field(default_factory=dict)  # amortised cost, with interest

    @classmethod
    def resume(cls, day: FundDay, before: Tally, published: Sequence[ClassNav]) -> "Account":
        """Fees and class shares start from the figures that investors dealt at, even if this book differed."""
        held = {row.security: Holding(scaled(row.quantity), fen(row.cost)) for row in before.holdings}
        account = cls(day, before, held, _decode(before.carried))
        for name in account.kept.futures:
            held.pop(name, None)
        for row in published:
            register = account.kept.classes.setdefault(row.share_class, Register())
            register.net_assets, register.nav = fen(row.net_assets), row.nav
            if day.terms.valuation.daily_income:
                register.shares = scaled(row.shares)
                if register.incomes and row.income_per_10k is not None:
                    register.incomes[-1] = row.income_per_10k
        return account

    @property
    def since(self) -> dt.date:
        """The day after which this close begins. An opening covers no day."""
        return self.day.previous or self.day.date

    def add(self, line: str, amount: int) -> None:
        self.kept.balances[line] = self.kept.balances.get(line, 0) + amount

    def expect(self, line: str, date: dt.date, amount: int) -> None:
        if amount:
            self.kept.pending.append(Pending(line, date, amount))

    def security(self, name: str, row: Row | None = None) -> Security:
        if found := self.day.market.securities.get(name):
            return found
        raise stop("unknown-security", f"{name} is in no securities file", "Add it to securities.csv.", name, row)


def stop(rule: str, message: str, remedy: str, subject: str = "", row: Row | None = None) -> Held:
    place = {"feed": row.feed, "file": row.file, "row": row.row} if row else {}
    return Held(Finding(rule, "hold", f"In the custodian's book, {message}", remedy, subject=subject, **place))  # type: ignore[arg-type]
