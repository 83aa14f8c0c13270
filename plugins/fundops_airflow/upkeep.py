"""The tasks that look after a home between closes: the watch, `verify` and the backup."""

import datetime as dt
from typing import Any

from airflow.sdk import BaseOperator, Context, CronTriggerTimetable
from airflow.sdk.exceptions import AirflowSkipException

from fundops.errors import FundopsError
from fundops.settings import SHANGHAI
from fundops_airflow.assets import ANNOUNCES, announce
from fundops_airflow.operators import RETRIES, alerting_task
from fundops_airflow.runs import FundsHeld, run_of, settings_of_home

_URGENT = 10_000  # it must get the next free worker, ahead of the close that is late


def at_the_deadline() -> CronTriggerTimetable:
    """Returns a timetable that fires each day at the home's publishing deadline."""
    deadline = settings_of_home().publishing_deadline(dt.date(2000, 1, 1))
    return CronTriggerTimetable(f"{deadline.minute} {deadline.hour} * * *", timezone="Asia/Shanghai")


class WatchOperator(BaseOperator):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**alerting_task("watch"), **RETRIES, "priority_weight": _URGENT, **ANNOUNCES, **kwargs})

    def execute(self, context: Context) -> None:
        from fundops.services.watch import watch

        with run_of(context) as run:
            raised, notes = watch(run.home, run.store, dt.datetime.now(SHANGHAI))
            announce(context, run)
        for line in (*(f"{alert.fund or 'Files'} {alert.date}: {alert.text}" for alert in raised), *notes):
            self.log.info("%s", line)
        if raised:
            raise FundsHeld(f"{len(raised)} alert(s). {raised[0].fund} {raised[0].text}")


class VerifyOperator(BaseOperator):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**alerting_task("verify"), **RETRIES, **kwargs})

    def execute(self, context: Context) -> None:
        from fundops.services.verify import verify
        from fundops.store import days

        with run_of(context) as run:
            with run.store.read() as db:
                recent = days.run_dates(db)[-context["params"]["days"] :]
            result = verify(run.home, run.store, run.only, min(recent, default=run.date))
            for line in (*result.differences, *result.changes, *result.notes):
                self.log.info("%s", line)
            self.log.info("Checked %s archived file(s) and %s fund day(s).", result.files, result.days)
            if result.differences:
                raise FundopsError(f"{len(result.differences)} difference(s). The first: {result.differences[0]}")


class BackupOperator(BaseOperator):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**alerting_task("backup"), **RETRIES, **kwargs})

    def execute(self, context: Context) -> str:
        from fundops.services.backup import nightly_backup

        with run_of(context) as run:
            if run.home.settings.backups:
                return str(nightly_backup(run.home, run.store, dt.datetime.now(SHANGHAI)))
        raise AirflowSkipException("No backup is taken: the setting `backups` names no folder.")
