"""Sends an alert when a run fails. Holds and findings are in the close's own digest."""

import logging

from airflow.sdk import Context
from airflow.sdk.exceptions import AirflowFailException

from fundops.home import Home
from fundops.messages import msg
from fundops_airflow.runs import FundsHeld, cause_of, date_of

log = logging.getLogger(__name__)


def alert_on_failure(context: Context) -> None:
    error = context.get("exception")
    if isinstance(error, FundsHeld):
        return
    from fundops.engine.outbox import run_failed

    task = context["ti"]
    if isinstance(error, BaseException) and not isinstance(error, AirflowFailException):
        error = cause_of(error)
    cause = str(error) if error else msg("alert.process-lost")
    text = msg("alert.run-failed", dag=task.dag_id, task=task.task_id, run=task.run_id, cause=cause)
    for note in run_failed(Home.open(), date_of(context), text):
        log.info("%s", note)
