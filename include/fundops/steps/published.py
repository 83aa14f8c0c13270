"""A published day, as the steps after the NAV are given it."""

from dataclasses import dataclass

from fundops.model.close import Close
from fundops.model.inputs import FundDay


@dataclass(frozen=True, slots=True)
class Published:
    day: FundDay
    close: Close
    previous: Close | None
    version: int
