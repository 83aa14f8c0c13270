"""When a folder's files change, finds the published days that read the rows that differ, and marks them stale."""

import datetime as dt
from collections import Counter, defaultdict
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
_MAX_SEARCHED = 100  # with more securities changed than this, running every fund again is quicker than searching


def mark_affected(db: Connection, folder: dt.date, changed: Sequence[Delivery], new: Sequence[Part]) -> None:
    """Marks the days that the changed files affect. Call it before the old parts are replaced with `new`.

    `changed` has the deliveries that are removed (with an id) and those that are added (without one).
    """
    published_days: dict[str, list[Day]] = defaultdict(list)
    for day in days.published_from(db, folder):
        published_days[day.fund].append(day)
    if not published_days:
        return
    removed = [delivery for delivery in changed if delivery.id]
    added = [delivery for delivery in changed if not delivery.id]
    stale: list[FundDate] = []
    reopened: list[FundDate] = []
    if _effects_beyond_rows(removed) != _effects_beyond_rows(added):
        # A fund with a lag reads the folder's market files for one day, and its own files for a later one.
        stale += _first_days(published_days.values(), dt.date.min) + _first_days(published_days.values(), folder)

    securities: dict[tuple[str, dt.date], set[str]] = defaultdict(set)
    old = list(parts.of_deliveries(db, [delivery.id for delivery in removed]))
    for (_, feed, fund, date), named in differing_rows(old, new):
        readers = published_days.values() if fund == MARKET else [published_days.get(fund, [])]
        if not feeds()[feed].reaches_nav:
            reopened += _first_days(readers, date)
        elif feed in (Price.feed, CorporateAction.feed, Security.feed):
            securities[feed, date] |= named
            for action in _paid_ahead([*old, *new], date) if feed == CorporateAction.feed else ():
                securities[feed, action.pay_date or date] |= named & {action.security}
        elif feeds()[feed].standing or fund == MARKET:
            stale += [(day.fund, day.date) for fund_days in readers for day in fund_days if day.date >= date]
        else:
            stale += _first_days(readers, date)
    for (feed, date), changed_ids in securities.items():
        stale += _days_reading(db, published_days, feed, date, changed_ids)
    stale += _days_using_older_price(db, published_days, securities)

    paths = sorted({delivery.path for delivery in changed})
    reason = f"changed files: {', '.join(paths[:5])}{f' and {len(paths) - 5} more' if len(paths) > 5 else ''}"
    days.mark_stale(db, dict.fromkeys(stale, reason))
    days.reopen(db, set(reopened))


def differing_rows(old: Iterable[Part], new: Iterable[Part]) -> Iterator[tuple[Place, set[str]]]:
    """Yields each place whose rows differ, with the securities in those rows. In a booked feed, order counts too."""
    before, after = _grouped(old), _grouped(new)
    for place in before.keys() | after.keys():
        was, now = before.get(place, []), after.get(place, [])
        if [part.digest for part in was] == [part.digest for part in now]:
            continue
        old_rows, new_rows = _contents(was), _contents(now)
        differing, rows = old_rows.keys() ^ new_rows.keys(), old_rows | new_rows
        if differing or (feeds()[place[1]].booked and list(old_rows) != list(new_rows)):
            yield place, {rows[text] for text in differing}


def _paid_ahead(stored: Iterable[Part], ex_date: dt.date) -> Iterator[CorporateAction]:
    """Yields the actions of that ex-date that are paid for earlier, and so are read by an earlier day too."""
    for part in stored:
        if (part.feed, part.date) == (CorporateAction.feed, ex_date):
            actions = cast(list[CorporateAction], part.rows())
            yield from (action for action in actions if action.pay_date and action.pay_date < ex_date)


def _effects_beyond_rows(files: Iterable[Delivery]) -> set[object]:
    """Returns the blocking findings and custodian overrides of these files.

    If they change, days are stale even with equal rows.
    """
    blocking = {finding.id for delivery in files for finding in delivery.findings if finding.severity == "hold"}
    return {*blocking, *(feed for delivery in files if delivery.side == CUSTODIAN for feed in delivery.feeds)}


