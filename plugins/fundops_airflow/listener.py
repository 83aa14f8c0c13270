"""Prepares each run of `fund_eod` as the scheduler starts it. Only here is Airflow's own database within reach.

Airflow reuses a run: a backfill or a clear keeps its old conf and its old user. Each start is a new request, though.
"""

from __future__ import annotations

import datetime as dt
from typing import TYPE_CHECKING, Any

from airflow.listeners import hookimpl

from fundops.errors import FundopsError
from fundops_airflow.dates import business_date
from fundops_airflow.ids import EOD, OWN_CONF, WAIT

if TYPE_CHECKING:
    from airflow.models import DagRun
    from sqlalchemy.orm import Session

_NOT_REPEATED = ("close_missed_days", WAIT)  # on-call may have marked the wait as done
_LOGGED_WITHIN = dt.timedelta(minutes=1)


@hookimpl
def on_dag_run_running(dag_run: DagRun, msg: str) -> None:
    from sqlalchemy.orm import object_session

    if dag_run.dag_id != EOD or (session := object_session(dag_run)) is None:
        return
    conf: dict[str, Any] = dict(dag_run.conf or {})
    before = conf.pop(OWN_CONF, None) or {}
    if dag_run.clear_number:
        if dag_run.backfill_id not in (None, before.get("backfill")) and dag_run.backfill.completed_at is None:
            conf = {name: value for name, value in (dag_run.backfill.dag_run_conf or {}).items() if name != OWN_CONF}
            dag_run.triggering_user_name = dag_run.backfill.triggering_user_name
        else:
            conf.pop("reason", None)
            dag_run.triggering_user_name = _cleared_by(dag_run, session)
        _clear_the_rest(dag_run, session)
    dag_run.conf = conf
    own = {"backfill": dag_run.backfill_id, "after": _runs_of_earlier_days(dag_run, session)}
    if own := {name: value for name, value in own.items() if value}:
        dag_run.conf = conf | {OWN_CONF: own}


def _cleared_by(dag_run: DagRun, session: Session) -> str | None:
    """Returns the login that cleared the run, from Airflow's audit log. None if fundops cleared it."""
    from airflow.models import Log
    from sqlalchemy import or_, select

    if dag_run.queued_at is None:
        return None
    return session.scalar(
        select(Log.owner)
        .where(Log.dttm.between(dag_run.queued_at - _LOGGED_WITHIN, dag_run.queued_at), Log.event.like("%clear%"))
        .where(Log.dag_id.in_([EOD, "~"]), or_(Log.run_id == dag_run.run_id, Log.run_id.is_(None)))
        .order_by(Log.run_id.is_(None), Log.dttm.desc())
        .limit(1)
    )


def _clear_the_rest(dag_run: DagRun, session: Session) -> None:
    """Makes a clear of only the failed tasks a clear of all.

    A held fund also needs the green tasks: those that read its new file, and those that passed over it.
    """
    from airflow.models.taskinstance import clear_task_instances
    from airflow.utils.state import State

    tasks = dag_run.get_task_instances(session=session)
    ended = [task for task in tasks if task.state in State.finished and task.state != "removed"]
    clear_task_instances([task for task in ended if task.task_id not in _NOT_REPEATED], session, dag_run_state=False)


def _runs_of_earlier_days(dag_run: DagRun, session: Session) -> list[str]:
    """Returns the ids of the runs that must end first. One that is waiting for feeds blocks no other."""
    from airflow.models import DagRun
    from sqlalchemy import select

    def awaits_feeds(run: DagRun) -> bool:
        wait = run.get_task_instance(WAIT, session=session)
        return bool(wait and wait.state == "deferred" and "after" not in (run.conf or {}).get(OWN_CONF, {}))

    session.flush()
    alike = (DagRun.dag_id == EOD, DagRun.backfill_id == dag_run.backfill_id, DagRun.state == "running")
    runs = session.scalars(select(DagRun).where(*alike)).unique()
    return [run.run_id for run in runs if _date(run) < _date(dag_run) < dt.date.max and not awaits_feeds(run)]


def _date(run: DagRun) -> dt.date:
    try:
        return business_date((run.conf or {}).get("date"), run.logical_date, run.run_after)
    except FundopsError:  # that run fails, and says why
        return dt.date.max
