"""Which day a DAG run closes, and when that day's run is due."""

import datetime as dt

from fundops.errors import FundopsError
from fundops.settings import SHANGHAI


def business_date(asked: str | None, logical_date: dt.datetime | None, run_after: dt.datetime) -> dt.date:
    """The `date` parameter, else the logical date in Shanghai, else the day that the run was triggered.

    Airflow's own `ds` is in UTC and a manual run's data interval is a guess, so neither is used.
    """
    if not asked:
        return (logical_date or run_after).astimezone(SHANGHAI).date()
    try:
        return dt.date.fromisoformat(str(asked))
    except ValueError:
        raise FundopsError(f"The run's `date` is {asked!r}. Trigger it again with a date such as 2025-06-30.") from None


def due_at(day: dt.date, run_at: str) -> dt.datetime:
    """Returns the time at which the day's run is due."""
    return dt.datetime.combine(day, dt.time.fromisoformat(run_at), SHANGHAI)
