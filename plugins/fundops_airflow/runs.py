"""From an Airflow run to the `Run` that the steps take."""

from __future__ import annotations

import datetime as dt
import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from airflow.sdk import Context
from airflow.sdk.exceptions import AirflowFailException

from fundops.errors import FundopsError
from fundops.home import Home
from fundops.settings import SHANGHAI
from fundops_airflow.dates import business_date

if TYPE_CHECKING:
    from fundops.engine.run import Run

log = logging.getLogger(__name__)


class FundsHeld(AirflowFailException):
    """The task did its work, and holds a fund. Trying again would change nothing."""


def date_of(context: Context) -> dt.date:
    dag_run = context["dag_run"]
    return business_date(context["params"].get("date"), dag_run.logical_date, dag_run.run_after)


def is_backfill(context: Context) -> bool:
    return bool(context["dag_run"].run_type == "backfill")


def require_closable(run: Run) -> None:
    """Raises `FundopsError` unless the run's date is a valuation day, and is not in the future."""
    from fundops.engine.inbox.ingest import require_valuation_day

    require_valuation_day(run)
    if run.date > dt.datetime.now(SHANGHAI).date():
        raise FundopsError(f"{run.date} has not come yet. Trigger the run again with the right `date`.")


@contextmanager
def open_run(date: dt.date, funds: Sequence[str] | None, reason: str = "", *, backfill: bool = False) -> Iterator[Run]:
    # Imported here, so that reading a DAG file does not load the product.
    from fundops.engine.home_store import open_store
    from fundops.engine.run import Run

    home = Home.open()
    for fund in funds or ():
        home.terms_text(fund)  # refuses a fund that the home does not have
    with closing(open_store(home)) as store:
        only, restates_from = tuple(funds) if funds else None, date if backfill else None
        yield Run(home, store, date, only, reason=reason, backfill=backfill, restates_from=restates_from)


@contextmanager
def run_of(context: Context, shard: Sequence[str] | None = None) -> Iterator[Run]:
    """Opens the task's `Run`. An error that only a person can fix fails the task at once; Airflow retries any other."""
    params = context["params"]
    try:
        if is_backfill(context) and params.get("date"):
            raise FundopsError("A backfill takes each run's day from its range. Create it again without `date`.")
        funds, reason = shard or params.get("funds"), (params.get("reason") or "").strip()
        with open_run(date_of(context), funds, reason, backfill=is_backfill(context)) as run:
            yield run
    except FundopsError as error:
        log.error("%s", error)  # Airflow shows the exception only at the foot of a traceback
        raise AirflowFailException(str(error)) from None
