"""Where in Airflow's UI to read about a hold. For the API server: it reads Airflow's own database."""

import datetime as dt
from urllib.parse import quote

from airflow.models import DagRun, TaskInstance
from airflow.utils.session import create_session
from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from fundops_airflow.dates import business_date, due_at
from fundops_airflow.ids import EOD

DAG_ID = EOD
RECENT_RUNS = 200


class TaskLogs:
    """Links to the tasks that failed in a business date's runs, newest first. Make one for all of a page's links."""

    def __init__(self, date: dt.date) -> None:
        with create_session() as session:
            ours = runs_for(session, DAG_ID, date)
            failed = session.scalars(
                select(TaskInstance)
                .where(TaskInstance.dag_id == DAG_ID, TaskInstance.run_id.in_(ours), TaskInstance.state == "failed")
                .order_by(TaskInstance.end_date.desc())
            )
            self._failed = [(task.run_id, task.task_id, task.map_index, task.rendered_map_index) for task in failed]

    def url(self, step: str, fund: str) -> str | None:
        """Returns the address of the failed task, relative to the UI's root. None if the hold arose outside Airflow."""
        for run_id, task_id, index, label in self._failed:
            first, _, last = (label or "").partition(" … ")
            if task_id == step and (index < 0 or first <= fund <= last):
                return task_url(DAG_ID, run_id, task_id, index)
        return None


def task_url(dag: str, run_id: str, task: str, index: int) -> str:
    return f"/dags/{dag}/runs/{quote(run_id, safe='')}/tasks/{task}{f'/mapped/{index}' if index >= 0 else ''}"


def runs_for(session: Session, dag: str, date: dt.date) -> list[str]:
    """Returns the ids of a business date's runs, the one that was last started first."""
    start = due_at(date, "00:00")
    runs = session.execute(
        select(DagRun.run_id, DagRun.conf, DagRun.logical_date, DagRun.run_after)
        .where(DagRun.dag_id == dag, or_(DagRun.run_after >= start, DagRun.logical_date >= start))
        .order_by(DagRun.queued_at.desc())
        .limit(RECENT_RUNS)
    )
    return [run.run_id for run in runs if _is_run_for(date, run.conf, run.logical_date, run.run_after)]


def _is_run_for(
    date: dt.date, conf: dict[str, str] | None, logical: dt.datetime | None, run_after: dt.datetime
) -> bool:
    asked = (conf or {}).get("date")
    return asked == date.isoformat() if asked else business_date(None, logical, run_after) == date
