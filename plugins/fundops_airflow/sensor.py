"""Waits for the day's feeds without taking up a worker."""

from __future__ import annotations

import asyncio
import datetime as dt
from collections.abc import AsyncIterator, Sequence
from typing import TYPE_CHECKING, Any

from airflow.sdk import BaseSensorOperator, Context, TriggerRule
from airflow.triggers.base import BaseTrigger, TriggerEvent
from asgiref.sync import sync_to_async

from fundops.settings import SHANGHAI
from fundops_airflow import other_runs
from fundops_airflow.ids import OWN_CONF, WAIT
from fundops_airflow.operators import RETRIES
from fundops_airflow.runbook import runbook
from fundops_airflow.runs import open_run, require_closable, run_of, timeout

if TYPE_CHECKING:
    from fundops.steps.wait_for_feeds import Wait

POLL_SECONDS = 30
TRIGGERER_GRACE = dt.timedelta(minutes=2)
_TURN_POLL_SECONDS = 2


class FeedsSensor(BaseSensorOperator):
    """Ends when the expected feeds are there, or `feed_wait_minutes` after the day's `run_at`.

    Either way it succeeds: the checks then hold the funds that lack a feed, with the reason, and the others close.
    The deadline belongs to the business date, so a backfill or a late start does not wait.
    While it waits for some funds' files, it starts a run for the funds that have theirs.
    """

    def __init__(self, **kwargs: Any) -> None:
        defaults = {"task_id": WAIT, "doc_md": runbook(WAIT), "poke_interval": POLL_SECONDS}
        super().__init__(**{**defaults, "trigger_rule": TriggerRule.ALL_DONE, **RETRIES, **timeout(), **kwargs})

    def execute(self, context: Context) -> None:
        earlier = (context["dag_run"].conf or {}).get(OWN_CONF, {}).get("after")
        if earlier and other_runs.still_active(earlier):
            self.log.info("Days close in order. Waiting for: %s", ", ".join(earlier))
            self.defer(
                trigger=EarlierRunsTrigger(earlier), method_name="execute_complete", timeout=self.execution_timeout
            )
        self._wait(context, [])

    def resume_execution(self, next_method: str, next_kwargs: dict[str, Any] | None, context: Context) -> None:
        """Continues the close even if the triggerer was down, where Airflow would fail the task."""
        self.execute_complete(context, (next_kwargs or {}).get("event"))

    def execute_complete(self, context: Context, event: dict[str, Any] | None) -> None:
        if event is None:
            self.log.warning("The triggerer did not answer. Going on with the files that are there.")
        elif "started" in event:
            self._wait(context, event["started"])
        elif event["missing"]:
            self.log.warning("The deadline has passed. Going on without: %s", "; ".join(event["missing"]))
        else:
            self.log.info("The expected feeds are there.")

    def _wait(self, context: Context, started: list[str]) -> None:
        """Defers while a feed is missing. `started` has the funds for which it has already started a run."""
        from fundops.steps.wait_for_feeds import check_feeds

        now = dt.datetime.now(SHANGHAI)
        with run_of(context) as run:
            require_closable(run)
            deadline = run.home.settings.wait_ends(run.date)
            if now >= deadline or not context["params"].get("wait_for_feeds", True):
                return
            if not (wait := check_feeds(run)).missing:
                return
        if ready := [fund for fund in wait.ready if fund not in started]:
            early = other_runs.start(self.dag_id, run.date, "early", funds=ready, wait_for_feeds=False)
            self.log.info("%s fund(s) have their files, and close now in the run %s.", len(ready), early)
        self.log.info("Waiting until %s for: %s", f"{deadline:%Y-%m-%d %H:%M}", "; ".join(wait.missing))
        trigger = FeedsTrigger(
            run.date.isoformat(), list(run.only or ()), deadline.isoformat(), self.poke_interval, [*started, *ready]
        )
        self.defer(trigger=trigger, method_name="execute_complete", timeout=deadline - now + TRIGGERER_GRACE)


class FeedsTrigger(BaseTrigger):
    """Polls the inbox until the feeds are there, the deadline has passed, or another fund has its own."""

    def __init__(
        self, date: str, funds: list[str], deadline: str, poll_seconds: float, started: Sequence[str] = ()
    ) -> None:
        super().__init__()
        self.date, self.funds, self.deadline, self.poll_seconds = date, funds, deadline, poll_seconds
        self.started = list(started)

    def serialize(self) -> tuple[str, dict[str, Any]]:
        names = ("date", "funds", "deadline", "poll_seconds", "started")
        return f"{__name__}.FeedsTrigger", {name: getattr(self, name) for name in names}

    async def run(self) -> AsyncIterator[TriggerEvent]:
        while True:
            missing, ready = await asyncio.to_thread(self._check)
            left = (dt.datetime.fromisoformat(self.deadline) - dt.datetime.now(dt.UTC)).total_seconds()
            if not missing or left <= 0:
                yield TriggerEvent({"missing": missing})
                return
            if not set(ready).issubset(self.started):
                yield TriggerEvent({"started": self.started})
                return
            await asyncio.sleep(min(self.poll_seconds, left))

    def _check(self) -> Wait:
        from fundops.engine.outbox import feeds_late
        from fundops.steps.wait_for_feeds import Wait, check_feeds

        try:
            with open_run(dt.date.fromisoformat(self.date), self.funds) as run:
                wait = check_feeds(run)
                for note in feeds_late(run, wait.missing):
                    self.log.info("%s", note)
                return wait
        except Exception as error:  # a brief storage failure must not end the wait
            self.log.warning("The inbox could not be checked: %s", error)
            return Wait([f"a readable inbox ({error})"], [])


class EarlierRunsTrigger(BaseTrigger):
    """Fires when these runs have ended, or have been deleted."""

    def __init__(self, run_ids: list[str]) -> None:
        super().__init__()
        self.run_ids = run_ids

    def serialize(self) -> tuple[str, dict[str, Any]]:
        return f"{__name__}.EarlierRunsTrigger", {"run_ids": self.run_ids}

    async def run(self) -> AsyncIterator[TriggerEvent]:
        while await sync_to_async(other_runs.still_active)(self.run_ids):
            await asyncio.sleep(_TURN_POLL_SECONDS)
        yield TriggerEvent({"started": []})
