import datetime as dt

import chinese_calendar
import exchange_calendars
import pytest

from fundops.calendar import days_after, load_calendar
from fundops.errors import FundopsError

CALENDAR = load_calendar()
FIRST, LAST = dt.date(2007, 1, 4), dt.date(2026, 12, 31)


def test_trading_days_are_the_shanghai_exchanges():
    sessions = exchange_calendars.get_calendar("XSHG", start=FIRST, end=LAST).sessions
    assert [day for day in days_after(dt.date(2007, 1, 3), LAST) if CALENDAR.is_trading(day)] == list(sessions.date)


def test_working_days_are_the_statutory_ones():
    assert all(CALENDAR.is_working(day) == chinese_calendar.is_workday(day) for day in days_after(FIRST, LAST))


def test_30_june_is_valued_on_a_sunday():
    assert [day.day for day in CALENDAR.valuation_days(dt.date(2024, 6, 28), dt.date(2024, 7, 1))] == [28, 30, 1]


def test_a_date_past_the_end_counts_weekdays_less_new_year_and_is_provisional():
    after = CALENDAR.add_trading(dt.date(2040, 12, 31), 1)  # a Monday
    assert (after, CALENDAR.is_provisional(after)) == (dt.date(2041, 1, 2), True)


def test_a_home_can_shut_the_exchange_for_a_day():
    amended = load_calendar(b"2025: {closed: [2025-06-10]}")
    assert amended.add_trading(dt.date(2025, 6, 9), 1) == dt.date(2025, 6, 11)
    assert amended.is_working(dt.date(2025, 6, 10))


def test_a_day_under_the_wrong_year_is_refused():
    with pytest.raises(FundopsError, match="2028-01-01 is listed under 2027"):
        load_calendar(b"2027: {holidays: [2028-01-01]}")
