"""The market-wide rows sent so far, kept in memory."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence

from fundops.model.rows import Row


class Tape:
    """An in-memory `RowSource`."""

    def __init__(self) -> None:
        self._dated: dict[str, dict[dt.date, list[Row]]] = defaultdict(dict)
        self._standing: dict[str, list[Row]] = defaultdict(list)

    def add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if row.dated_by:
                self._dated[row.feed].setdefault(getattr(row, row.dated_by), []).append(row)
            else:
                self._standing[row.feed].append(row)

    def dates(self, feed: str) -> Sequence[dt.date]:
        return sorted(self._dated[feed])

    def dated(self, feed: str, date: dt.date) -> Sequence[Row]:
        return self._dated[feed].get(date, ())

    def standing(self, feed: str) -> Sequence[Row]:
        return self._standing[feed]
