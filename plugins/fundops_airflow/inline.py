"""Runs DAGs one after another in this one process, with no scheduler. `LocalAirflow.run_here` starts it.

Its arguments are pairs of DAG id and business date. Each run's state goes to stdout, and all else to stderr.
"""

import datetime as dt
import os
import sys


def main(arguments: list[str]) -> None:
    with os.fdopen(os.dup(sys.stdout.fileno()), "w", buffering=1) as states:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Airflow logs to stdout, from its import on

        from airflow.dag_processing.dagbag import DagBag

        from fundops.home import Home
        from fundops_airflow.dates import due_at

        dags, run_at = DagBag().dags, Home.open().settings.run_at
        for dag, date in zip(arguments[::2], arguments[1::2], strict=True):
            run = dags[dag].test(logical_date=due_at(dt.date.fromisoformat(date), run_at))
            print(run.state, file=states)


if __name__ == "__main__":
    main(sys.argv[1:])
