"""Finds a change of terms that reaches back into published days."""

import datetime as dt
from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from fundops.calendar import DAY
from fundops.terms.dated import Dated, in_force
from fundops.terms.model import Terms

_AFTER_NAV = ("limits", "reports", "cash")  # a correction restates these too, but they hold no NAV


def first_day_amended(old: Terms, new: Terms, opened: dt.date, until: dt.date) -> tuple[str, dt.date] | None:
    """The first dated value that differs on a day after the opening and up to `until`, with that day."""
    found = []
    for name in Terms.__struct_fields__:
        if name in _AFTER_NAV:
            continue
        for path, was, now in _pairs(name, getattr(old, name), getattr(new, name)):
            changes = sorted({max(value.start, opened + DAY) for value in (*was, *now)})
            found += [(day, path) for day in changes if day <= until and _on(was, day) != _on(now, day)]
    return min(found)[::-1] if found else None


def _pairs(path: str, old: object, new: object) -> Iterator[tuple[str, Sequence[Dated], Sequence[Dated]]]:
    if isinstance(old, Struct) and isinstance(new, Struct):
        old, new = structs.asdict(old), structs.asdict(new)
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old.keys() | new.keys():
            yield from _pairs(f"{path}.{name}", old.get(name, ()), new.get(name, ()))
    elif isinstance(old, tuple) and isinstance(new, tuple) and all(isinstance(value, Dated) for value in old + new):
        yield path, old, new


def _on(values: Sequence[Dated], day: dt.date) -> Dated | None:
    value = in_force(values, day)
    return value and structs.replace(value, start=dt.date.min, clause="", assumed=False)
