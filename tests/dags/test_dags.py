import datetime as dt
import runpy

import pytest
from airflow.sdk import DAG
from airflow.serialization.serialized_objects import DagSerialization

from fundops_airflow.local import dags_folder
from fundops_airflow.notifier import alert_on_failure


@pytest.fixture(scope="module")
def dags():
    values = (value for file in dags_folder().glob("*.py") for value in runpy.run_path(str(file)).values())
    return {dag.dag_id: dag for dag in values if isinstance(dag, DAG)}


def test_the_scheduler_can_read_each_dag(dags):
    assert set(dags) == {"fund_eod", "fund_correction", "fund_reports", "fund_watch", "fund_upkeep"}
    for dag in dags.values():
        assert set(DagSerialization.from_dict(DagSerialization.to_dict(dag)).task_ids) == set(dag.task_ids)


def test_every_dag_and_task_says_what_to_do_when_it_fails(dags):
    everything = [*dags.values(), *(task for dag in dags.values() for task in dag.tasks)]
    assert [documented for documented in everything if "## When it fails" not in documented.doc_md] == []


def test_the_books_are_calculated_apart_and_nothing_is_reported_before_they_agree(dags):
    task = dags["fund_eod"].task_dict
    assert task["nav_custodian"].get_flat_relative_ids(upstream=True).isdisjoint({"value", "nav_manager"})
    assert task["compare_nav"].upstream_task_ids >= {"nav_manager", "nav_custodian"}
    assert task["compare_nav"].get_flat_relative_ids() == {
        "scan_compliance",
        "accrue_fees",
        "schedule_reports",
        "close_day",
    }
    assert [leaf.task_id for leaf in dags["fund_eod"].leaves] == ["close_day"]


def test_every_task_has_a_timeout_and_every_dag_alerts_when_it_fails(dags):
    assert {task.execution_timeout for dag in dags.values() for task in dag.tasks} == {dt.timedelta(minutes=60)}
    assert all(alert_on_failure in leaf.on_failure_callback for dag in dags.values() for leaf in dag.leaves)


def test_the_settings_give_the_timeout_and_the_time_of_the_watch(house, monkeypatch):
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    house.set(task_timeout_minutes=5, publish_by="07:45")
    dag = runpy.run_path(str(dags_folder() / "fund_watch.py"))["dag"]
    assert (dag.timetable.expression, dag.tasks[0].execution_timeout) == ("45 7 * * *", dt.timedelta(minutes=5))
