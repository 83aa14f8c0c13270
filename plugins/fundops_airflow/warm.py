"""Airflow's command line, with the close already imported. `fundops up` starts its scheduler this way.

Every task is a fork of the scheduler, and would otherwise spend longer on its imports than on its work.
"""

from importlib import import_module

from airflow.__main__ import main

PRELOADED = (
    "airflow.sdk.execution_time.task_runner",
    "fundops_airflow.sensor",
    "fundops.steps.daily",
    "fundops.custodian.book",
    "fundops.quality.suites",
    "great_expectations",
)

if __name__ == "__main__":
    for module in PRELOADED:
        import_module(module)
    main()
