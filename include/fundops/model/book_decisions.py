"""Decisions that the books act on."""

import datetime as dt
from decimal import Decimal

from fundops.model.decisions import Decision


class FairValue(Decision, kw_only=True, frozen=True, tag="fair-value"):
    """Value a security at an agreed price, on the date alone or through `until`."""

    security: str
    price: Decimal
    until: dt.date | None = None


class Compensation(Decision, kw_only=True, frozen=True, tag="compensation"):
    """Book compensation for a NAV error: what the fund receives, and what it pays to investors."""

    to_fund: Decimal = Decimal(0)
    to_investors: Decimal = Decimal(0)
