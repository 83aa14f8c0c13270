"""What the scan of one fund's limits found on one day."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import Struct

Status = Literal["ok", "warning", "breach", "overdue", "building", "unchecked"]


class Result(Struct, array_like=True, gc=False):
    """The test of one limit, for one subject."""

    limit: str
    subject: str
    status: Status
    clause: str
    unit: str  # of the value and its bounds: ratio, days or yuan
    min: Decimal | None
    max: Decimal | None
    value: Decimal | None = None
    headroom: Decimal | None = None  # to the nearest bound; negative when past it
    headroom_in: str = ""  # yuan, units or days
    detail: str = ""  # what is missing, or why the limit does not apply
    # A breach's life. It goes on through days on which the limit is unchecked.
    since: dt.date | None = None
    cause: Literal["", "active", "passive"] = ""
    cure_by: dt.date | None = None
    overdue: bool = False
    above: bool = False  # it is the upper bound that is passed

    @property
    def key(self) -> tuple[str, str]:
        return self.limit, self.subject

    @property
    def breached(self) -> bool:
        return self.status in ("breach", "overdue")

    @property
    def to_cure(self) -> Decimal | None:
        """How far past its bound it is, in the unit of `headroom_in`."""
        return -self.headroom if self.headroom is not None and self.headroom < 0 else None


class Scan(Struct, omit_defaults=True):
    results: list[Result]
    cured: tuple[Result, ...] = ()  # as they stood on the day before

    @property
    def open(self) -> dict[tuple[str, str], Result]:
        """The breaches that have not ended, by limit and subject."""
        return {result.key: result for result in self.results if result.since}

    @property
    def carried(self) -> set[tuple[object, ...]]:
        """All that the next day's scan takes from this one."""
        return {
            (result.key, result.since, result.cause, result.cure_by, result.overdue, result.above)
            for result in self.open.values()
        }
