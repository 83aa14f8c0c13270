"""The geometry of a proof's waterfall: each bar starts where the one above it ends."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from fundops.model.proof import Proof

_THINNEST = 0.6


@dataclass(frozen=True)
class Bar:
    """`x` and `width` are in hundredths of the drawing."""

    cause: str
    amount: Decimal
    x: float
    width: float
    end: float


def waterfall(proof: Proof) -> list[Bar]:
    """A bar for each cause, and last for the residual."""
    steps: dict[str, Decimal] = {**proof.causes, "residual": proof.total.residual}  # type: ignore[dict-item]
    levels = list(accumulate(steps.values(), initial=Decimal(0)))
    low, span = min(levels), max(levels) - min(levels) or Decimal(1)
    places = [round(float((level - low) / span) * (100 - _THINNEST), 1) for level in levels]
    return [
        Bar(cause, amount, min(start, end), max(round(abs(end - start), 1), _THINNEST) if amount else 0, end)
        for (cause, amount), (start, end) in zip(steps.items(), pairwise(places), strict=True)
    ]
