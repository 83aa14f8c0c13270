"""Why a day's run failed, and which corrections wait. For the API server: it reads Airflow's own database."""

import datetime as dt
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from airflow.models import DagRun, TaskInstance
from airflow.models.xcom import XComModel
from airflow.utils.session import create_session
from sqlalchemy import select
from sqlalchemy.orm import Session

from fundops_airflow.ids import APPROVE, CHANGES, CORRECTION, EOD, ERROR, FINISHED, PREVIEW, RESTATE
from fundops_airflow.links import runs_for, task_url

_ANSWER_AT = f"/api/v2/dags/{CORRECTION}/dagRuns/{{}}/taskInstances/{APPROVE}/-1/hitlDetails"
_RED_FOR_HOLDS = ("close_day", RESTATE)  # they record an error only if they crash


@dataclass(frozen=True)
class Failure:
    """A task that crashed, or refused to start. One that only holds a fund is none."""

    dag: str
    task: str
    cause: str  # "": its process was lost
    log: str


@dataclass(frozen=True)
class Approval:
    """A correction whose preview waits for an answer."""

    date: str
    reason: str
    by: str
    changes: dict[str, Any]
    answer_at: str  # the address in Airflow's API


class RunStates:
    def failures(self, date: dt.date) -> list[Failure]:
        """Returns the crashes in the latest run of the close, and of a correction, for that date."""
        with create_session() as session:
            latest = [(dag, run_id) for dag in (EOD, CORRECTION) for run_id in runs_for(session, dag, date)[:1]]
            found = [failure for dag, run_id in latest for failure in _failures(session, dag, run_id)]
        return list({(failure.dag, failure.cause): failure for failure in reversed(found)}.values())[::-1]

    def approvals(self) -> list[Approval]:
        with create_session() as session:
            waiting = (TaskInstance.task_id == APPROVE, TaskInstance.state.in_(["awaiting_input", "deferred"]))
            runs = select(DagRun).join(DagRun.task_instances).where(DagRun.dag_id == CORRECTION, *waiting)
            return [
                Approval(
                    str(run.conf.get("date", "")),
                    run.conf.get("reason", ""),
                    run.triggering_user_name or "",
                    changes,
                    _ANSWER_AT.format(quote(run.run_id, safe="")),
                )
                for run in session.scalars(runs.order_by(DagRun.id)).unique().all()
                if run.conf and (changes := _xcoms(session, CORRECTION, run.run_id, CHANGES).get((PREVIEW, -1)))
            ]


def _failures(session: Session, dag: str, run_id: str) -> list[Failure]:
    errors, finished = _xcoms(session, dag, run_id, ERROR), _xcoms(session, dag, run_id, FINISHED)
    failed = (TaskInstance.dag_id == dag, TaskInstance.run_id == run_id, TaskInstance.state == "failed")
    return [
        Failure(dag, task.task_id, errors.get(key, ""), task_url(dag, run_id, *key))
        for task in session.scalars(select(TaskInstance).where(*failed).order_by(TaskInstance.end_date)).unique()
        if (key := (task.task_id, task.map_index)) in errors
        or (key not in finished and task.task_id not in (*_RED_FOR_HOLDS, APPROVE))
    ]


def _xcoms(session: Session, dag: str, run_id: str, key: str) -> dict[tuple[str, int], Any]:
    of_run = (XComModel.dag_id == dag, XComModel.run_id == run_id, XComModel.key == key)
    rows = session.execute(select(XComModel.task_id, XComModel.map_index, XComModel.value).where(*of_run))
    return {(row.task_id, row.map_index): row.value for row in rows}
