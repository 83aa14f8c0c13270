"""Waits for the day's feeds without taking up a worker."""

from __future__ import annotations

import asyncio
import datetime as dt
from collections.abc import AsyncIterator
from typing import Any

from airflow.sdk import BaseSensorOperator, Context
from airflow.triggers.base import BaseTrigger, TriggerEvent

from fundops.settings import SHANGHAI
from fundops_airflow.dates import due_at
from fundops_airflow.operators import RETRIES
from fundops_airflow.runbook import runbook
from fundops_airflow.runs import open_run, require_closable, run_of

POLL_SECONDS = 30
TRIGGERER_GRACE = dt.timedelta(minutes=2)


class FeedsSensor(BaseSensorOperator):
    """Ends when the expected feeds are there, or `feed_wait_minutes` after the day's `run_at`.

    Either way it succeeds: the checks then hold the funds that lack a feed, with the reason, and the others close.
    The deadline belongs to the business date, so a backfill or a late start does not wait.
    """

    def __init__(self, **kwargs: Any) -> None:
        defaults = {"task_id": "wait_for_feeds", "doc_md": runbook("wait_for_feeds"), "poke_interval": POLL_SECONDS}
        super().__init__(**{**defaults, **RETRIES, **kwargs})

    def execute(self, context: Context) -> None:
        from fundops.steps.wait_for_feeds import feeds_missing

        now = dt.datetime.now(SHANGHAI)
        with run_of(context) as run:
            require_closable(run)
            settings = run.home.settings
            deadline = due_at(run.date, settings.run_at) + dt.timedelta(minutes=settings.feed_wait_minutes)
            if now >= deadline or not context["params"].get("wait_for_feeds", True):
                return
            if not (missing := feeds_missing(run)):
                return
        self.log.info("Waiting until %s for: %s", f"{deadline:%Y-%m-%d %H:%M}", "; ".join(missing))
        trigger = FeedsTrigger(run.date.isoformat(), list(run.only or ()), deadline.isoformat(), self.poke_interval)
        self.defer(trigger=trigger, method_name="execute_complete", timeout=deadline - now + TRIGGERER_GRACE)

    def resume_execution(self, next_method: str, next_kwargs: dict[str, Any] | None, context: Context) -> None:
        """Continues the close even if the triggerer was down, where Airflow would fail the task."""
        self.execute_complete(context, (next_kwargs or {}).get("event"))

    def execute_complete(self, context: Context, event: dict[str, Any] | None) -> None:
        if event is None:
            self.log.warning("The triggerer did not answer. Going on with the files that are there.")
        elif event["missing"]:
            self.log.warning("The deadline has passed. Going on without: %s", "; ".join(event["missing"]))
        else:
            self.log.info("The expected feeds are there.")


class FeedsTrigger(BaseTrigger):
    """Polls the inbox until the feeds are there or the deadline has passed."""

    def __init__(self, date: str, funds: list[str], deadline: str, poll_seconds: float) -> None:
        super().__init__()
        self.date, self.funds, self.deadline, self.poll_seconds = date, funds, deadline, poll_seconds

    def serialize(self) -> tuple[str, dict[str, Any]]:
        names = ("date", "funds", "deadline", "poll_seconds")
        return f"{__name__}.FeedsTrigger", {name: getattr(self, name) for name in names}

    async def run(self) -> AsyncIterator[TriggerEvent]:
        while True:
            missing = await asyncio.to_thread(self._missing)
            left = (dt.datetime.fromisoformat(self.deadline) - dt.datetime.now(dt.UTC)).total_seconds()
            if not missing or left <= 0:
                yield TriggerEvent({"missing": missing})
                return
            await asyncio.sleep(min(self.poll_seconds, left))

    def _missing(self) -> list[str]:
        from fundops.engine.outbox import feeds_late
        from fundops.steps.wait_for_feeds import feeds_missing

        try:
            with open_run(dt.date.fromisoformat(self.date), self.funds) as run:
                missing = feeds_missing(run)
                for note in feeds_late(run, missing):
                    self.log.info("%s", note)
                return missing
        except Exception as error:  # a brief storage failure must not end the wait
            self.log.warning("The inbox could not be checked: %s", error)
            return [f"a readable inbox ({error})"]
