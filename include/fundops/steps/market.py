"""The market-wide feeds in the store, as far as they had arrived for a run."""

import datetime as dt
from collections.abc import Sequence

from fundops.model.market import Market
from fundops.model.rows import Row
from fundops.steps.run import Run
from fundops.steps.sides import dated_rows, for_side, standing_rows
from fundops.store import parts
from fundops.store.deliveries import MANAGER


class StoredRows:
    def __init__(self, run: Run, date: dt.date, arrived_by: dt.date, side: str) -> None:
        self._run, self._date, self._arrived_by, self._side = run, date, arrived_by, side

    def dates(self, feed: str) -> Sequence[dt.date]:
        def load() -> list[dt.date]:
            with self._run.store.read() as db:
                return parts.market_dates(db, feed, self._arrived_by)

        return self._run.once(("dates", feed, self._arrived_by), load)

    def dated(self, feed: str, date: dt.date) -> Sequence[Row]:
        def load() -> list[Row]:
            with self._run.store.read() as db:
                found = parts.dated(db, [parts.MARKET], [feed], date, date, self._arrived_by)
            return dated_rows(for_side(self._run, self._side, found))

        return self._run.once(("dated", feed, date, self._arrived_by, self._side), load)

    def standing(self, feed: str) -> Sequence[Row]:
        def load() -> list[Row]:
            with self._run.store.read() as db:
                found = parts.standing(db, [parts.MARKET], [feed], self._date, self._arrived_by)
            return standing_rows(for_side(self._run, self._side, found), self._date)

        return self._run.once(("standing", feed, self._date, self._arrived_by, self._side), load)


def market(run: Run, date: dt.date, arrived_by: dt.date, side: str = MANAGER) -> Market:
    return run.once(("market", date, arrived_by, side), lambda: Market(date, StoredRows(run, date, arrived_by, side)))
