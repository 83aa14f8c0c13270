"""Values that change on a date, each with the clause that sets it."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from msgspec import Struct, field


class Section(Struct, kw_only=True, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Any part of the terms. A misspelt key is refused."""


class Cited(Section, kw_only=True, frozen=True):
    """A part of the terms that names its clause."""

    clause: str = ""
    assumed: bool = False  # the agreement is silent


class Dated(Cited, kw_only=True, frozen=True):
    """A value that applies from a date, until the next one in its list."""

    start: dt.date = field(name="from", default=dt.date.min)


class Rate(Dated, kw_only=True, frozen=True):
    rate: Decimal  # a year, as a fraction


V = TypeVar("V", bound=Dated)


def in_force(values: Sequence[V], day: dt.date) -> V | None:
    """The latest value that has started by that day, if any."""
    return max((value for value in values if value.start <= day), key=lambda value: value.start, default=None)
