"""A day's rows that are not yet written. Each writer takes the rows that its format can hold exactly."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from fundops.feeds.tables.columns import columns as columns_of
from fundops.model.rows import Row
from fundops.model.rows.market import Security
from fundops.terms.model import Terms

R = TypeVar("R", bound=Row)


class Unsent:
    def __init__(
        self,
        day: dt.date,
        rows: Mapping[str, Sequence[Row]],
        terms: Mapping[str, Terms],
        securities: Mapping[str, Security],
    ) -> None:
        self.day, self.terms, self.securities = day, terms, securities
        self._rows = dict(rows)
        self._taken: set[str] = set()

    def take(self, kind: type[R], wanted: Callable[[R], object], columns: str) -> list[R]:
        """Removes and returns the wanted rows that have values only in the required columns and in `columns`."""
        carried = columns.split()
        defaults = {c.field: c.default for c in columns_of(kind) if not c.required and c.field not in carried}
        taken, others = [], []
        for row in self._rows.get(kind.feed, ()):
            if isinstance(row, kind) and wanted(row) and all(getattr(row, n) == d for n, d in defaults.items()):
                taken.append(row)
            else:
                others.append(row)
        self._rows[kind.feed] = others
        self._taken.add(kind.feed)
        return taken

    def left(self) -> dict[str, Sequence[Row]]:
        """The rows that no writer took, by feed."""
        return {feed: rows for feed, rows in self._rows.items() if rows or feed not in self._taken}

    def name(self, security: str) -> str:
        return self.securities[security].name if security in self.securities else ""


def within(decimals: int, *figures: Decimal | None) -> bool:
    """Whether no figure has more than this many decimals."""
    return all(figure is None or figure == round(figure, decimals) for figure in figures)


def code(security: str) -> str:
    """The security's code without its market."""
    return security.partition(".")[0]
