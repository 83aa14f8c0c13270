import datetime as dt

import chinese_calendar
import exchange_calendars
import holidays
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


def test_2027_is_the_state_councils_notice():
    notice = holidays.country_holidays("CN", years=2027)
    year = list(days_after(LAST, dt.date(2027, 12, 31)))

    assert [day for day in year if CALENDAR.is_working(day)] == [day for day in year if notice.is_working_day(day)]
    assert all(CALENDAR.is_trading(day) == (notice.is_working_day(day) and day.weekday() < 5) for day in year)
    assert (CALENDAR.end, CALENDAR.warning(LAST)) == (year[-1], None)


def test_hong_kong_is_open_to_a_fund_when_both_exchanges_are():
    days = list(days_after(FIRST, CALENDAR.end))
    sessions = set(exchange_calendars.get_calendar("XHKG", start=FIRST, end=CALENDAR.end).sessions.date)
    shut = holidays.financial_holidays("XHKG", years=range(2014, CALENDAR.end.year + 1))

    assert all(CALENDAR.is_open("HK", day) == (day in sessions and CALENDAR.is_trading(day)) for day in days)
    assert not any(CALENDAR.is_open("HK", day) for day in shut)


def test_the_interbank_market_opens_on_a_make_up_saturday():
    saturday = dt.date(2025, 10, 11)
    assert [CALENDAR.open_from(market, saturday).day for market in ("IB", "SH", None)] == [11, 13, 13]


def test_a_home_can_amend_each_markets_days():
    amended = load_calendar(
        b"2025: {hong_kong_closed: [2025-06-10], hong_kong_open: [2025-07-01], interbank_closed: [2025-10-11]}"
    )
    days = [("HK", dt.date(2025, 6, 10)), ("HK", dt.date(2025, 7, 1)), ("IB", dt.date(2025, 10, 11))]

    assert [CALENDAR.is_open(*day) for day in days] == [True, False, True]
    assert [amended.is_open(*day) for day in days] == [False, True, False]


@pytest.mark.parametrize("day", ["2023-09-30", "2023-12-31", "2024-03-31", "2024-06-30"])
def test_a_quarters_last_day_is_valued_though_the_exchange_is_shut(day):
    day = dt.date.fromisoformat(day)
    assert (CALENDAR.is_valuation(day), CALENDAR.is_trading(day)) == (True, False)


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
