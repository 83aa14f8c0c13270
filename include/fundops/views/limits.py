"""The investment limits as they stood each day, and the history of each breach."""

import datetime as dt
from collections.abc import Iterable
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.errors import FundopsError
from fundops.home import Home
from fundops.model.scan import Result, Scan
from fundops.store import scans
from fundops.terms.limits import Limit
from fundops.terms.rules import in_force_on
from fundops.views import Query, Rows, View

_COLUMNS = "fund date limit subject value status cause since cure_by clause min max unit headroom headroom_in to_cure"


def limits(db: Connection, query: Query) -> Rows:
    return _rows(query.home, scans.load(db, query.funds, query.first, query.last), only_open=False)


def breaches(db: Connection, query: Query) -> list[dict[str, Any]]:
    if query.date:
        loaded = scans.load(db, query.funds, query.date, query.date, eventful=True)
    else:
        loaded = scans.latest_eventful(db, query.funds or query.home.funds)
    return sorted(
        _rows(query.home, loaded, only_open=True), key=lambda row: (row["cure_by"] or dt.date.min, row["fund"])
    )


def history(db: Connection, query: Query) -> Iterable[dict[str, Any]]:
    by_breach: dict[tuple[Any, ...], dict[str, Any]] = {}
    for fund, date, scan in scans.load(db, query.funds, dt.date.min, query.last, eventful=True):
        for result in scan.open.values():
            by_breach[fund, *result.key, result.since] = _row(fund, date, result)
        for result in scan.cured:
            ended = {"status": "cured late" if result.overdue else "cured", "cured_on": date}
            by_breach[fund, *result.key, result.since] = _row(fund, date, result) | ended
    return by_breach.values()


def _rows(home: Home, loaded: Iterable[tuple[str, dt.date, Scan]], only_open: bool) -> Rows:
    for fund, date, scan in loaded:
        known = _limits(home, fund, date)
        for result in scan.open.values() if only_open else scan.results:
            limit = known.get(result.limit)
            yield _row(fund, date, result) | ({"title": limit.title, "about": limit.about} if limit else {})


def _row(fund: str, date: dt.date, result: Result) -> dict[str, Any]:
    return structs.asdict(result) | {"fund": fund, "date": date, "to_cure": result.to_cure}


def _limits(home: Home, fund: str, date: dt.date) -> dict[str, Limit]:
    try:
        return in_force_on(home.terms(fund).limits, date)
    except FundopsError:
        return {}  # what was scanned stays readable without its terms


VIEWS = {
    "limits": View("Each investment limit, with its headroom", (*_COLUMNS.split(), "title", "detail"), limits),
    "breaches": View("Open breaches, by cure date", (*_COLUMNS.split(), "title", "detail"), breaches, daily=False),
    "breach-history": View(
        "Every breach, from its first day to its cure",
        ("fund", "limit", "subject", "since", "cause", "cure_by", "status", "cured_on", "clause"),
        history,
        daily=False,
    ),
}
