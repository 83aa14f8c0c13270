"""Periods of time as the terms write them, such as `10 trading days` or `6 months`."""

import datetime as dt

from fundops.calendar import Calendar
from fundops.valuation.numbers import add_months


def shift(calendar: Calendar, day: dt.date, span: str, direction: int = 1) -> dt.date:
    """The day that is `span` after `day`, or before it if `direction` is -1.

    A span in months ends on the same day of the month, or on the month's last day if it has no such day.
    """
    number, unit = span.removesuffix("s").split(" ", 1)
    count = int(number) * direction
    if unit == "trading day":
        return calendar.add_trading(day, count)
    if unit == "day":
        return day + dt.timedelta(days=count)
    return add_months(day, count * (12 if unit == "year" else 1))
