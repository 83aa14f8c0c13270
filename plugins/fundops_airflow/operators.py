"""One operator for each task of the close. Each calls the step that `fundops run` calls, and is as safe to repeat.

A task that holds a fund fails, to show red, but the other funds must continue. A task that crashed must stop what
follows it. No trigger rule tells the two apart. So every task runs once those before it have ended, and checks for the
`finished` XCom that a task pushes when it has processed all of its funds.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from airflow.providers.standard.triggers.temporal import TimeDeltaTrigger
from airflow.sdk import BaseOperator, Context, TriggerRule
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from fundops_airflow import other_runs
from fundops_airflow.assets import ANNOUNCES, announce
from fundops_airflow.assets import DAY_PUBLISHED as DAY_PUBLISHED
from fundops_airflow.ids import CORRECTION, ERROR, FINISHED, WAIT
from fundops_airflow.notifier import alert_on_failure
from fundops_airflow.runbook import runbook
from fundops_airflow.runs import FundsHeld, require_closable, run_of, timeout

if TYPE_CHECKING:
    from fundops.engine.run import Outcome, Run

RETRIES: dict[str, Any] = {"retries": 2, "retry_delay": dt.timedelta(seconds=15)}
HOLDS_QUOTED = 5
_ENDED = ("success", "failed", "skipped", "upstream_failed", "removed")
_LOOK_AGAIN = dt.timedelta(seconds=10)


def alerting_task(task: str) -> dict[str, Any]:
    """Returns the arguments of a task outside the close: it has no `close_day` after it, so it alerts by itself."""
    return {"task_id": task, "doc_md": runbook(task), "on_failure_callback": alert_on_failure, **timeout()}


class StepOperator(BaseOperator):
    """Runs one step. Its task id is the name of the step, and of its section in the runbook."""

    step: ClassVar[str]
    module: ClassVar[str] = ""  # where the step's function is, if not in the module of its name in `fundops.steps`
    defaults: ClassVar[dict[str, Any]] = {"trigger_rule": TriggerRule.ALL_DONE}
    shard: Sequence[str] | None = None

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            **{"task_id": self.step, "doc_md": runbook(self.step), **RETRIES, **timeout(), **self.defaults, **kwargs}
        )

    def execute(self, context: Context) -> Any:
        if self.trigger_rule == TriggerRule.ALL_DONE and (unfinished := self.unfinished(context)):
            raise AirflowSkipException(f"Not run, because {' and '.join(unfinished)} did not finish.")
        with run_of(context, self.shard) as run:
            result = self.call(run)
            self.after_call(context, run)
        context["ti"].xcom_push(FINISHED, True)
        return self.conclude(result)

    def call(self, run: Run) -> Any:
        """Calls the step's function."""
        return getattr(import_module(self.module or f"fundops.steps.{self.step}"), self.step)(run)

    def after_call(self, context: Context, run: Run) -> None:
        """Does what the step's result asks of Airflow."""

    def unfinished(self, context: Context) -> list[str]:
        """Returns the ids of the upstream tasks that did not finish."""
        mapped = [task.task_id for task in self.upstream_list if isinstance(task, ShardOperator)]
        plain = sorted(self.upstream_task_ids.difference(mapped))
        return _not_finished(context, plain) + _not_finished(context, mapped, context["ti"].map_index or 0)

    def conclude(self, outcome: Outcome) -> Any:
        """Logs the outcome. Raises `FundsHeld` if it holds a fund, else returns the task's XCom value."""
        for note in outcome.notes:
            self.log.info("%s", note)
        for hold in outcome.held:
            self.log.error("%s", hold)
        if outcome.held:
            funds = sorted({hold.fund for hold in outcome.held})
            more = f" and {len(funds) - HOLDS_QUOTED} more" if len(funds) > HOLDS_QUOTED else ""
            raise FundsHeld(f"Held: {', '.join(funds[:HOLDS_QUOTED])}{more}. {outcome.held[0]}")
        return outcome.done


class ShardOperator(StepOperator):
    """A step over one shard of funds, inside a mapped task group."""

    template_fields = ("shard",)

    def __init__(self, *, shard: Sequence[str], **kwargs: Any) -> None:
        super().__init__(map_index_template="{{ task.shard[0] }} … {{ task.shard[-1] }}", **kwargs)
        self.shard = shard


class CloseMissedDaysOperator(StepOperator):
    """Only a scheduled run closes other days than its own."""

    step = "close_missed_days"

    def execute(self, context: Context) -> Any:
        if context["dag_run"].run_type == "scheduled":
            return super().execute(context)
        context["ti"].xcom_push(FINISHED, True)
        return 0

    def call(self, run: Run) -> Any:
        from fundops.engine.unpublished import next_runs

        with run.store.read() as db:
            first = min(next_runs(run, db).values(), default=run.date)
        outcome = super().call(run)
        other_runs.turn_green(run, run.calendar.valuation_days(first, run.date - dt.timedelta(days=1)))
        return outcome


class IngestExchangeOperator(StepOperator):
    step = "ingest_exchange"
    defaults: ClassVar[dict[str, Any]] = {}  # the sensor holds nothing, and on-call may mark it done to end the wait


class IngestRegistrarOperator(IngestExchangeOperator):
    step = "ingest_registrar"


