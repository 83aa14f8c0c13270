"""When a folder's files change, finds the published days that read the rows that differ, and marks them stale."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import msgspec
from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.engine.inbox.row_selection import standing_rows
from fundops.model.decisions.books import IndexReturn
from fundops.model.rows import feeds
from fundops.model.rows.market import CorporateAction, Price, Security
from fundops.store import days, decisions, parts, snapshots, versions
from fundops.store.days import Day, FundDate
from fundops.store.deliveries import CUSTODIAN, MANAGER, Delivery
from fundops.store.parts import MARKET, Part

Place = tuple[str, str, str, dt.date]  # side, feed, fund and date
_MANY = 100  # with more securities changed than this, running every fund again is quicker than searching


def mark_affected(db: Connection, folder: dt.date, changed: Sequence[Delivery], new: Sequence[Part]) -> None:
    """`changed` has the deliveries that go, with their ids, and those that come. Their parts are not yet swapped."""
    published_days: dict[str, list[Day]] = defaultdict(list)
    for day in days.published_from(db, folder):
        published_days[day.fund].append(day)
    if not published_days:
        return
    going, coming = [one for one in changed if one.id], [one for one in changed if not one.id]
    stale: list[FundDate] = []
    reopened: list[FundDate] = []
    if _effects_beyond_rows(going) != _effects_beyond_rows(coming):
        # A fund that strikes late reads the folder's market files for one day, and its own files for a later one.
        stale += _first_days(published_days.values(), dt.date.min) + _first_days(published_days.values(), folder)

    securities: dict[tuple[str, dt.date], set[str]] = defaultdict(set)
    for (_, feed, fund, date), named in differing_rows(parts.of_deliveries(db, [one.id for one in going]), new):
        readers = published_days.values() if fund == MARKET else [published_days.get(fund, [])]
        if not feeds()[feed].reaches_nav:
            reopened += _first_days(readers, date)
        elif feed in (Price.feed, CorporateAction.feed, Security.feed):
            securities[feed, date] |= named
        elif feeds()[feed].standing or fund == MARKET:
            stale += [(day.fund, day.date) for own in readers for day in own if day.date >= date]
        else:
            stale += _first_days(readers, date)
    for (feed, date), changed_ids in securities.items():
        stale += _holders(db, published_days, feed, date, changed_ids)
    stale += _unquoted_since(db, published_days, securities)

    paths = sorted({one.path for one in changed})
    reason = f"changed files: {', '.join(paths[:5])}{f' and {len(paths) - 5} more' if len(paths) > 5 else ''}"
    days.mark_stale(db, dict.fromkeys(stale, reason))
    days.reopen(db, set(reopened))


def differing_rows(old: Iterable[Part], new: Iterable[Part]) -> Iterator[tuple[Place, set[str]]]:
    """Each place whose rows differ, with the securities that those rows name. A booked feed's order counts too."""
    before, after = _grouped(old), _grouped(new)
    for place in before.keys() | after.keys():
        was, now = before.get(place, []), after.get(place, [])
        if [part.digest for part in was] == [part.digest for part in now]:
            continue
        old_rows, new_rows = _contents(was), _contents(now)
        differing, rows = old_rows.keys() ^ new_rows.keys(), old_rows | new_rows
        if differing or (feeds()[place[1]].booked and list(old_rows) != list(new_rows)):
            yield place, {rows[text] for text in differing}


def _effects_beyond_rows(files: Iterable[Delivery]) -> set[object]:
    """What matters beside the rows: the findings that hold, and the feeds that replace the manager's."""
    holding = {finding.id for one in files for finding in one.findings if finding.severity == "hold"}
    return {*holding, *(feed for one in files if one.side == CUSTODIAN for feed in one.feeds)}


def _grouped(found: Iterable[Part]) -> dict[Place, list[Part]]:
    grouped = defaultdict(list)
    for part in found:
        grouped[part.side, part.feed, part.fund, part.date].append(part)
    return grouped


def _contents(found: Iterable[Part]) -> dict[bytes, str]:
    """Each row without its place in a file, with the security that it is about."""
    return {
        msgspec.json.encode((part.columns, row.unplaced())): getattr(row, "security", "")
        for part in found
        for row in part.rows()
    }


def _first_days(readers: Iterable[Sequence[Day]], date: dt.date) -> list[FundDate]:
    firsts = (next((day for day in own if day.date >= date), None) for own in readers)
    return [(day.fund, day.date) for day in firsts if day]


def _holders(
    db: Connection, published_days: dict[str, list[Day]], feed: str, date: dt.date, ids: set[str]
) -> list[FundDate]:
    """A price or an action is first read by one day of each fund, and a security's row by every later day.

    So is a price from which another is derived: an index's for a suspended stock, a listed share's for a locked-up one.
    """
    later = [
        (day.fund, day.date)
        for own in published_days.values()
        for day in own
        if day.date >= date or feed == Security.feed
    ]
    direct = later if feed == Security.feed else _first_days(published_days.values(), date)
    derived = {one.security for one in _securities(db) if one.underlying in ids}
    decided = (one.decision for one in decisions.load(db))
    derived |= {one.security for one in decided if isinstance(one, IndexReturn) and one.index in ids}
    return _naming(db, direct, ids) + _naming(db, later, derived)


def _unquoted_since(
    db: Connection, published_days: dict[str, list[Day]], changed: dict[tuple[str, dt.date], set[str]]
) -> list[FundDate]:
    """The later days that still stand on a price from before the change, as those of a later buyer may."""
    dates: dict[str, list[dt.date]] = defaultdict(list)
    for (feed, date), ids in changed.items():
        for security in ids if feed != Security.feed else ():
            dates[security].append(date)
    if not dates:
        return []
    readers = {(day.fund, day.date) for own in published_days.values() for day in own}
    first = max(min(map(min, dates.values())) + DAY, min(date for _, date in readers))
    return [
        (close.fund, close.date)
        for close in versions.each_close(db, None, first)
        if (close.fund, close.date) in readers
        and any(one.price_date <= date < close.date for one in close.positions for date in dates.get(one.security, ()))
    ]


def _naming(db: Connection, candidates: list[FundDate], names: set[str]) -> list[FundDate]:
    if not candidates or not names:
        return []
    if len(names) > _MANY:
        return candidates
    dates = [date for _, date in candidates]
    return list(set(candidates).intersection(versions.mentioning(db, names, min(dates), max(dates))))


def _securities(db: Connection) -> list[Security]:
    ever = dt.date.max
    after, so_far = snapshots.load(db, Security.feed, MANAGER, ever)
    found = parts.standing(db, [MARKET], [Security.feed], ever, ever, after)
    return cast(list[Security], standing_rows(found, ever, so_far))