def _grouped(stored: Iterable[Part]) -> dict[Place, list[Part]]:
    grouped = defaultdict(list)
    for part in stored:
        grouped[part.side, part.feed, part.fund, part.date].append(part)
    return grouped


def _contents(stored: Iterable[Part]) -> dict[bytes, str]:
    """Maps each row, without its file and row number, to the security that it is about."""
    rows = [(part.columns if row.standing else "", row.unplaced()) for part in stored for row in part.rows()]
    actions = [row for _, row in rows if isinstance(row, CorporateAction)]
    periods = Counter(security for security, _ in {(action.security, action.period) for action in actions})
    for action in actions:  # a period matters only beside another, and the first release did not read it
        action.period = action.period if periods[action.security] > 1 else None
    return {msgspec.json.encode(entry): getattr(entry[1], "security", "") for entry in rows}


def _first_days(readers: Iterable[Sequence[Day]], date: dt.date) -> list[FundDate]:
    """Returns each fund's first day on or after `date`."""
    firsts = (next((day for day in fund_days if day.date >= date), None) for fund_days in readers)
    return [(day.fund, day.date) for day in firsts if day]


def _days_reading(
    db: Connection, published_days: dict[str, list[Day]], feed: str, date: dt.date, ids: set[str]
) -> list[FundDate]:
    """Returns the days that read a changed row of the securities `ids`.

    A price or a corporate action is first read by one day of each fund. A security's row is read by every later day,
    and so is a price from which another is derived: an index's for a suspended stock, and for a locked-up one its
    listed share's, its index's and its own discount.
    """
    later = [
        (day.fund, day.date)
        for fund_days in published_days.values()
        for day in fund_days
        if day.date >= date or feed == Security.feed
    ]
    direct = later if feed == Security.feed else _first_days(published_days.values(), date)
    master = _securities(db)
    followed = ids | {row.security for row in master if row.index in ids}
    derived = {row.security for row in master if row.underlying in ids}
    derived |= {row.security for row in master if row.lockup_end and followed & {row.security, row.underlying}}
    decided = (recorded.decision for recorded in decisions.load(db))
    derived |= {
        decision.security for decision in decided if isinstance(decision, IndexReturn) and decision.index in ids
    }
    return _days_mentioning(db, direct, ids) + _days_mentioning(db, later, derived)


def _days_using_older_price(
    db: Connection, published_days: dict[str, list[Day]], changed: dict[tuple[str, dt.date], set[str]]
) -> list[FundDate]:
    """Returns the later days that still use a price from before the change.

    A fund that bought later may have such days.
    """
    dates: dict[str, list[dt.date]] = defaultdict(list)
    for (feed, date), ids in changed.items():
        for security in ids if feed != Security.feed else ():
            dates[security].append(date)
    if not dates:
        return []
    readers = {(day.fund, day.date) for fund_days in published_days.values() for day in fund_days}
    first = max(min(map(min, dates.values())) + DAY, min(date for _, date in readers))
    return [
        (close.fund, close.date)
        for close in versions.each_close(db, None, first)
        if (close.fund, close.date) in readers
        and any(
            position.price_date <= date < close.date
            for position in close.positions
            for date in dates.get(position.security, ())
        )
    ]


def _days_mentioning(db: Connection, candidates: list[FundDate], names: set[str]) -> list[FundDate]:
    if not candidates or not names:
        return []
    if len(names) > _MAX_SEARCHED:
        return candidates
    dates = [date for _, date in candidates]
    return list(set(candidates).intersection(versions.mentioning(db, names, min(dates), max(dates))))


def _securities(db: Connection) -> list[Security]:
    ever = dt.date.max
    after, so_far = snapshots.load(db, Security.feed, MANAGER, ever)
    stored = parts.standing(db, [MARKET], [Security.feed], ever, ever, after)
    return cast(list[Security], standing_rows(stored, ever, so_far))
