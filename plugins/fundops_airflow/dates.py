"""Which day a DAG run closes, and when that day's run is due."""

import datetime as dt

from fundops.errors import FundopsError
from fundops.settings import SHANGHAI
from fundops.settings import due_at as due_at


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
