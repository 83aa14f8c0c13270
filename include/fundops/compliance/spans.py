"""Spans of time as the terms write them."""

import datetime as dt
from calendar import monthrange

from fundops.calendar import Calendar


def shift(calendar: Calendar, day: dt.date, span: str, direction: int = 1) -> dt.date:
    """A span in months ends on the corresponding day, or on the month's last day if it has none."""
    number, unit = span.removesuffix("s").split(" ", 1)
    count = int(number) * direction
    if unit == "trading day":
        return calendar.add_trading(day, count)
    if unit == "day":
        return day + dt.timedelta(days=count)
    year, month = divmod(day.year * 12 + day.month - 1 + count * (12 if unit == "year" else 1), 12)
    return dt.date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
