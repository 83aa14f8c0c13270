"""The DAGs under the scheduler that `fundops up` starts."""

import datetime as dt
import json
import os
import shutil
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import psutil
import pytest

from fundops.demo.house import build
from fundops.demo.story import DAYS
from fundops.settings import SHANGHAI
from fundops_airflow.dates import due_at
from tests.system.server import until, up

pytestmark = pytest.mark.system

FUNDS = ("csi1000-enhanced", "quant-hybrid")
OPENING, DAY = map(str, DAYS[:2])
OVERSOLD = f"trade_id,fund,date,security,side,quantity,price\nX1,quant-hybrid,{DAY},{{0}},sell,900000000,{{1}}"


@pytest.fixture
def opened(served):
    house, server = served
    house.set(expect=["prices", "trades", "confirmations"])
    build(house.path, DAYS[:2], FUNDS)
    house.run(OPENING)
    return house, server


@pytest.fixture
def webhook():
    """(url, the bodies that were posted)"""
    posted = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            posted.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as listener:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        yield f"json://127.0.0.1:{listener.server_port}/", posted
        listener.shutdown()


def published(house, day):
    return {row["fund"] for row in house.show("nav", date=day)}


def test_the_ui_on_loopback_is_the_only_listener(served):
    _, server = served
    family = psutil.Process(server.process.pid).children(recursive=True)
    listening = {f"http://{c.laddr.ip}:{c.laddr.port}" for p in family for c in p.net_connections() if not c.raddr}
    assert listening == {server.url}


def test_one_fund_is_held_and_the_other_published_until_the_failed_tasks_are_cleared(opened, webhook):
    house, server = opened
    url, posted = webhook
    house.set(alerts={"other": [url]})
    position = house.show("positions", fund="quant-hybrid")[0]
    house.put(DAY, trades_extra=OVERSOLD.format(position["security"], position["price"]))

    run = server.trigger("fund_eod", date=DAY)
    assert server.wait("fund_eod", run) == "failed"
    red = {("nav_manager", 0), ("nav_custodian", 0), ("close_day", -1)}
    assert server.states("fund_eod", run) == dict.fromkeys(red, "failed")
    assert position["security"] in server.log("fund_eod", run, "nav_manager", 0)
    assert published(house, DAY) == {"csi1000-enhanced"}
    assert list((house.path / "out" / DAY / "csi1000-enhanced").glob("*.xlsx"))
    assert not (house.path / "out" / DAY / "quant-hybrid").exists()

    (house.path / "inbox" / DAY / "trades_extra.csv").unlink()
    server.clear("fund_eod", run, "reviewer", only_failed=True)
    assert server.wait("fund_eod", run) == "success"
    assert published(house, DAY) == set(FUNDS)
    assert {row["version"] for row in house.show("nav")} == {"1"}
    assert [row["asked_by"] for row in house.show("versions", date=DAY)] == ["admin", "reviewer"]
    assert [event["funds"] for event in server.announced("fund_eod", run)] == [[fund] for fund in FUNDS]
    assert [post for post in posted if "Run failed" in post["title"]] == []


