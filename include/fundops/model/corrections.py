"""The error record: a published figure that was restated, and who is owed what."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from fundops.model.custodian_close import Grade


class Owed(Struct, frozen=True):
    """One confirmation that was dealt at a wrong NAV."""

    serial: str
    type: str
    shares: Decimal
    dealt_at: Decimal
    to: Literal["fund", "investors"]
    amount: Decimal
    source: str


class Correction(Struct, frozen=True):
    """One class's restated day."""

    fund: str
    date: dt.date
    share_class: str
    version: int  # the current one
    published_nav: Decimal  # of the earlier version that was furthest out
    corrected_nav: Decimal
    published_net_assets: Decimal
    corrected_net_assets: Decimal
    error: Decimal  # to 6 decimals
    severity: Grade
    reason: str
    corrected_at: dt.datetime
    owed: tuple[Owed, ...] = ()

    @property
    def owed_to_fund(self) -> Decimal:
        return sum((owed.amount for owed in self.owed if owed.to == "fund"), Decimal("0.00"))

    @property
    def owed_to_investors(self) -> Decimal:
        return sum((owed.amount for owed in self.owed if owed.to == "investors"), Decimal("0.00"))
