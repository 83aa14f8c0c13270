"""One run on each valuation day."""

from __future__ import annotations

import datetime as dt
import logging
from typing import Any

import pendulum
from airflow.timetables.base import DagRunInfo, DataInterval, TimeRestriction, Timetable

from fundops.calendar import load_calendar
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.settings import SHANGHAI, Settings
from fundops_airflow.dates import due_at

log = logging.getLogger(__name__)


class ValuationDayTimetable(Timetable):
    """Fires at `run_at`, Shanghai time. It carries the home's calendar, so the scheduler reads no file.

    Airflow silently stops scheduling a DAG whose timetable raises. So past the calendar's end this one goes on
    firing on weekdays, and it is the run that fails, saying how to add the year.
    """

    def __init__(self, run_at: str = Settings().run_at, amendments: str = "") -> None:
        self.run_at = run_at
        self.amendments = amendments
        self.description = f"At {run_at} in Shanghai, on valuation days"
        self._calendar = load_calendar(amendments.encode("latin-1"))

    @classmethod
    def of_home(cls) -> ValuationDayTimetable:
        """Returns the home's timetable.

        If the home cannot be read it returns the default, since a run that fails with the reason is better than no run.
        """
        try:
            home = Home.open()
            # Latin-1 takes any bytes through Airflow's JSON unchanged.
            return cls(home.settings.run_at, home.optional("calendar.yaml").decode("latin-1"))
        except (FundopsError, OSError) as error:
            log.warning("fundops is scheduled by its default time and calendar: %s", error)
            return cls()

    def serialize(self) -> dict[str, Any]:
        return {"run_at": self.run_at, "amendments": self.amendments}

    @classmethod
    def deserialize(cls, data: dict[str, Any]) -> ValuationDayTimetable:
        return cls(**data)

    @property
    def summary(self) -> str:
        return f"{self.run_at} on valuation days"

    def infer_manual_data_interval(self, *, run_after: pendulum.DateTime) -> DataInterval:
        return DataInterval.exact(run_after)

    def next_dagrun_info(
        self, *, last_automated_data_interval: DataInterval | None, restriction: TimeRestriction
    ) -> DagRunInfo | None:
        not_before: list[dt.datetime] = [restriction.earliest] if restriction.earliest else []
        if last_automated_data_interval:
            # From the next day, so that a later `run_at` does not close the same day twice.
            done = last_automated_data_interval.end.astimezone(SHANGHAI).date()
            not_before.append(due_at(done + dt.timedelta(days=1), "00:00"))
        if not restriction.catchup or not not_before:
            not_before.append(self._nearest(pendulum.now(), -1))
        slot = pendulum.instance(self._nearest(max(not_before), 1).astimezone(dt.UTC))
        return None if restriction.latest and slot > restriction.latest else DagRunInfo.exact(slot)

    def _nearest(self, moment: dt.datetime, direction: int) -> dt.datetime:
        """The first run at or after a moment (1), or the last at or before it (-1)."""
        day = moment.astimezone(SHANGHAI).date()
        slot = due_at(day, self.run_at)
        if self._calendar.is_valuation(day) and (slot >= moment if direction > 0 else slot <= moment):
            return slot
        return due_at(self._calendar.add_valuation(day, direction), self.run_at)
