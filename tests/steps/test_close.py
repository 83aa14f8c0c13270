"""The order of days, holds, and running again."""

import datetime as dt
from decimal import Decimal
from unittest import mock

from fundops.engine import job
from fundops.engine.run import Run
from fundops.steps import daily
from fundops.steps.wait_for_feeds import feeds_missing
from tests.simulation.faults import before_each_write
from tests.support import TASKS, task
from tests.two_funds import (
    FIRST,
    FRI,
    HYBRID,
    INDEX,
    MON,
    OPENING,
    THU,
    TRADES,
    TUE,
    WED,
    hybrid_fees,
    net_assets,
    opened,
    published,
    quote,
)

TUESDAY_AT_10_50 = Decimal(3_050_000) - hybrid_fees(Decimal(3_000_000))


def tasks(house, day, names=TASKS):
    """As Airflow runs them: each with nothing in memory from the one before."""
    with house.store() as store:
        return {name: task(name)(Run(house.home, store, dt.date.fromisoformat(day))) for name in names}


def test_a_day_is_published_net_of_its_fees(any_house):
    quote(opened(any_house), TUE, first="10.50")
    any_house.run(MON, TUE)

    assert net_assets(any_house, TUE) == TUESDAY_AT_10_50 == Decimal("3049884.93")
    assert any_house.one("nav", fund=HYBRID, date=TUE)["nav"] == "1.0166"


def test_the_same_inputs_write_nothing(any_house):
    opened(any_house, TUE).run(MON, TUE)
    writes = []
    with before_each_write(writes.append):
        any_house.run(MON, TUE)

    assert [write for write in writes if "INSERT" in write or write.startswith("file")] == []


def test_separate_tasks_give_what_one_process_gives(any_house):
    quote(opened(any_house), TUE, first="10.50")
    tasks(any_house, MON)
    assert tasks(any_house, TUE)["close_day"].done == 2
    assert net_assets(any_house, TUE) == TUESDAY_AT_10_50


def test_shards_in_several_processes_give_the_same(any_house):
    any_house.set(shard_size=1, workers=2)
    quote(opened(any_house), TUE, first="10.50")
    any_house.run(MON, TUE)

    assert net_assets(any_house, TUE) == TUESDAY_AT_10_50
    assert published(any_house, INDEX) == {MON: 1, TUE: 1}


def test_files_that_change_between_tasks_are_calculated_again(house):
    opened(house, TUE).run(MON)
    tasks(house, TUE, TASKS[:6])
    quote(house, TUE, first="10.50")
    tasks(house, TUE, ["ingest_exchange", "compare_nav"])

    assert net_assets(house, TUE) == TUESDAY_AT_10_50
    assert published(house) == {MON: 1, TUE: 1}


def test_a_fund_that_no_task_reached_is_held_not_forgotten(house):
    opened(house, TUE).run(MON)
    held = tasks(house, TUE, ["ingest_exchange", "close_day"])["close_day"].held

    assert [(hold.fund, hold.step) for hold in held] == [(INDEX, "close_day"), (HYBRID, "close_day")]


def test_a_hold_shows_in_the_task_where_it_arose_and_spares_the_other_fund(house):
    quote(opened(house), TUE, trades=f"{TRADES}T1,{HYBRID},{TUE},{FIRST},sell,100100,10.00")
    house.run(MON)
    outcomes = tasks(house, TUE)

    assert not outcomes["check_quality"].held
    assert [hold.fund for hold in outcomes["nav_custodian"].held] == [HYBRID]
    assert {hold.fund for hold in outcomes["close_day"].held} == {HYBRID}
    assert (published(house), published(house, INDEX)) == ({MON: 1}, {MON: 1, TUE: 1})


def test_a_skipped_day_holds_with_the_command_that_fixes_it(house):
    opened(house, TUE, WED, THU).run(MON)

    assert f"`fundops run {TUE} --to {THU} --fund {HYBRID}`" in house.run(THU, status=1).stderr
    house.fundops("run", TUE, "--to", THU, "--fund", HYBRID)
    assert list(published(house)) == [MON, TUE, WED, THU]
    assert [row["fund"] for row in house.show("holds")] == [INDEX]


