"""A stand-in for Airflow's task runner. tests/system has the real one."""

import datetime as dt
import runpy
from graphlib import TopologicalSorter
from types import SimpleNamespace

from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException, AirflowTaskTimeout
from airflow.sdk.execution_time.context import OutletEventAccessors

from fundops_airflow.local import dags_folder
from fundops_airflow.operators import ShardOperator


class DagRun:
    def __init__(self, run_type="manual", **params):
        self.params, self.xcoms, self.errors = params, {}, {}
        self.events, self.task_states = [], {}
        self.run = SimpleNamespace(
            run_type=run_type,
            logical_date=None,
            run_after=dt.datetime.now(dt.UTC),
            triggering_user_name="accountant",
            conf={},
        )

    def context(self, name="", index=-1):
        def push(key, value):
            self.xcoms[name, key, index] = value

        def pull(task, key="return_value", map_indexes=-1):
            return self.xcoms.get((task, key, map_indexes))

        task = SimpleNamespace(map_index=index, xcom_push=push, xcom_pull=pull, try_number=1)
        task.dag_id, task.run_id, task.task_id = "fund_eod", "run", name
        task.get_task_states = lambda *_, **__: {"run": self.task_states}
        return {"params": self.params, "dag_run": self.run, "ti": task, "outlet_events": OutletEventAccessors()}

    def execute(self, task, index=-1):
        context = self.context(task.task_id, index)
        context["ti"].xcom_push("return_value", task.execute(context))
        for outlet in task.outlets:
            self.events += [event.extra for event in context["outlet_events"][outlet].asset_alias_events]
        for callback in task.on_success_callback:
            callback(context)

    def close(self):
        """Runs fund_eod, and returns the tasks that did not succeed."""
        tasks, states = runpy.run_path(str(dags_folder() / "fund_eod.py"))["dag"].task_dict, {}
        for name in TopologicalSorter({name: task.upstream_task_ids for name, task in tasks.items()}).static_order():
            shards = self.xcoms.get(("plan_shards", "return_value", -1), [])
            for index in range(len(shards)) if isinstance(tasks[name], ShardOperator) else [-1]:
                tasks[name].shard = shards[index] if index >= 0 else None
                try:
                    self.execute(tasks[name], index)
                except AirflowSkipException:
                    states[name, index] = "skipped"
                except (Exception, AirflowTaskTimeout) as error:
                    states[name, index] = "failed" if isinstance(error, AirflowFailException) else "crashed"
                    self.errors[name] = str(error)
        return states
