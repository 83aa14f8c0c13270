"""Which stored parts each book reads, and how later folders restate earlier ones."""

import datetime as dt
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter

from msgspec.structs import replace

from fundops.engine.run import Run
from fundops.feeds.merge import merge
from fundops.model.rows import Row, feeds
from fundops.store import deliveries
from fundops.store.deliveries import CUSTODIAN, MANAGER
from fundops.store.parts import Part


def custodians_own(run: Run) -> set[tuple[dt.date, str]]:
    """The folders and feeds for which the second book has files of its own."""

    def load() -> set[tuple[dt.date, str]]:
        with run.store.read() as db:
            return {(one.folder, feed) for one in deliveries.for_custodian(db) for feed in one.feeds}

    return run.once("custodian's own", load)


def for_side(run: Run, side: str, parts: Iterable[Part]) -> list[Part]:
    own = custodians_own(run) if side == CUSTODIAN else ()
    return [part for part in parts if part.side == (CUSTODIAN if (part.folder, part.feed) in own else MANAGER)]


def dated_rows(parts: Sequence[Part]) -> list[Row]:
    """One feed's rows, each key once. A later folder's figures replace an earlier one's, except in a booked feed."""
    if not parts:
        return []
    kind = feeds()[parts[0].feed]
    if kind.booked or parts[0].folder == parts[-1].folder:
        return merge([row for part in parts for row in part.rows()])[0]
    key = attrgetter(*kind.key)
    kept: dict[object, Row] = {}
    for _, together in groupby(parts, attrgetter("folder")):
        for row in dated_rows(list(together)):
            kept[key(row)] = merge([row, earlier])[0][0] if (earlier := kept.get(key(row))) else row
    return list(kept.values())


def standing_rows(parts: Sequence[Part], day: dt.date, so_far: Sequence[Row] = ()) -> list[Row]:
    """The latest row of each key. It keeps the columns that its file does not state.

    A folder later than the day can only add keys: a fund that strikes late must not see a later rating.
    """
    if not parts:
        return list(so_far)
    key = attrgetter(*feeds()[parts[0].feed].key)
    kept: dict[object, Row] = {key(row): row for row in so_far}
    for folder, together in groupby(parts, attrgetter("folder")):
        rows: list[Row] = []
        stated: dict[object, set[str]] = {}  # "" among them: every column
        for part in together:
            columns, more = set(part.columns.split(",")), part.rows()
            rows += more
            stated |= {key(row): stated.get(key(row), columns) | columns for row in more if key(row) in kept}
        for row in merge(rows)[0]:
            if (earlier := kept.get(key(row))) is None:
                kept[key(row)] = row
            elif folder <= day:
                kept[key(row)] = _restated(earlier, row, stated[key(row)])
    return list(kept.values())


def _restated(earlier: Row, row: Row, columns: set[str]) -> Row:
    if "" in columns:
        return row
    return replace(earlier, file=row.file, row=row.row, **{name: getattr(row, name) for name in columns})
