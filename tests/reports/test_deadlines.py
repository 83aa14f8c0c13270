import datetime as dt
from itertools import pairwise

import pytest
from msgspec.structs import replace

from fundops.calendar import load_calendar
from fundops.model.decisions.reports import Publish, SignOff
from fundops.model.prepared import Prepared
from fundops.reports.deadlines import deadline, periods, warning
from fundops.terms.load import examples, parse_terms

CALENDAR = load_calendar()
TERMS = {fund: parse_terms(fund, text) for fund, text in examples().items()}
day = dt.date.fromisoformat


def state(fund, report, end, today=None, prepared=None, decided=(), edition=1, calendar=CALENDAR):
    (period,) = (period for period in periods(TERMS[fund], day(end), day(end)) if period.report == report)
    ready = prepared and Prepared(fund, day(end), report, edition, day(prepared))
    taken = [kind(fund=fund, date=day(end), report=report, edition=1, by="Li", reason="done") for kind in decided]
    return deadline(fund, period, calendar, day(today or end), ready, taken)


@pytest.mark.parametrize(
    ("fund", "report", "end", "due"),
    [
        ("quant-hybrid", "monthly", "2025-05-31", "2025-06-09"),  # 2 June is a holiday
        ("quant-hybrid", "monthly", "2025-09-30", "2025-10-14"),  # Saturday 11 October is a working day
        ("quant-hybrid", "quarterly", "2025-06-30", "2025-07-21"),
        ("quant-hybrid", "interim", "2025-06-30", "2025-08-31"),  # a Sunday, and the month's last day
        ("quant-hybrid", "annual", "2023-12-31", "2024-03-31"),
        ("yinhua-money", "interim", "2025-06-30", "2025-08-29"),  # 60 days
        ("yinhua-money", "annual", "2023-12-31", "2024-03-30"),  # 90 days, in a leap year
        ("quant-hybrid", "holder-register", "2025-06-30", "2025-07-07"),
        ("yuanxin-fof", "holder-register", "2025-06-30", "2025-07-14"),
    ],
)
def test_due_dates(fund, report, end, due):
    assert state(fund, report, end).due == day(due)


def test_each_period_of_a_year_is_owed_once():
    owed = [period.report for period in periods(TERMS["ruiyun-6m"], day("2025-01-01"), day("2025-12-31"))]
    assert {report: owed.count(report) for report in owed} == {"monthly": 12, "quarterly": 4, "interim": 1, "annual": 1}


@pytest.mark.parametrize(("start", "owes"), [("2025-05-01", True), ("2025-05-02", False)])
def test_a_fund_under_two_months_old_owes_only_its_monthly_statements(start, owes):
    owed = periods(replace(TERMS["ruiyun-6m"], start=day(start)), day("2025-06-30"), day("2025-06-30"))
    assert [period.report for period in owed] == ["monthly", *["quarterly", "interim"] * owes]


def test_a_date_past_the_calendar_is_provisional_until_the_year_is_added():
    end = CALENDAR.end
    guessed = state("quant-hybrid", "monthly", str(end))
    known = load_calendar(f"{end.year + 1}: {{holidays: [{end.year + 1}-01-01, {guessed.due}]}}".encode())
    fixed = state("quant-hybrid", "monthly", str(end), calendar=known)
    assert (guessed.provisional, fixed.provisional) == (True, False)
    assert fixed.due == known.add_working(guessed.due, 1)
    assert not state("quant-hybrid", "annual", str(end)).provisional  # no holiday moves 31 March


@pytest.mark.parametrize(
    ("fund", "report", "today", "prepared", "decided", "status", "next_by"),
    [
        ("quant-hybrid", "quarterly", "07-21", None, (), "due", "07-21"),
        ("quant-hybrid", "quarterly", "07-22", None, (), "overdue", "07-21"),
        ("quant-hybrid", "quarterly", "07-02", "07-01", (), "prepared", "07-08"),
        ("quant-hybrid", "quarterly", "07-18", "07-18", (), "prepared", "07-21"),  # the review must end in time too
        ("quant-hybrid", "quarterly", "07-21", "07-01", [SignOff], "reviewed", "07-21"),
        ("quant-hybrid", "quarterly", "07-22", "07-01", [SignOff], "overdue", "07-21"),
        ("quant-hybrid", "quarterly", "09-01", "07-01", [SignOff, Publish], "published", None),
        ("csi1000-enhanced", "quarterly", "07-01", None, (), "due", "07-09"),
        ("quant-hybrid", "monthly", "07-10", "07-07", (), "prepared", "07-10"),  # its review follows the five days
        ("quant-hybrid", "monthly", "07-11", "07-07", (), "overdue", "07-10"),
        ("ruiyun-6m", "monthly", "07-08", "07-07", (), "overdue", "07-07"),  # its review is within them
        ("yuanxin-fof", "monthly", "07-04", "07-04", (), "prepared", "07-07"),  # three calendar days
        ("quant-hybrid", "monthly", "09-01", "07-01", [SignOff], "reviewed", None),
    ],
)
def test_a_reports_status_at_each_step(fund, report, today, prepared, decided, status, next_by):
    progress = state(fund, report, "2025-06-30", f"2025-{today}", prepared and f"2025-{prepared}", decided)
    assert (progress.status, progress.next_by) == (status, next_by and day(f"2025-{next_by}"))


def test_a_restated_report_needs_a_new_review_and_is_not_late():
    progress = state(
        "quant-hybrid", "quarterly", "2025-06-30", "2025-09-01", "2025-08-20", [SignOff, Publish], edition=2
    )
    assert (progress.status, progress.waiting_for, progress.note) == ("prepared", "review", "restates edition 1")


def test_each_alert_is_raised_on_one_day():
    days = CALENDAR.valuation_days(day("2025-06-30"), day("2025-07-31"))
    raised = [
        (str(today), alert.rule)
        for since, today in pairwise(days)
        if (alert := warning(state("csi1000-enhanced", "quarterly", "2025-06-30", str(today)), CALENDAR, since, today))
    ]
    assert raised == [
        ("2025-07-07", "deadline-near"),
        ("2025-07-10", "deadline-missed"),
        ("2025-07-22", "deadline-missed"),
    ]
