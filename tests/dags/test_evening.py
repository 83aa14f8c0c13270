"""What the tasks do when nobody is watching."""

import asyncio
import datetime as dt
import runpy
import zipfile

import pytest
from airflow.providers.standard.operators import hitl
from airflow.sdk.exceptions import (
    AirflowFailException,
    AirflowSkipException,
    AirflowTaskTimeout,
    TaskAwaitingInput,
    TaskDeferred,
)

from fundops.steps import value
from fundops_airflow import correction
from fundops_airflow.local import dags_folder
from fundops_airflow.notifier import alert_on_failure
from fundops_airflow.sensor import FeedsSensor
from fundops_airflow.upkeep import BackupOperator, VerifyOperator
from tests.dags.runner import DagRun
from tests.two_funds import FIRST, FRI, HYBRID, INDEX, MON, THU, TRADES, TUE, WED, opened, published, quote

FOR_EVER = 10_000_000  # minutes


@pytest.fixture(autouse=True)
def home(house, monkeypatch):
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    opened(house, TUE, WED, THU, FRI).run(MON)


def told(webhook):
    return "\n".join(payload["text"]["content"] for _, payload in webhook.posts)


def test_a_fund_that_has_its_files_gets_a_run_of_its_own_once(house, started):
    house.set(feed_wait_minutes=FOR_EVER)
    house.amend(HYBRID, expect=["trades-a*"])
    house.amend(INDEX, expect=["trades-b*"])
    sensor, context = FeedsSensor(), DagRun(date=TUE).context()
    with pytest.raises(TaskDeferred) as waiting:
        sensor.execute(context)
    assert started == []

    house.put(TUE, {"trades-b.csv": TRADES})
    event = asyncio.run(first(waiting.value.trigger.run())).payload
    with pytest.raises(TaskDeferred) as waiting:
        sensor.execute_complete(context, event)
    with pytest.raises(TaskDeferred):
        sensor.execute_complete(context, {"started": waiting.value.trigger.started})
    assert [run.conf for run in started] == [{"date": TUE, "funds": [INDEX], "wait_for_feeds": False}]
    assert started[0].run_id.startswith(f"{TUE}__early__")


async def first(events):
    return await anext(events)


def test_only_a_scheduled_run_closes_missed_days_and_it_alerts_on_those_it_cannot(house, webhook):
    house.amend(INDEX, expect=["trades-b*"])
    house.set(alerts={"wecom": webhook.url})
    house.put(TUE, {"trades-b.csv": TRADES})
    DagRun(date=FRI).close()
    assert list(published(house)) == [MON]

    run = DagRun("scheduled", date=FRI)
    assert run.close()["close_missed_days", -1] == "failed"
    assert (list(published(house)), list(published(house, INDEX))) == ([MON, TUE, WED, THU, FRI], [MON, TUE])
    assert f"no file of {WED} is named trades-b*" in told(webhook)
    assert [event["date"] for event in run.events] == [TUE, WED, THU, FRI]


def test_the_asset_fires_for_new_versions_and_for_nothing_else(house):
    quote(house, TUE, second="20.00")
    held, good, again, restating = (DagRun(date=TUE) for _ in range(4))
    held.close()
    quote(house, TUE)
    good.close(), again.close()
    quote(house, TUE, first="10.10")
    restating.close()

    assert held.events == again.events == []
    assert good.events == [{"date": TUE, "funds": [INDEX, HYBRID], "versions": {INDEX: 1, HYBRID: 1}}]
    assert restating.events == [{"date": TUE, "funds": [HYBRID], "versions": {HYBRID: 2}}]
    assert house.one("versions", fund=HYBRID, version=2)["asked_by"] == "accountant"


def test_a_run_that_leaves_another_fund_of_its_day_out_of_date_is_red(house):
    house.run(TUE)
    quote(house, TUE, second="10.10")
    run = DagRun(date=TUE, funds=[HYBRID])
    assert run.close() == {("close_day", -1): "failed"}
    assert INDEX in run.errors["close_day"]


