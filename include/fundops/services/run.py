"""Closes a day, or a range of days, without Airflow."""

import datetime as dt
from collections.abc import Iterator, Sequence

from fundops.engine.run import Outcome, Run
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.steps.daily import run_day
from fundops.store.database import Store


def run_days(
    home: Home,
    store: Store,
    first: dt.date,
    last: dt.date | None,
    funds: Sequence[str] | None,
    reason: str,
    by: str = "",
) -> Iterator[tuple[dt.date, Outcome]]:
    """Yields each valuation day with its outcome, as soon as it is closed. A range continues after a hold."""
    for fund in funds or ():
        home.terms_text(fund)
    home.calendar.require(first)
    dates = [first] if last is None else home.calendar.valuation_days(first, last)
    if not dates:
        raise FundopsError(f"There is no valuation day from {first} to {last}.")
    only = tuple(sorted(set(funds))) if funds else None
    for day in dates:
        yield (
            day,
            run_day(
                Run(
                    home, store, day, only, reason, backfill=day < dates[-1], workers=home.settings.workers, asked_by=by
                )
            ),
        )
