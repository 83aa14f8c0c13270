"""Runs DAGs one after another in this one process, with no scheduler. `LocalAirflow.run_here` starts it.

Its arguments are pairs of DAG id and business date. Each run's state goes to stdout, and all else to stderr.
"""

import datetime as dt
import os
import sys
from pathlib import Path
from typing import Any

STDOUT, STDERR = 1, 2


def main(arguments: list[str]) -> None:
    with os.fdopen(os.dup(STDOUT), "w", buffering=1) as states:
        _log_to_stderr()  # Airflow logs to stdout, from its import on

        from airflow.dag_processing.dagbag import DagBag

        from fundops.home import Home
        from fundops_airflow.dates import due_at

        dags, run_at = DagBag().dags, Home.open().settings.run_at
        task: Any  # Airflow declares its callbacks as one or many, and keeps them as lists
        for task in (task for dag in dags.values() for task in dag.tasks):
            task.on_execute_callback.append(_log_to_task)
            for ended in (task.on_success_callback, task.on_failure_callback, task.on_skipped_callback):
                ended.append(_log_to_stderr)
        for dag, date in zip(arguments[::2], arguments[1::2], strict=True):
            run = dags[dag].test(logical_date=due_at(dt.date.fromisoformat(date), run_at))
            print(run.state, file=states)


def _log_to_task(context: Any) -> None:
    """Without a scheduler Airflow keeps no task logs. This puts them where the UI looks."""
    task = context["ti"]
    folder = Path(os.environ["AIRFLOW_HOME"], "logs", f"dag_id={task.dag_id}", f"run_id={task.run_id}")
    folder = folder / f"task_id={task.task_id}" / (f"map_index={task.map_index}" if task.map_index >= 0 else "")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f"attempt={task.try_number}.log").open("wb") as log:
        _log_to(log.fileno())


def _log_to_stderr(_context: Any = None) -> None:
    _log_to(STDERR)


def _log_to(descriptor: int) -> None:
    sys.stdout.flush()
    os.dup2(descriptor, STDOUT)


if __name__ == "__main__":
    main(sys.argv[1:])
