"""Which days a fund strikes, and in which run."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache

from fundops.calendar import DAY, Calendar
from fundops.terms.model import Terms


@dataclass(frozen=True)
class Schedule:
    calendar: Calendar
    opened: dt.date
    lag: int
    daily: bool

    @classmethod
    def of(cls, terms: Terms, calendar: Calendar, opened: dt.date) -> "Schedule":
        return cls(calendar, opened, terms.valuation.lag, terms.valuation.daily_income)

    def run_date(self, day: dt.date) -> dt.date:
        """The run that strikes the day. It is also the last inbox folder that the day can read."""
        if self.lag:
            return self.calendar.add_trading(self.calendar.trading_from(day), self.lag)
        return self.calendar.add_valuation(day - DAY, 1)

    def before(self, day: dt.date) -> dt.date | None:
        if day <= self.opened:
            return None
        return max(self.opened, day - DAY if self.daily else self.calendar.add_valuation(day, -1))

    def after(self, day: dt.date) -> dt.date:
        return max(self.opened, day + DAY if self.daily else self.calendar.add_valuation(day, 1))

    def days_of(self, run_date: dt.date) -> tuple[dt.date, ...]:
        return _days_of(self, run_date)


@lru_cache(maxsize=256)
def _days_of(schedule: Schedule, run_date: dt.date) -> tuple[dt.date, ...]:
    found = []
    day = schedule.calendar.add_trading(run_date, -schedule.lag - 1)
    day = schedule.opened if day < schedule.opened else schedule.after(day)
    while day <= run_date:
        if schedule.run_date(day) == run_date:
            found.append(day)
        day = schedule.after(day)
    return tuple(found)