def test_a_backfill_alerts_when_a_task_hangs_and_says_why(house, webhook, monkeypatch):
    def hang(run):
        raise AirflowTaskTimeout

    house.set(alerts={"wecom": webhook.url})
    monkeypatch.setattr(value, "value", hang)
    run = DagRun("backfill")
    run.run.logical_date = dt.datetime.fromisoformat(f"{TUE} 17:30+08:00")
    run.close()
    alert_on_failure(run.context("close_day") | {"exception": AirflowFailException(run.errors["close_day"])})
    assert "value did not finish. It ran for longer than `task_timeout_minutes`" in told(webhook)


def test_the_last_task_waits_for_one_that_was_cleared_during_the_run():
    run = DagRun(date=TUE)
    run.task_states = {"nav_manager_0": "queued", "schedule_reports": "success"}
    with pytest.raises(TaskDeferred):
        run.execute(runpy.run_path(str(dags_folder() / "fund_eod.py"))["dag"].get_task("close_day"))


def test_a_run_that_needs_approval_prepares_the_correction(house, started):
    house.run(TUE)
    house.set(approve_restatements=True)
    quote(house, TUE, first="10.10")
    assert DagRun(date=TUE, reason="sent again").close() == {("compare_nav", 0): "failed", ("close_day", -1): "failed"}
    assert [(run.dag_id, run.conf) for run in started] == [
        ("fund_correction", {"date": TUE, "reason": "sent again", "funds": None})
    ]
    assert published(house)[TUE] == 1


def test_an_approval_alerts_shows_a_table_and_asks_again_after_a_self_approval(house, webhook, monkeypatch):
    house.run(TUE)
    house.set(second_person=True, alerts={"wecom": webhook.url})
    quote(house, TUE, first="10.30")
    asked = []
    monkeypatch.setattr(hitl, "upsert_hitl_detail", lambda **question: asked.append(question))
    run, task = DagRun(date=TUE, reason="see [this](x) | <b>"), correction.approval()
    run.execute(correction.PreviewCorrectionOperator())
    context = run.context("approve")
    context["task_instance"], context["ti"].id = context["ti"], 1
    with pytest.raises(TaskAwaitingInput):
        task.execute(context)
    # (3,000,000 + 100,000 × 0.30 − 115.07 of fees) ÷ 3,000,000
    assert rf"| {HYBRID} | {TUE} | A | 1\.0000 | 1\.0100 | announce |" in asked[0]["body"]
    assert r"see \[this\](x) \| \<b\>" in asked[0]["body"]
    assert "accountant asked for waits for approval" in told(webhook)

    with pytest.raises(TaskAwaitingInput):
        task.execute_complete(context, {"chosen_options": ["Approve"], "responded_by_user": {"name": "accountant"}})
    assert "may not approve it" in told(webhook)


def test_the_night_verifies_the_latest_days_and_keeps_the_latest_backups(house):
    house.run(TUE)
    run = DagRun(days=5)
    run.execute(VerifyOperator())
    with pytest.raises(AirflowSkipException):
        run.execute(BackupOperator())

    house.set(backups="saved", backups_kept=2)
    (folder := house.path / "saved").mkdir()
    for name in ("fundops-20250101-030000.zip", "fundops-20250102-030000.zip", "fundops-mine.zip"):
        (folder / name).touch()
    run.execute(BackupOperator())
    kept, new, mine = sorted(folder.iterdir())
    assert (kept.name, mine.name) == ("fundops-20250102-030000.zip", "fundops-mine.zip")
    assert "fundops-backup.json" in zipfile.ZipFile(new).namelist()

    next(file for file in house.path.glob("archive/*/*") if f"{FIRST},{TUE}" in file.read_text()).write_text("damaged")
    with pytest.raises(AirflowFailException, match="does not match its hash"):
        run.execute(VerifyOperator())
