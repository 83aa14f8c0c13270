"""The figures of a proof while it is being worked out."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple, TypeVar, get_args

from fundops.calendar import days_after
from fundops.model.close import Close
from fundops.model.decisions import Decision
from fundops.model.inputs import FundDay
from fundops.model.proof import Proof, ProofCause, ProofLine
from fundops.model.rows.market import Security

D = TypeVar("D", bound=Decision)

ZERO, ONE, FEN = Decimal("0.00"), Decimal(1), Decimal("0.01")


def fen(amount: Decimal) -> Decimal:
    return amount.quantize(FEN, ROUND_HALF_UP)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def within(amount: Decimal, *bounds: Decimal) -> Decimal:
    """The figure nearest to `amount` that lies between the bounds, which may come in any order."""
    return max(min(bounds), min(amount, max(bounds)))


class Taxable(NamedTuple):
    """What one security's day may be taxed on."""

    security: Security
    interest: Decimal = ZERO
    gain: Decimal = ZERO  # realised


class Worksheet:
    """A line's actual result starts as the change in its balance. Each transfer is then taken out of it."""

    def __init__(self, day: FundDay, previous: Close, close: Close) -> None:
        self.day, self.previous, self.close = day, previous, close
        self.dates: list[dt.date] = list(days_after(previous.date, day.date))
        self.expected: defaultdict[str, Decimal] = defaultdict(Decimal)
        self.actual: defaultdict[str, Decimal] = defaultdict(Decimal)
        self.causes: defaultdict[ProofCause, Decimal] = defaultdict(Decimal)
        # What went into a side pocket today is proved as if the fund still had it.
        new = [pocket for pocket in close.pockets if pocket.opened == day.date]
        self.pocketed = [position for pocket in new for position in pocket.positions]
        self.pocketed_dues = [due for pocket in new for due in pocket.dues]
        for sign, books in ((-1, previous), (1, close)):
            for line, amount in books.lines.items():
                self.actual[line] += sign * amount
            for position in books.positions:
                self.actual[position.security] += sign * (position.market_value + position.interest)

    def expect(self, line: str, cause: ProofCause, amount: Decimal) -> None:
        """Adds to the result that the line should have."""
        if amount := fen(amount):
            self.expected[line] += amount
            self.causes[cause] += amount

    def allow(self, line: str, cause: ProofCause, *bounds: Decimal) -> None:
        """Explains the line's residual by a result of which only the bounds are known. Call it last for that line."""
        self.expect(line, cause, within(self.actual[line] - self.expected[line], *bounds))

    def transfer(self, amount: Decimal, source: str, target: str) -> None:
        """Records value that only moved from one line to another."""
        self.actual[source] += amount
        self.actual[target] -= amount

    def show_apart(self, part: str, change: Decimal, of: str) -> None:
        """Proves a part of a line's balance under another name."""
        self.transfer(change, part, of)

    def decided(self, kind: type[D]) -> list[D]:
        """The decisions of this kind that are dated in this close."""
        return [decision for decision in self.day.decided(kind) if decision.date > self.previous.date]

    def proof(self) -> Proof:
        lines = [
            ProofLine(line, self.expected.get(line, ZERO) + ZERO, self.actual.get(line, ZERO) + ZERO)
            for line in sorted(self.actual | self.expected)
            if self.expected.get(line) or self.actual.get(line)
        ]
        causes = {cause: self.causes[cause] for cause in get_args(ProofCause) if self.causes.get(cause)}
        return Proof(self.previous.net_assets, lines, causes)
