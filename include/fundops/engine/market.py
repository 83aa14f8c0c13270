"""The market-wide feeds in the store, as far as they had arrived for a run."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import cast

from sqlalchemy import Connection

from fundops.engine.inbox.row_selection import custodians_own, dated_rows, for_side, standing_rows
from fundops.engine.run import Run
from fundops.model.market import Market
from fundops.model.rows import Row, feeds
from fundops.model.rows.market import Security
from fundops.store import deliveries, parts, snapshots
from fundops.store.deliveries import CUSTODIAN, MANAGER

_SNAPSHOT_AFTER = 10  # files
_SNAPSHOT_BEHIND = dt.timedelta(days=14)  # so that funds with a valuation lag, and most corrections, can use it


class StoredRows:
    """Reads one book's market rows from the store for `Market`, and caches them in the run."""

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
                stored = parts.dated(db, [parts.MARKET], [feed], date, date, self._arrived_by)
            return dated_rows(for_side(self._run, self._side, stored))

        return self._run.once(("dated", feed, date, self._arrived_by, self._side), load)

    def standing(self, feed: str) -> Sequence[Row]:
        def load() -> list[Row]:
            with self._run.store.read() as db:
                so_far, stored = _standing(self._run, db, feed, self._side, self._date, self._arrived_by)
            return standing_rows(stored, self._date, so_far)

        return self._run.once(("standing", feed, self._date, self._arrived_by, self._side), load)


def market(run: Run, date: dt.date, arrived_by: dt.date, side: str = MANAGER) -> Market:
    """Returns the market on `date`, from the folders up to `arrived_by`."""
    rows, earlier = StoredRows(run, date, arrived_by, side), partial(market, run, arrived_by=arrived_by, side=side)
    return run.once(("market", date, arrived_by, side), lambda: Market(date, rows, earlier))


def take_snapshots(run: Run) -> None:
    """Saves the standing feeds' current rows. Without it, a list of securities that changes daily slows every close."""
    folder = run.date - _SNAPSHOT_BEHIND
    standing = [feed for feed, kind in feeds().items() if kind.standing and not kind.belongs_to_fund()]
    for feed, side in product(standing, (MANAGER, CUSTODIAN) if custodians_own(run) else (MANAGER,)):
        with run.store.read() as db:
            revision = deliveries.revision(db, folder)
            so_far, stored = _standing(run, db, feed, side, folder, folder)
        if len(stored) >= _SNAPSHOT_AFTER:
            with run.store.write() as db:
                snapshots.save(db, feed, side, folder, revision, standing_rows(stored, folder, so_far))


def _standing(
    run: Run, db: Connection, feed: str, side: str, day: dt.date, arrived_by: dt.date
) -> tuple[list[Row], list[parts.Part]]:
    after, rows = snapshots.load(db, feed, side, day)
    return rows, for_side(run, side, parts.standing(db, [parts.MARKET], [feed], day, arrived_by, after))


def securities_on(db: Connection, date: dt.date) -> Mapping[str, Security]:
    """Returns the manager's row for each security as of that date."""
    stored = parts.standing(db, [parts.MARKET], [Security.feed], date, date)
    return _latest(tuple(part for part in stored if part.side == MANAGER))


def security_names(db: Connection, date: dt.date) -> dict[str, str]:
    return {security: row.name for security, row in securities_on(db, date).items()}


@lru_cache(maxsize=2)
def _latest(stored: tuple[parts.Part, ...]) -> dict[str, Security]:
    return {row.security: row for row in cast(list[Security], standing_rows(stored, dt.date.max))}
