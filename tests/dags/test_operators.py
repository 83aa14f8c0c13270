"""The operators on a real home, with a stand-in for Airflow's task runner. tests/system has the real one."""

import asyncio
import datetime as dt

import pytest
from airflow.sdk.exceptions import AirflowFailException, TaskDeferred

from fundops.demo.house import build
from fundops.demo.story import DAYS
from fundops.steps import value as step
from fundops_airflow.correction import PreviewCorrectionOperator, RestateOperator
from fundops_airflow.sensor import FeedsSensor, FeedsTrigger
from tests.dags.runner import DagRun

FUNDS = ("csi1000-enhanced", "ruiyun-6m")
OPENING, DAY = DAYS[:2]


@pytest.fixture
def opened(house, monkeypatch):
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    for fund in set(house.home.funds).difference(FUNDS):
        (house.path / "funds" / f"{fund}.yaml").unlink()
    house.set(shard_size=1, expect=["prices", "trades", "confirmations"])
    build(house.path, [OPENING, DAY], FUNDS)
    house.run(OPENING)
    return house


def test_a_crash_stops_its_own_shard_and_fails_the_day(opened, monkeypatch):
    value = step.value

    def failing(run):
        if run.funds == FUNDS[:1]:
            raise OSError("No space left on device")
        return value(run)

    monkeypatch.setattr(step, "value", failing)
    run = DagRun(date=str(DAY))
    assert run.close() == {
        ("value", 0): "crashed",
        ("nav_manager", 0): "skipped",
        ("compare_nav", 0): "skipped",
        ("close_day", -1): "failed",
    }
    assert run.errors["close_day"].startswith("value did not finish. OSError: No space left on device.")
    assert [folder.name for folder in (opened.path / "out" / str(DAY)).iterdir() if folder.is_dir()] == [FUNDS[1]]
    assert opened.one("holds")["fund"] == FUNDS[0]

    monkeypatch.setattr(step, "value", value)
    assert DagRun(date=str(DAY)).close() == {}
    assert opened.show("holds") == []


@pytest.mark.parametrize(
    ("run", "says"),
    [
        (DagRun(date="2025-10-01"), "not a valuation day"),
        (DagRun(date="2099-06-30"), "calendar.yaml"),
        (DagRun(date=str(DAY), funds=["nobody"]), "no funds/nobody.yaml"),
        (DagRun("backfill", date=str(DAY)), "without `date`"),
    ],
)
def test_a_run_with_wrong_parameters_fails_with_the_reason_and_holds_nothing(opened, run, says):
    assert run.close()["close_day", -1] == "failed"
    assert says in run.errors["wait_for_feeds"]
    assert says in run.errors["close_day"]
    assert opened.show("holds") == []


def test_the_sensor_defers_only_while_a_feed_is_missing_and_the_deadline_is_ahead(opened):
    context, file = DagRun(date=str(DAY)).context(), opened.path / "inbox" / str(DAY) / "trades.csv"
    late = file.rename(opened.path / "late.csv")
    assert FeedsSensor().execute(context) is None  # that day's deadline is long past

    opened.set(feed_wait_minutes=(dt.date.today() - DAY).days * 1440 + 2880)
    with pytest.raises(TaskDeferred) as deferred:
        FeedsSensor().execute(context)
    _, arguments = deferred.value.trigger.serialize()

    def event(**changes):
        return asyncio.run(_first(FeedsTrigger(**arguments | changes).run())).payload

    assert event(deadline="2025-09-30T20:30+08:00") == {"missing": ["trades"]}
    late.rename(file)
    assert event() == {"missing": []}
    assert FeedsSensor().execute(context) is None


async def _first(events):
    return await anext(events)


@pytest.mark.parametrize(
    ("answer", "amount", "says"),
    [
        (None, "90000.00", "Nobody has approved"),
        (("Reject", "reviewer"), "90000.00", "Nobody has approved"),
        (("Approve", "accountant"), "90000.00", "second person"),
        (("Approve", "reviewer"), "95000.00", "changed since the preview"),
    ],
)
def test_nothing_is_restated_but_what_a_second_person_approved(opened, answer, amount, says):
    income = f"ref,fund,date,type,amount\nC1,ruiyun-6m,{DAY},income,"
    opened.set(second_person=True)
    opened.run(DAY)
    opened.put(DAY, cash=income + "90000.00")
    run = DagRun(date=str(DAY), reason="rebate left out")
    run.execute(PreviewCorrectionOperator())
    if answer:
        run.xcoms["approve", "return_value", -1] = {
            "chosen_options": [answer[0]],
            "responded_by_user": {"name": answer[1]},
        }
    opened.put(DAY, cash=income + amount)

    with pytest.raises(AirflowFailException, match=says):
        run.execute(RestateOperator())
    assert opened.show("corrections") == []
