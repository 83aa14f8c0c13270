"""The asset that fires for each date of which a version has been published.

Airflow fires a plain outlet whenever its task succeeds. An alias fires only the events that the task adds.
"""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from contextlib import closing
from typing import TYPE_CHECKING, Any

from airflow.sdk import Asset, AssetAlias, Context

from fundops.home import Home

if TYPE_CHECKING:
    from fundops.engine.run import Run

DAY_PUBLISHED = Asset(name="fundops_day_published")
_ALIAS = AssetAlias("fundops_new_versions")


def announce(context: Context, run: Run) -> None:
    """Adds an event for each date with versions that no task has announced. The task must have `ANNOUNCES`."""
    from fundops.store import unannounced

    with run.store.read() as db:
        keys = unannounced.ready(db)
    by_date: dict[dt.date, dict[str, int]] = defaultdict(dict)
    for fund, date, version in keys:
        by_date[date][fund] = version
    for date, versions in sorted(by_date.items()):
        extra: dict[str, Any] = {"date": str(date), "funds": list(versions), "versions": versions}
        context["outlet_events"][_ALIAS].add(DAY_PUBLISHED, extra)


def _announced(context: Context) -> None:
    """Airflow has the events once the task has succeeded. After a failure they are left for the next task."""
    from fundops.engine.home_store import open_store
    from fundops.store import unannounced

    events: list[Any] = [event.extra for event in context["outlet_events"][_ALIAS].asset_alias_events]
    if keys := [
        (fund, dt.date.fromisoformat(extra["date"]), version)
        for extra in events
        for fund, version in extra["versions"].items()
    ]:
        with closing(open_store(Home.open())) as store, store.write() as db:
            unannounced.remove(db, keys)


ANNOUNCES: dict[str, Any] = {"outlets": [_ALIAS], "on_success_callback": _announced}
