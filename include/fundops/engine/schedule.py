"""Which days a fund closes, and in which run."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache

from fundops.calendar import DAY, Calendar
from fundops.terms.model import Terms


@dataclass(frozen=True)
class Schedule:
    """A fund's days: from its opening, on valuation days or `daily`, each closed `lag` trading days later."""

    calendar: Calendar
    opened: dt.date
    lag: int
    daily: bool

    @classmethod
    def of(cls, terms: Terms, calendar: Calendar, opened: dt.date) -> "Schedule":
        return cls(calendar, opened, terms.valuation.lag, terms.valuation.daily_income)

    def run_date(self, day: dt.date) -> dt.date:
        """Returns the date of the run that closes the day. It is also the last inbox folder that the day can read."""
        if self.lag:
            return self.calendar.add_trading(self.calendar.trading_from(day), self.lag)
        return self.calendar.add_valuation(day - DAY, 1)

    def before(self, day: dt.date) -> dt.date | None:
        """Returns the fund's previous day, or None for its opening."""
        if day <= self.opened:
            return None
        return max(self.opened, day - DAY if self.daily else self.calendar.add_valuation(day, -1))

    def after(self, day: dt.date) -> dt.date:
        """Returns the fund's next day."""
        return max(self.opened, day + DAY if self.daily else self.calendar.add_valuation(day, 1))

    def days_of(self, run_date: dt.date) -> tuple[dt.date, ...]:
        """Returns the days that the run of that date closes."""
        return _days_of(self, run_date)


@lru_cache(maxsize=256)
def _days_of(schedule: Schedule, run_date: dt.date) -> tuple[dt.date, ...]:
    dates = []
    day = schedule.calendar.add_trading(run_date, -schedule.lag - 1)
    day = schedule.opened if day < schedule.opened else schedule.after(day)
    while day <= run_date:
        if schedule.run_date(day) == run_date:
            dates.append(day)
        day = schedule.after(day)
    return tuple(dates)
