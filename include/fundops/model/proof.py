"""The proof of one day's change in net assets (净值变动验证)."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

ProofCause = Literal["prices", "trades", "income", "fees", "taxes", "dealing", "distribution", "other"]


class ProofLine(Struct, array_like=True, frozen=True, gc=False):
    """One line's result for the day. What only moved to or from another line is in neither figure."""

    line: str  # a security, `deal ID`, or a name in `Close.lines`
    expected: Decimal
    actual: Decimal

    @property
    def residual(self) -> Decimal:
        return self.actual - self.expected


class Proof(Struct, frozen=True):
    """The actual results add up to the change in net assets. The causes add up to the expected results."""

    previous: Decimal  # the net assets that the day started from
    lines: list[ProofLine]
    causes: dict[ProofCause, Decimal]

    @property
    def total(self) -> ProofLine:
        zero = Decimal("0.00")
        return ProofLine("total", sum(self.causes.values(), zero), sum((line.actual for line in self.lines), zero))

    @property
    def largest_first(self) -> list[ProofLine]:
        """The lines by their residual in whole yuan, then by their result."""
        return sorted(self.lines, key=lambda line: (-int(abs(line.residual)), -abs(line.actual)))
