"""From an Airflow run to the `Run` that the steps take."""

from __future__ import annotations

import datetime as dt
import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from airflow.sdk import Context
from airflow.sdk.exceptions import AirflowFailException, AirflowTaskTimeout

from fundops.errors import FundopsError
from fundops.home import Home
from fundops.settings import SHANGHAI, Settings
from fundops_airflow.dates import business_date
from fundops_airflow.ids import ERROR

if TYPE_CHECKING:
    from fundops.engine.run import Run

log = logging.getLogger(__name__)

_LONGEST_CAUSE = 500


class FundsHeld(AirflowFailException):
    """The task did its work, and holds a fund. Trying again would change nothing."""


def date_of(context: Context) -> dt.date:
    dag_run = context["dag_run"]
    return business_date(context["params"].get("date"), dag_run.logical_date, dag_run.run_after)


def is_backfill(context: Context) -> bool:
    return bool(context["dag_run"].run_type == "backfill")


def asker(context: Context) -> str:
    """Returns the login that triggered, backfilled or cleared the run, or "" for the schedule."""
    return context["dag_run"].triggering_user_name or ""


def require_closable(run: Run) -> None:
    """Raises `FundopsError` unless the run's date is a valuation day, and is not in the future."""
    from fundops.engine.inbox.ingest import require_valuation_day

    require_valuation_day(run)
    if run.date > dt.datetime.now(SHANGHAI).date():
        raise FundopsError(f"{run.date} has not come yet. Trigger the run again with the right `date`.")


@contextmanager
def open_run(
    date: dt.date, funds: Sequence[str] | None, reason: str = "", *, backfill: bool = False, asked_by: str = ""
) -> Iterator[Run]:
    # Imported here, so that reading a DAG file does not load the product.
    from fundops.engine.home_store import open_store
    from fundops.engine.run import Run

    home = Home.open()
    for fund in funds or ():
        home.terms_text(fund)  # refuses a fund that the home does not have
    with closing(open_store(home)) as store:
        only, restates_from = tuple(funds) if funds else None, date if backfill else None
        yield Run(
            home,
            store,
            date,
            only,
            reason=reason,
            backfill=backfill,
            restates_from=restates_from,
            asked_by=asked_by,
            announces=True,
        )


@contextmanager
def run_of(context: Context, shard: Sequence[str] | None = None) -> Iterator[Run]:
    """Opens the task's `Run`. An error that only a person can fix fails the task at once; Airflow retries any other."""
    params = context["params"]
    try:
        if is_backfill(context) and params.get("date"):
            raise FundopsError("A backfill takes each run's day from its range. Create it again without `date`.")
        funds, reason = shard or params.get("funds"), (params.get("reason") or "").strip()
        with open_run(date_of(context), funds, reason, backfill=is_backfill(context), asked_by=asker(context)) as run:
            yield run
    except FundopsError as error:
        log.error("%s", error)  # Airflow shows the exception only at the foot of a traceback
        context["ti"].xcom_push(ERROR, str(error))
        raise AirflowFailException(str(error)) from None
    except (Exception, AirflowTaskTimeout) as error:
        context["ti"].xcom_push(ERROR, cause_of(error))
        raise


def cause_of(error: BaseException) -> str:
    """Returns a crash in one line. A database's statement is left out: it may hold investors' data."""
    if isinstance(error, AirflowTaskTimeout):
        return "It ran for longer than `task_timeout_minutes`, and was stopped."
    return " ".join(f"{type(error).__name__}: {getattr(error, 'orig', error)}".split())[:_LONGEST_CAUSE]


def settings_of_home() -> Settings:
    """Returns the settings for a DAG file. A home that cannot be read gives the defaults, and its runs say why."""
    try:
        return Home.open().settings
    except (FundopsError, OSError):
        return Settings()


def timeout() -> dict[str, dt.timedelta]:
    """Returns the operator argument that stops a task that hangs."""
    return {"execution_timeout": dt.timedelta(minutes=settings_of_home().task_timeout_minutes)}
