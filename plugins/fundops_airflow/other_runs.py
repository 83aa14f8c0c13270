"""What a task does to other runs. A worker has no database, so it asks Airflow's API, as Airflow's own operators do."""

from __future__ import annotations

import datetime as dt
import logging
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from airflow.sdk.execution_time import task_runner
from airflow.sdk.execution_time.comms import GetPreviousDagRun, TriggerDagRun

from fundops.settings import SHANGHAI
from fundops_airflow.dates import business_date
from fundops_airflow.ids import EOD

if TYPE_CHECKING:
    from fundops.engine.run import Run

log = logging.getLogger(__name__)


def start(dag: str, date: dt.date, purpose: str, **conf: Any) -> str:
    """Starts a run that is named for its business date, and returns its id. It inherits this run's user."""
    run_id = f"{date}__{purpose}__{dt.datetime.now(SHANGHAI):%m%d-%H%M%S.%f}"[:-3]
    _ask(TriggerDagRun(dag_id=dag, run_id=run_id, conf={"date": str(date), **conf}))
    return run_id


def turn_green(run: Run, dates: Iterable[dt.date]) -> None:
    """Clears the day's own run of each complete date if it is red, so that the grid shows the day as it now is."""
    for date in _complete(run, dates):
        try:
            just_after = run.home.settings.due(date) + dt.timedelta(seconds=1)
            own = _ask(GetPreviousDagRun(dag_id=EOD, logical_date=just_after)).dag_run
            if (
                own
                and own.state == "failed"
                and business_date((own.conf or {}).get("date"), own.logical_date, own.run_after) == date
            ):
                _ask(TriggerDagRun(dag_id=EOD, run_id=own.run_id, reset_dag_run=True))
                log.info("Cleared %s, since %s is now complete.", own.run_id, date)
        except Exception as error:  # the grid's colour must not fail a close
            log.warning("The run of %s could not be cleared: %s", date, error)


def _complete(run: Run, dates: Iterable[dt.date]) -> list[dt.date]:
    """Returns those of the dates on which a run for every fund would find nothing to do."""
    from fundops import program
    from fundops.engine.unpublished import is_complete
    from fundops.store import days

    with run.store.read() as db:
        return [
            date
            for date in dates
            if is_complete(replace(run, date=date, only=None), db)
            and all(day.program == program.current() for day in days.of_run(db, date))
        ]


def still_active(run_ids: list[str]) -> bool:
    count = task_runner.RuntimeTaskInstance.get_dr_count(EOD, run_ids=run_ids, states=["queued", "running"])
    return count > 0


def _ask(message: Any) -> Any:
    return task_runner.SUPERVISOR_COMMS.send(message)
