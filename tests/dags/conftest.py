from types import SimpleNamespace

import pytest

from fundops_airflow import other_runs


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """The runs that tasks ask Airflow to start."""
    asked = []

    def ask(message):
        if message.type == "TriggerDagRun":
            asked.append(message)
        return SimpleNamespace(dag_run=None)

    monkeypatch.setattr(other_runs, "_ask", ask)
    return asked
