"""Explains a published day."""

import datetime as dt

from sqlalchemy import Connection

from fundops.engine.market import securities_on
from fundops.errors import FundopsError
from fundops.review.explanation import Explanation, explain
from fundops.store import days, holds, versions

_LONGEST_HOLIDAY = dt.timedelta(days=40)


def explain_day(db: Connection, fund: str, date: dt.date) -> Explanation:
    """Explains the change in net assets on a day. Raises `FundopsError` if the day is not published."""
    published_days = [day for _, day in days.between(db, [fund], date - _LONGEST_HOLIDAY, date)]
    if date not in published_days:
        held = next((hold for hold in holds.open_holds(db, [fund]) if hold.date <= date), None)
        first, last = days.earliest(db, fund), days.latest(db, fund)
        span = f"Its published days are the valuation days from {first} to {last}." if last else "It has none yet."
        raise FundopsError(f"{fund} has no published NAV for {date}. {held or span}")
    *previous, close = versions.each_close(db, [fund], published_days[-2:][0], date)
    return explain(close, previous[0] if previous else None, securities_on(db, date))