class CheckQualityOperator(StepOperator):
    step = "check_quality"


class PlanShardsOperator(StepOperator):
    """A task of its own, since Airflow maps only over what a successful task returns."""

    step = "plan_shards"

    def conclude(self, shards: Any) -> list[list[str]]:
        return [list(shard) for shard in shards]


class ValueOperator(ShardOperator):
    step = "value"


class NavManagerOperator(ShardOperator):
    step = "nav_manager"


class NavCustodianOperator(ShardOperator):
    step = "nav_custodian"


class CompareNavOperator(ShardOperator):
    step = "compare_nav"


class ScanComplianceOperator(StepOperator):
    """It waits for every shard, since some limits span funds. One that crashed does not stop the others' reports."""

    step = "scan_compliance"

    def unfinished(self, context: Context) -> list[str]:
        return _not_finished(context, [CheckQualityOperator.step])


class AccrueFeesOperator(StepOperator):
    step = "accrue_fees"


class ScheduleReportsOperator(StepOperator):
    step = "schedule_reports"
    defaults: ClassVar[dict[str, Any]] = {**StepOperator.defaults, **ANNOUNCES}

    def after_call(self, context: Context, run: Run) -> None:
        announce(context, run)


class CloseDayOperator(StepOperator):
    """The only leaf, so its state is the run's. It runs whatever came before, to send the day's alerts."""

    step = "close_day"
    defaults: ClassVar[dict[str, Any]] = {**StepOperator.defaults, "on_failure_callback": alert_on_failure}

    def execute(self, context: Context, event: Any = None) -> Any:
        from fundops.steps.close_day import left_stale

        if (unfinished := self.unfinished(context)) and self._others_active(context):
            self.defer(trigger=TimeDeltaTrigger(_LOOK_AGAIN), method_name="execute")
        with run_of(context) as run:
            require_closable(run)  # a mistyped date must leave no holds behind
            outcome = self.call(run)
            self.after_call(context, run)
            stale = left_stale(run)
        try:
            done = self.conclude(outcome)
        finally:
            if unfinished:
                cause = self._first_crash(context, unfinished[0])
                raise AirflowFailException(f"{cause} Fix the cause, and clear the run.")
        if stale:
            raise AirflowFailException(stale)
        return done

    def after_call(self, context: Context, run: Run) -> None:
        from fundops.engine import outbox
        from fundops.services.correct import waiting_for_approval
        from fundops.store import days

        if run.asked_by and (funds := waiting_for_approval(run)):
            reason = run.reason or f"{run.date} was run again"
            started = other_runs.start(CORRECTION, run.date, "prepared", reason=reason, funds=run.only and list(funds))
            self.log.info("The new versions wait for a second person, in the run %s of %s.", started, CORRECTION)
        with run.store.read() as db:
            ends_backfill = run.backfill and days.run_dates(db, run.date) == [run.date]
        if ends_backfill:  # a backfill of past days is silent until it has restated them all
            for note in outbox.tell(run.home, run.store, [], run.date):
                self.log.info("%s", note)
        if context["dag_run"].run_type not in ("scheduled", "backfill"):
            other_runs.turn_green(run, [run.date])

    def _others_active(self, context: Context) -> bool:
        """Whether an earlier task was cleared during the run. Airflow waits only for the task just before this one."""
        task, earlier = context["ti"], list(self.get_flat_relative_ids(upstream=True))
        states = task.get_task_states(task.dag_id, task_ids=earlier, run_ids=[task.run_id]).get(task.run_id, {})
        return any(state not in _ENDED for state in states.values())

    def _first_crash(self, context: Context, task: str) -> str:
        """Says which task did not finish, and why, if it lived to record that."""
        pull = context["ti"].xcom_pull
        if task != CloseMissedDaysOperator.step and (cause := pull(WAIT, key=ERROR, map_indexes=-1)):
            task = WAIT
        else:
            mapped = isinstance(self.dag.get_task(task), ShardOperator)
            indexes = range(len(pull(PlanShardsOperator.step) or ())) if mapped else [-1]
            cause = next(filter(None, (pull(task, key=ERROR, map_indexes=index) for index in indexes)), "Read its log")
        return f"{task} did not finish. {cause.rstrip('.')}."

    def unfinished(self, context: Context) -> list[str]:
        """Returns the ids of all tasks of the run that did not finish, earliest first."""
        shards = context["ti"].xcom_pull(PlanShardsOperator.step) or ()
        tasks = [self.dag.get_task(name) for name in self.get_flat_relative_ids(upstream=True)]
        return [
            task.task_id
            for task in sorted(tasks, key=lambda task: (len(task.get_flat_relative_ids(upstream=True)), task.task_id))
            if isinstance(task, StepOperator)
            for index in (range(len(shards)) if isinstance(task, ShardOperator) else [-1])
            if _not_finished(context, [task.task_id], index)
        ]


class PrepareReportsOperator(StepOperator):
    step = "prepare_due"
    defaults: ClassVar[dict[str, Any]] = {"on_failure_callback": alert_on_failure}


def _not_finished(context: Context, tasks: Iterable[str], index: int = -1) -> list[str]:
    return [task for task in tasks if not context["ti"].xcom_pull(task, key=FINISHED, map_indexes=index)]
