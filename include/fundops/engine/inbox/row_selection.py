"""Which stored parts each book reads, and how later folders restate earlier ones."""

import datetime as dt
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import cast

from msgspec.structs import replace

from fundops.engine.run import Run
from fundops.feeds import periods
from fundops.feeds.merge import merge
from fundops.model.rows import Row, feeds
from fundops.model.rows.market import CorporateAction
from fundops.store import deliveries
from fundops.store.deliveries import CUSTODIAN, MANAGER
from fundops.store.parts import Part


def custodians_own(run: Run) -> set[tuple[dt.date, str]]:
    """Returns the folders and feeds for which the second book has files of its own."""

    def load() -> set[tuple[dt.date, str]]:
        with run.store.read() as db:
            return {(delivery.folder, feed) for delivery in deliveries.for_custodian(db) for feed in delivery.feeds}

    return run.once("custodian's own", load)


def for_side(run: Run, side: str, parts: Iterable[Part]) -> list[Part]:
    """Returns the parts that one book reads. The second book reads the manager's unless it has its own of that feed."""
    overridden = custodians_own(run) if side == CUSTODIAN else ()
    return [part for part in parts if part.side == (CUSTODIAN if (part.folder, part.feed) in overridden else MANAGER)]


def dated_rows(parts: Sequence[Part]) -> list[Row]:
    """Returns one feed's rows, each key once.

    A later folder replaces an earlier one's figures, except in a booked feed.
    """
    if parts and parts[0].feed == CorporateAction.feed:
        return list(periods.added_up(cast(list[CorporateAction], _latest(parts))))
    return _latest(parts) if parts else []


def _latest(parts: Sequence[Part]) -> list[Row]:
    kind = feeds()[parts[0].feed]
    if kind.booked or parts[0].folder == parts[-1].folder:
        return merge([row for part in parts for row in part.rows()])[0]
    key = attrgetter(*kind.key)
    by_key: dict[object, Row] = {}
    for _, folder_parts in groupby(parts, attrgetter("folder")):
        for row in _latest(list(folder_parts)):
            by_key[key(row)] = merge([row, earlier])[0][0] if (earlier := by_key.get(key(row))) else row
    return list(by_key.values())


def standing_rows(parts: Sequence[Part], day: dt.date, so_far: Sequence[Row] = ()) -> list[Row]:
    """Returns the latest row of each key. Columns that its file lacks keep their earlier values.

    A folder later than the day can only add keys: a fund with a valuation lag must not see a later rating.
    """
    if not parts:
        return list(so_far)
    key = attrgetter(*feeds()[parts[0].feed].key)
    by_key: dict[object, Row] = {key(row): row for row in so_far}
    for folder, folder_parts in groupby(parts, attrgetter("folder")):
        rows: list[Row] = []
        stated: dict[object, set[str]] = {}  # "" in a set means every column
        for part in folder_parts:
            columns, part_rows = set(part.columns.split(",")), part.rows()
            rows += part_rows
            stated |= {key(row): stated.get(key(row), columns) | columns for row in part_rows if key(row) in by_key}
        for row in merge(rows)[0]:
            if (earlier := by_key.get(key(row))) is None:
                by_key[key(row)] = row
            elif folder <= day:
                by_key[key(row)] = _restated(earlier, row, stated[key(row)])
    return list(by_key.values())


def _restated(earlier: Row, row: Row, columns: set[str]) -> Row:
    if "" in columns:
        return row
    return replace(earlier, file=row.file, row=row.row, **{name: getattr(row, name) for name in columns})
