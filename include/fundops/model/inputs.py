"""All that a calculation may read for one fund and day. Both books get the same shape."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar, cast

from fundops.calendar import Calendar
from fundops.model.decisions import Decision
from fundops.model.market import Market
from fundops.model.rows import Row
from fundops.terms.model import Terms

R = TypeVar("R", bound=Row)
D = TypeVar("D", bound=Decision)


@dataclass(frozen=True, slots=True)
class FundDay:
    """The terms, market, rows and decisions for one fund's valuation day."""

    terms: Terms
    date: dt.date
    previous: dt.date | None  # the previous valuation day; None on the opening day
    calendar: Calendar
    market: Market  # one object for all funds that value the same day from the same files
    rows: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    decisions: Sequence[Decision] = ()  # all in force that are dated this day or earlier, oldest first
    taxes: bool = False
    # Set when an earlier version of this day already paid fees: that cash has left, whatever is owed now.
    fees_paid: Mapping[tuple[str, str], Decimal] | None = None  # by (fee, class)
    late_rows: Mapping[str, Sequence[Row]] = field(default_factory=dict)

    @property
    def fund(self) -> str:
        return self.terms.id

    def of(self, kind: type[R]) -> Sequence[R]:
        """The fund's rows dated after `previous` and up to this day, in file order, each once.

        For a standing feed: the latest row of each key.
        """
        return cast(Sequence[R], self.rows.get(kind.feed, ()))

    def late(self, kind: type[R]) -> Sequence[R]:
        """Rows that came with this day's files but are dated `previous` or earlier. They are never booked."""
        return cast(Sequence[R], self.late_rows.get(kind.feed, ()))

    def decided(self, kind: type[D]) -> list[D]:
        """The decisions of this kind in force, oldest first."""
        return [decision for decision in self.decisions if isinstance(decision, kind)]
