import datetime as dt

import pendulum
import pytest
from airflow.timetables.base import DataInterval, TimeRestriction

from fundops.calendar import load_calendar
from fundops.errors import FundopsError
from fundops.settings import SHANGHAI
from fundops_airflow.dates import business_date
from fundops_airflow.timetable import ValuationDayTimetable


def at(text):
    return pendulum.parse(text, tz="Asia/Shanghai")


def after(last, timetable=None, earliest="2015-01-01", latest=None, catchup=True):
    info = (timetable or ValuationDayTimetable()).next_dagrun_info(
        last_automated_data_interval=last and DataInterval.exact(at(last)),
        restriction=TimeRestriction(earliest and at(earliest), latest and at(latest), catchup),
    )
    return info and f"{info.run_after.astimezone(SHANGHAI):%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    ("last", "following"),
    [
        ("2025-06-12", "2025-06-13"),
        ("2025-09-26", "2025-09-29"),  # Sunday the 28th is a working day, but the exchange is shut
        ("2025-09-30", "2025-10-09"),
        ("2024-06-28", "2024-06-30"),  # a Sunday, valued as the half-year's end
    ],
)
def test_it_fires_on_each_valuation_day(last, following):
    assert after(f"{last} 17:30") == f"{following} 17:30"


def test_it_goes_on_past_the_end_of_the_calendar():
    end = load_calendar().end
    following = dt.datetime.fromisoformat(after(f"{end} 17:30"))
    assert (following.year, following.month) == (end.year + 1, 1)
    assert following.weekday() < 5


def test_a_later_hour_does_not_close_the_same_day_twice():
    assert after("2025-06-12 17:30", ValuationDayTimetable("20:00")) == "2025-06-13 20:00"


def test_a_backfill_keeps_to_its_range():
    assert after(None, earliest="2025-10-01", latest="2025-10-09 23:59") == "2025-10-09 17:30"
    assert after("2025-10-09 17:30", earliest="2025-10-01", latest="2025-10-09 23:59") is None


def test_without_catchup_it_starts_from_the_latest_day_that_was_due(monkeypatch):
    monkeypatch.setattr(pendulum, "now", lambda: at("2025-10-09 08:00"))
    assert after("2025-06-12 17:30", earliest=None, catchup=False) == "2025-09-30 17:30"


def test_the_homes_hour_and_calendar_reach_the_scheduler(house, monkeypatch):
    house.set(run_at="19:05")
    (house.path / "calendar.yaml").write_text("2025: {closed: [2025-06-13]}  # 台风\n", encoding="utf-8")
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    timetable = ValuationDayTimetable.deserialize(ValuationDayTimetable.of_home().serialize())
    assert after("2025-06-12 19:05", timetable) == "2025-06-16 19:05"


@pytest.mark.parametrize("name", ["fundops.yaml", "calendar.yaml"])
def test_a_home_that_cannot_be_read_is_scheduled_all_the_same(house, monkeypatch, name):
    (house.path / name).write_text("2025: [")
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    assert after("2025-06-12 17:30", ValuationDayTimetable.of_home()) == "2025-06-13 17:30"


def test_the_business_date_is_shanghais_and_the_parameter_wins():
    early, triggered = pendulum.parse("2025-06-12T23:30Z"), pendulum.parse("2025-06-20T10:00Z")
    assert business_date(None, early, triggered) == dt.date(2025, 6, 13)
    assert business_date(None, None, triggered) == dt.date(2025, 6, 20)
    assert business_date("2025-06-03", early, triggered) == dt.date(2025, 6, 3)
    with pytest.raises(FundopsError, match="12/06/2025"):
        business_date("12/06/2025", early, triggered)
