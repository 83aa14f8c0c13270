"""Finds a change of terms that affects days already published."""

import datetime as dt
from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from fundops.calendar import DAY
from fundops.terms.dated import Dated, in_force
from fundops.terms.fees import WHOLE_FUND, fees_of
from fundops.terms.model import Terms

_AFTER_NAV = ("limits", "reports", "cash")  # a correction restates these too, but they hold no NAV


def first_day_amended(old: Terms, new: Terms, opened: dt.date, until: dt.date) -> tuple[str, dt.date] | None:
    """Returns the key and the day of the first dated value that differs after the opening, up to `until`."""
    differences = []
    for name in Terms.__struct_fields__:
        if name in _AFTER_NAV:
            continue
        other_fees = _other_fee_rates(old, new) if name == "fees" else ()
        for path, was, now in (*_dated_values(name, getattr(old, name), getattr(new, name)), *other_fees):
            changes = sorted({max(value.start, opened + DAY) for value in (*was, *now)})
            differences += [
                (day, path) for day in changes if day <= until and _value_on(was, day) != _value_on(now, day)
            ]
    return min(differences)[::-1] if differences else None


def _other_fee_rates(old: Terms, new: Terms) -> Iterator[tuple[str, Sequence[Dated], Sequence[Dated]]]:
    """The old and new rates of each fee under `fees.other`. One that is added or removed has none on the other side."""
    before, after = fees_of(old), fees_of(new)
    for name in old.fees.other.keys() | new.fees.other.keys():
        for bearer in (WHOLE_FUND, *old.classes):  # a new class has no published days
            was, now = (fees[name].rates.get(bearer, ()) if name in fees else () for fees in (before, after))
            yield f"fees.other.{name}", was, now


def _dated_values(path: str, old: object, new: object) -> Iterator[tuple[str, Sequence[Dated], Sequence[Dated]]]:
    if isinstance(old, Struct) and isinstance(new, Struct):
        old, new = structs.asdict(old), structs.asdict(new)
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old.keys() | new.keys():
            yield from _dated_values(f"{path}.{name}", old.get(name, ()), new.get(name, ()))
    elif isinstance(old, tuple) and isinstance(new, tuple) and all(isinstance(value, Dated) for value in old + new):
        yield path, old, new


def _value_on(values: Sequence[Dated], day: dt.date) -> Dated | None:
    value = in_force(values, day)
    return value and structs.replace(value, start=dt.date.min, clause="", assumed=False)
