"""Read-only views of the store, for `fundops show` and the page.

A module here lists its views in `VIEWS`, by the name that `show` takes.
"""

import datetime as dt
import pkgutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from sqlalchemy import Connection

from fundops.errors import FundopsError
from fundops.home import Home

Rows = Iterator[dict[str, Any]]


@dataclass(frozen=True)
class Query:
    """The filters of one call to a view."""

    home: Home
    fund: str | None = None
    date: dt.date | None = None  # None: every date
    as_of: dt.datetime | None = None

    @property
    def funds(self) -> list[str] | None:
        return None if self.fund is None else [self.fund]

    @property
    def first(self) -> dt.date:
        return self.date or dt.date.min

    @property
    def last(self) -> dt.date:
        return self.date or dt.date.max


@dataclass(frozen=True)
class View:
    """A table that `fundops show` can print."""

    about: str  # one line, for --help
    columns: tuple[str, ...]
    rows: Callable[[Connection, Query], Iterable[Mapping[str, Any]]]  # Decimal, date, datetime, int, bool, str or None
    daily: bool = True  # as a table with no --date, it shows the latest published day; False: everything
    as_of: bool = False  # it can answer for an earlier time


@cache
def views() -> Mapping[str, View]:
    by_name: dict[str, View] = {}
    for module in pkgutil.iter_modules(__path__):
        by_name |= getattr(import_module(f"{__name__}.{module.name}"), "VIEWS", {})
    return dict(sorted(by_name.items()))


def find(what: str, as_of: dt.datetime | None = None) -> View:
    """Returns the view. Raises `FundopsError` if there is none, or if it cannot answer for an earlier time."""
    if (view := views().get(what)) is None:
        raise FundopsError(f"There is no `show {what}`. Choose from: {', '.join(views())}.")
    if as_of and not view.as_of:
        able = ", ".join(name for name, other in views().items() if other.as_of)
        raise FundopsError(f"`show {what}` has no --as-of. These have: {able}.")
    return view