def test_a_feed_that_misses_the_deadline_ends_in_holds_and_an_alert(opened, webhook):
    house, server = opened
    url, posted = webhook
    (house.path / "inbox" / DAY / "confirmations.csv").unlink()
    # The wait is set in whole minutes from the day's `run_at`: this puts its end 20 to 80 seconds ahead.
    since = dt.datetime.now(SHANGHAI) + dt.timedelta(seconds=20) - due_at(DAYS[1], "17:30")
    house.set(feed_wait_minutes=since // dt.timedelta(minutes=1) + 1, alerts={"other": [url]})

    run = server.trigger("fund_eod", date=DAY)
    assert server.wait("fund_eod", run) == "failed"
    assert server.states("fund_eod", run) == {("check_quality", -1): "failed", ("close_day", -1): "failed"}
    assert published(house, DAY) == set()
    assert {hold["fund"] for hold in house.show("holds") if "confirmations" in hold["reason"]} == set(FUNDS)
    assert all(word in posted[-1]["message"] for word in ("confirmations", *FUNDS))


def test_while_one_funds_file_is_late_the_other_is_published_and_the_watch_alerts(opened, webhook):
    house, server = opened
    url, posted = webhook
    house.amend("quant-hybrid", expect=["trades-late*"])
    minutes = (dt.date.today() - DAYS[1]).days * 1440 + 2880
    house.set(feed_wait_minutes=minutes, publish_by="22:00", alerts={"other": [url]})

    run = server.trigger("fund_eod", of=DAY)
    (early,) = until(partial(server.runs, "fund_eod", "operator_triggered"), "the early run")
    assert server.wait("fund_eod", early["dag_run_id"]) == "success"
    assert published(house, DAY) == {"csi1000-enhanced"}
    assert server.tasks("fund_eod", run)["wait_for_feeds", -1]["state"] == "deferred"
    assert any("Still waiting for: trades-late*" in post["message"] for post in posted)

    house.put(DAY, {"trades-late.csv": OVERSOLD.partition("\n")[0]})
    watch = server.trigger("fund_watch")
    assert server.wait("fund_watch", watch) == "failed"
    assert any("NAV not out" in post["title"] for post in posted)
    assert server.wait("fund_eod", run) == "success"
    assert published(house, DAY) == set(FUNDS)
    assert {row["version"] for row in house.show("nav")} == {"1"}


def test_a_component_that_dies_is_started_again_and_the_night_takes_its_backup(opened, webhook):
    house, server = opened
    url, posted = webhook
    house.set(alerts={"other": [url]}, backups="backups")
    log = house.path / "airflow" / "logs" / "scheduler.log"
    before = log.read_bytes()
    next(child for child in psutil.Process(server.process.pid).children() if "scheduler" in child.cmdline()).kill()

    assert "scheduler stopped" in until(lambda: posted, "the alert")[0]["message"]
    assert server.wait("fund_upkeep", server.trigger("fund_upkeep")) == "success"
    assert len(list(house.path.glob("backups/*.zip"))) == 1
    assert log.read_bytes().startswith(before)


def test_a_task_that_hangs_is_stopped_and_tried_again(opened):
    house, server = opened
    house.set(task_timeout_minutes=1)
    os.mkfifo(pipe := house.path / "inbox" / DAY / "trades-pipe.csv")  # reading it waits for ever

    run = server.trigger("fund_eod", date=DAY)
    server.wait_for_task("fund_eod", run, "ingest_exchange", "up_for_retry")
    pipe.unlink()
    assert server.wait("fund_eod", run) == "success"
    assert published(house, DAY) == set(FUNDS)


def test_a_run_for_a_holiday_fails_with_the_reason_and_holds_nothing(opened):
    house, server = opened
    run = server.trigger("fund_eod", date="2025-10-01")
    assert server.wait("fund_eod", run) == "failed"
    assert server.states("fund_eod", run)["wait_for_feeds", -1] == "failed"
    assert "is not a valuation day" in server.log("fund_eod", run, "close_day")
    assert house.show("holds") == []
    (failure,) = server.api("GET", "/fundops/api/day?date=2025-10-01").json()["failures"]
    assert (failure["task"], "is not a valuation day" in failure["cause"]) == ("wait_for_feeds", True)


def test_by_the_clock_two_missed_days_and_the_latest_are_closed_and_the_reports_follow(house):
    due = dt.datetime.now(SHANGHAI) - dt.timedelta(hours=12)  # far from the hour at which another day falls due
    (house.path / "calendar.yaml").write_text(f"{due.year - 1}: {{}}\n{due.year}: {{}}\n")
    house.set(run_at=f"{due:%H:%M}")
    day = house.home.calendar.add_valuation(due.date() + dt.timedelta(days=1), -1)
    opening = house.home.calendar.add_trading(day, -3)
    build(house.path, house.home.calendar.valuation_days(opening, day), FUNDS)
    house.run(opening)

    with up(house.path, scheduled=True) as server:
        for dag, kind in (("fund_eod", "scheduled"), ("fund_reports", "asset_triggered")):
            run = until(partial(server.runs, dag, kind), f"a run of {dag}")[0]
            assert server.wait(dag, run["dag_run_id"]) == "success"
        family = psutil.Process(server.process.pid).children(recursive=True)

    assert published(house, day) == set(FUNDS)
    assert server.process.returncode == 0
    assert [process for process in psutil.wait_procs(family, 10)[1] if process.status() != psutil.STATUS_ZOMBIE] == []


def test_the_evenings_of_the_new_year_close_by_the_clock_with_the_shipped_calendar(house):
    days = [dt.date(2026, 12, 30), dt.date(2026, 12, 31), dt.date(2027, 1, 4)]
    build(house.path, days, FUNDS)
    house.run(days[0])

    for day in days[1:]:
        with up(house.path, scheduled=True, now=due_at(day, "18:00")) as server:

            def tonight(day=day, server=server):
                return [run for run in server.runs("fund_eod", "scheduled") if run["logical_date"][:10] == str(day)]

            assert server.wait("fund_eod", until(tonight, f"the run of {day}")[0]["dag_run_id"]) == "success"
        assert published(house, day) == set(FUNDS)
    assert not (house.path / "calendar.yaml").exists()


def test_with_approve_restatements_a_backfill_prepares_the_correction_and_a_second_person_publishes_it(opened):
    house, server = opened
    house.run(DAY)
    house.set(approve_restatements=True)
    house.put(DAY, cash=f"ref,fund,date,type,amount\nC1,quant-hybrid,{DAY},income,100000.00")

    days = {"from_date": f"{DAY}T00:00:00+08:00", "to_date": f"{DAY}T23:59:00+08:00"}
    backfill = {"dag_id": "fund_eod", **days, "dag_run_conf": {"reason": "rebate left out"}}
    until(lambda: server.api("POST", "/api/v2/backfills", "accountant", json=backfill).is_success, "a free backfill")
    run = until(partial(server.runs, "fund_correction", "operator_triggered"), "the correction")[0]["dag_run_id"]
    server.wait_for_task("fund_correction", run, "approve", "awaiting_input", "deferred")
    question = f"dags/fund_correction/dagRuns/{run}/taskInstances/approve/-1/hitlDetails"
    assert f"| quant-hybrid | {DAY} | A |" in server.get(question)["body"]
    assert [run["state"] for run in server.backfilled()] == ["failed"]
    assert {row["version"] for row in house.show("nav")} == {"1"}

    # Airflow fails a task that is answered before its scheduler has seen it pause. No person is that fast.
    log = house.path / "airflow" / "logs" / "scheduler.log"
    until(
        lambda: f"TaskInstance Finished: dag_id=fund_correction, task_id=approve, run_id={run}" in log.read_text(), "it"
    )
    answer = {"chosen_options": ["Approve"], "params_input": {}}
    assert server.api("PATCH", f"/api/v2/{question}", "accountant", json=answer).status_code == 403
    server.api("PATCH", f"/api/v2/{question}", "reviewer", json=answer).raise_for_status()
    assert server.wait("fund_correction", run) == "success"
    version = house.one("versions", version=2)
    assert (version["asked_by"], version["reason"]) == ("accountant", "rebate left out (approved by reviewer)")
    assert server.announced("fund_correction", run) == [
        {"date": DAY, "funds": ["quant-hybrid"], "versions": {"quant-hybrid": 2}}
    ]
    assert [run["state"] for run in server.backfilled()] == ["success"]


def test_a_backfill_gives_the_same_books_as_fundops_correct(served, shared, house):
    case, (backfilled, server) = shared / "cases" / "correction", served
    for home in (house, backfilled):
        shutil.copytree(case / "inbox", home.path / "inbox", dirs_exist_ok=True, copy_function=shutil.copyfile)
        home.run("2025-06-16", "2025-07-03")
        shutil.copytree(case / "fix", home.path / "inbox", dirs_exist_ok=True, copy_function=shutil.copyfile)
    house.fundops("correct", "2025-06-19", "--reason", "vendor sent again")

    until(lambda: all(old["completed_at"] for old in server.get("backfills", dag_id="fund_eod")["backfills"]), "a turn")
    server.airflow(
        *("backfill", "create", "--dag-id", "fund_eod", "--max-active-runs", "1", "--reprocess-behavior", "completed"),
        *("--from-date", "2025-06-19T00:00+08:00", "--to-date", "2025-07-03T23:59+08:00"),
        *("--dag-run-conf", '{"reason": "vendor sent again"}'),
    )

    assert [run["state"] for run in server.backfilled()] == ["success"] * 11
    assert "2" in {row["version"] for row in backfilled.show("nav")}
    assert backfilled.show("nav") == house.show("nav")
    columns = ("fund", "date", "class", "published_nav", "corrected_nav", "owed_to_fund", "owed_to_investors", "reason")
    by_backfill, by_command = (
        [[row[column] for column in columns] for row in home.show("corrections")] for home in (backfilled, house)
    )
    assert by_backfill == by_command