def test_unreadable_terms_hold_that_fund_alone(house):
    opened(house, TUE).run(MON)
    house.amend(HYBRID, fees={"managment": []})

    assert "managment" in house.run(TUE, status=1).stderr
    assert (published(house), published(house, INDEX)) == ({MON: 1}, {MON: 1, TUE: 1})


def test_a_fault_in_the_program_holds_the_fund_that_met_it(house):
    def faulty(day, *rest, calculate_nav=job.calculate_nav):
        return 1 / 0 if day.fund == HYBRID else calculate_nav(day, *rest)

    with mock.patch.object(job, "calculate_nav", faulty):
        opened(house).run(MON, status=1)

    assert "ZeroDivisionError" in house.one("holds", fund=HYBRID)["reason"]
    assert published(house, INDEX) == {MON: 1}


def test_a_report_that_fails_stops_no_nav_and_is_made_by_the_next_run(house):
    def faulty(run, days, issue=daily.AFTER_NAV_STEPS["schedule_reports"]):
        return 1 / 0 if any(published_day.day.fund == HYBRID for published_day in days) else issue(run, days)

    with mock.patch.dict(daily.AFTER_NAV_STEPS, schedule_reports=faulty):
        opened(house, TUE).run(MON, status=1)
    assert house.one("holds")["step"] == "schedule_reports"
    assert list((house.path / "out" / MON / INDEX).glob("*.xlsx"))

    house.run(TUE)
    assert house.show("holds") == []
    assert list((house.path / "out" / MON / HYBRID).glob("*.xlsx"))


def test_a_weekend_is_not_closed_and_a_range_skips_it(house):
    opened(house, "2025-06-16", opening=FRI)

    assert "2025-06-16" in house.run("2025-06-14", status=2).stderr
    house.run(FRI, "2025-06-16")
    assert net_assets(house, "2025-06-16") == 3_000_000 - 3 * hybrid_fees(Decimal(3_000_000))


def test_the_calendar_warns_then_stops_then_takes_a_new_year(house):
    year = house.home.calendar.end.year
    last, following = house.home.calendar.end, house.home.calendar.add_trading(house.home.calendar.end, 1)
    opened(house, following, opening=last)

    assert "calendar.yaml" in house.run(last).stderr
    assert f"lacks {year + 1}" in house.run(following, status=2).stderr
    (house.path / "calendar.yaml").write_text(f"{year + 1}: {{holidays: [{year + 1}-01-01]}}")
    house.run(following)
    assert list(published(house)) == [str(last), str(following)]


def test_an_expected_file_may_be_named_by_a_pattern(house):
    house.set(expect=["prices", "trades_sz*"])
    opened(house, TUE).run(MON)
    with house.store() as store:
        assert feeds_missing(Run(house.home, store, dt.date.fromisoformat(TUE))) == ["trades_sz*"]
    assert "trades_sz*" in house.run(TUE, status=1).stderr

    house.put(TUE, {"TRADES_SZ_0610.csv": TRADES})
    house.run(TUE)


def test_an_opening_that_cannot_be_read_is_no_fund_not_yet_live(house):
    opened(house).put(MON, opening=OPENING.replace("1000000.00", "a million"))

    assert "opening.csv" in house.run(MON, status=1).stderr
    assert house.show("nav") == []


def test_rows_of_an_unknown_fund_are_reported(house):
    quote(opened(house), TUE, trades=f"{TRADES}T1,quant-hybird,{TUE},{FIRST},buy,100,10.00")

    assert "quant-hybird" in house.run(MON, TUE, status=None).stderr


def test_a_later_shard_is_not_valued_from_prices_that_another_run_has_replaced(house):
    def then_replace_the_prices(run, close=daily.calculate_and_publish):
        outcome = close(run)
        if run.funds == (INDEX,):
            quote(house, TUE, first="10.50")
            tasks(house, TUE, ["ingest_exchange"])
        return outcome

    house.set(shard_size=1, workers=1)
    opened(house, TUE).run(MON)
    with mock.patch.object(daily, "calculate_and_publish", then_replace_the_prices):
        house.run(TUE)

    assert net_assets(house, TUE) == TUESDAY_AT_10_50


def test_a_live_fund_whose_terms_are_gone_is_not_silently_dropped(house):
    opened(house, TUE).run(MON)
    (house.path / "funds" / f"{HYBRID}.yaml").unlink()

    assert f"funds/{HYBRID}.yaml is gone" in house.run(TUE, status=1).stderr
