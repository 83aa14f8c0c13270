"""The page inside Airflow's UI, in a browser, behind the real login."""

import re
import shutil
from itertools import product

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.evening import FIRST, HOSTILE, SECOND, prepare
from tests.system.server import PATIENCE, until
from tests.two_funds import HYBRID, INDEX, MON, TUE, WED, opened, quote

pytestmark = pytest.mark.system

FUND = "quant-hybrid"
SCREEN = 120_000  # milliseconds; a run of the DAG gets longer
expect.set_options(timeout=SCREEN)


@pytest.fixture
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def log_in(browser, server, user, day=SECOND, **options):
    """The browser's tab, on that day's page by way of Airflow's menu, and the page's frame."""
    tab = browser.new_context(**{"locale": "en-GB"} | options).new_page()
    tab.set_default_timeout(SCREEN)
    tab.goto(server.url)
    tab.locator("input[name=username]").fill(user)
    tab.locator("input[name=password]").fill(server.passwords[user])
    tab.locator("button[type=submit]").click()
    tab.locator("a[href$='/plugin/fundops']").click()
    page = tab.frame_locator("iframe")
    page.locator("[data-go]").wait_for()
    frame = next(frame for frame in tab.frames if "/fundops/" in frame.url and frame.parent_frame)
    frame.goto(f"{server.url}/fundops/?date={day}")  # in the evening it opens on today
    return tab, page


def test_an_accountant_finds_a_held_fund_decides_and_sees_it_published(served, browser):
    house, server = served
    prepare(house, HOSTILE)
    house.run(FIRST)
    assert server.wait("fund_eod", server.trigger("fund_eod", date=SECOND, wait_for_feeds=False)) == "failed"

    tab, page = log_in(browser, server, "accountant")
    requests, errors = [], []
    page.get_by_placeholder("Search by name or code").fill("量化智慧")
    expect(page.locator(".funds tbody tr:visible")).to_have_count(1)
    expect(page.locator(".trouble:visible")).to_have_count(1)
    # By name, since a page that is drawn again shows every fund for a moment, until its script repeats the search.
    hold = page.locator(".trouble", has_text="量化智慧")
    expect(hold).to_contain_text("600001.SH closed at 11.50")

    hold.get_by_role("link", name="Task log").click()
    expect(tab).to_have_url(re.compile(r"/dags/fund_eod/runs/.*/tasks/check_quality"))
    expect(tab.get_by_text("600001.SH closed at 11.50").first).to_be_visible()
    tab, page = log_in(browser, server, "accountant")
    tab.on("request", lambda request: requests.append(request.url))
    tab.on("dialog", lambda dialog: errors.append(dialog.message))
    hold = page.locator(".trouble", has_text="量化智慧")

    hold.get_by_label("Reason").first.fill("Checked with the exchange")
    hold.get_by_role("button", name="Accept for 2 funds").click()
    expect(hold).to_contain_text("Now run it again")
    hold.get_by_role("button", name=f"Run {SECOND} again").click()
    row = page.locator(".funds tbody tr", has_text="量化智慧")
    expect(row).to_contain_text("Published", timeout=PATIENCE * 1000)
    expect(row).to_contain_text("1.2687")  # (9,000,000 + 100,000 × 11.50 − 328.77 − 54.79) ÷ 8,000,000
    assert house.one("decisions", fund=FUND)["by"] == "accountant"

    def red_and_green():
        return map(int, re.findall(r"\d+", row.locator(".up").evaluate("node => getComputedStyle(node).color"))[:2])

    red, green = red_and_green()
    assert green > red
    page.get_by_role("link", name="中文").click()
    page.get_by_placeholder("搜索基金名称或代码").fill("量化智慧")
    expect(page.locator(".funds tbody tr:visible")).to_have_count(1)
    red, green = red_and_green()
    assert red > green

    row.get_by_role("link").first.click()
    page.get_by_role("link", name="持仓").click()
    expect(page.get_by_role("heading", name="证券持仓")).to_be_visible()
    expect(page.get_by_role("cell", name=HOSTILE)).to_be_visible()
    assert errors == []
    assert [url for url in requests if not url.startswith((server.url, "data:", "blob:"))] == []


def test_a_bad_price_is_replaced_by_upload_and_the_days_own_run_turns_green(served, browser):
    house, server = served
    opened(house).run(MON)
    quote(house, TUE, first="101.00")
    own = server.trigger("fund_eod", of=TUE)
    assert server.wait("fund_eod", own) == "failed"

    _, page = log_in(browser, server, "accountant", TUE)
    page.locator(".trouble summary", has_text="Replace prices.csv").first.click()
    form = page.locator(".trouble details[open] form")
    prices = f"security,date,close\n600001.SH,{TUE},10.10\n000002.SZ,{TUE},10.00\n"
    form.get_by_label("File").set_input_files(
        {"name": "行情 (1).csv", "mimeType": "text/csv", "buffer": prices.encode()}
    )
    form.get_by_label("Reason").fill("The vendor sent it again")
    form.get_by_role("button", name="Upload").click()
    expect(page.locator(".notice.warn")).to_contain_text("prices.csv")
    page.get_by_role("button", name=f"Run {TUE} again").click()
    row = page.locator(".funds tbody tr", has_text=HYBRID)
    expect(row).to_contain_text("1.0033", timeout=PATIENCE * 1000)  # (3,010,000 − 98.63 − 16.44) ÷ 3,000,000

    assert house.one("uploads")["by"] == house.one("versions", fund=HYBRID, date=TUE)["asked_by"] == "accountant"
    assert {run["dag_run_id"].partition("__page")[0] for run in server.runs("fund_eod", "manual")} == {own, TUE}
    until(lambda: server.get(f"dags/fund_eod/dagRuns/{own}")["state"] == "success", "the day's own run to be green")


def test_a_fair_value_is_recorded_previewed_and_approved_on_the_page(served, browser):
    house, server = served
    opened(house, TUE).run(MON, TUE)
    house.set(approve_restatements=True)

    tab, page = log_in(browser, server, "accountant", TUE)
    form = page.locator("#fair-value")
    form.locator("summary").click()
    for label, text in {
        "Fund": HYBRID,
        "Security": "600001.SH",
        "Price": "9.70",
        "Reason": "Valuation committee",
    }.items():
        form.get_by_label(label).fill(text)
    form.get_by_role("button").click()
    expect(page.locator("#correction")).to_have_attribute("open", "")
    page.locator("#correction").get_by_label("Reason").fill("Agreed *fair* value")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator(".approval")).to_contain_text("0.9900")  # (2,970,000 − 115.07) ÷ 3,000,000
    expect(page.locator(".approval")).to_contain_text("Someone else must confirm it")
    (run,) = server.runs("fund_correction", "manual")
    tab.goto(f"{server.url}/dags/fund_correction/runs/{run['dag_run_id']}/tasks/approve/required_actions")
    expect(tab.get_by_role("cell", name="0.9900")).to_be_visible()
    expect(tab.get_by_text("Agreed *fair* value")).to_be_visible()

    tab, page = log_in(browser, server, "reviewer", TUE, locale="zh-CN")
    page.get_by_role("button", name="批准").click()
    expect(page.locator(".funds tbody tr", has_text=HYBRID)).to_contain_text("0.9900")
    assert house.one("corrections")["reason"] == "Agreed *fair* value (approved by reviewer)"


def test_a_backfill_from_airflows_form_restates_every_affected_fund_and_reuses_nothing(served, browser):
    house, server = served
    opened(house, TUE, WED).run(MON)
    # Both at once: the second must wait for the first.
    old = [server.trigger("fund_eod", of=day, funds=[HYBRID], reason="an old reason") for day in (TUE, WED)]
    assert [server.wait("fund_eod", run) for run in old] == ["success"] * 2
    house.run(TUE, WED)
    quote(house, TUE, second="10.10")

    tab, _ = log_in(browser, server, "accountant", TUE, timezone_id="Asia/Shanghai")
    tab.goto(f"{server.url}/dags/fund_eod")
    tab.get_by_role("button", name="Trigger").first.click()
    form = tab.locator("[role=dialog][data-scope=dialog]:visible")
    form.get_by_text("Backfill", exact=True).click()
    for day in (TUE, WED):
        form.get_by_text("Select date and time").first.click()
        tab.locator("[data-scope=popover][data-part=content][data-state=open] [placeholder='YYYY/MM/DD']").fill(
            day.replace("-", "/")
        )
        form.get_by_text("Date Range", exact=True).click()
        expect(tab.locator("[placeholder='YYYY/MM/DD']:visible")).to_have_count(0)
    form.get_by_text("All Runs").click()
    expect(form).to_contain_text("2 runs will be triggered")
    form.get_by_role("button", name="Run Backfill").click()

    until(lambda: len(server.runs("fund_eod", "backfill")) == 2, "the backfill to start")
    assert [run["state"] for run in server.backfilled()] == ["success"] * 2
    restated = house.show("versions", version=2, status="current")
    assert {(row["fund"], row["date"]) for row in restated} == set(product((HYBRID, INDEX), (TUE, WED)))
    assert {(row["asked_by"], row["reason"]) for row in restated} == {
        ("accountant", f"changed files: {TUE}/prices.csv")
    }


def test_a_viewer_only_reads_and_the_page_follows_airflow_into_the_dark(served, browser):
    house, server = served
    prepare(house)
    house.run(FIRST, SECOND, status=1)
    _, page = log_in(browser, server, "viewer", color_scheme="dark")
    expect(page.locator(".trouble")).to_have_count(2)
    expect(page.locator("form[data-body]")).to_have_count(0)
    expect(page.locator("html")).to_have_class("dark")


def test_every_route_refuses_no_login_and_every_action_a_viewer_and_another_site(served):
    from fundops_airflow.page import actions, app

    house, server = served
    prepare(house)
    house.run(FIRST, SECOND, status=1)
    values = {"name": FUND, "date": FIRST, "rest:path": "x"}

    def addresses(routes, prefix=""):
        return [
            (method, f"/fundops{prefix}" + re.sub(r"{(.*?)}", lambda match: values[match[1]], route.path))
            for route in routes
            for method in getattr(route, "methods", ())
        ]

    acts = addresses(actions.router.routes, "/api")
    everything = {*addresses(app.app.routes), *acts}
    assert len(everything) >= 15
    body = {"kind": "manager-stands", "funds": ["ruiyun-6m"], "date": SECOND, "reason": "r"}
    with httpx.Client(base_url=server.url, trust_env=False, timeout=120) as anonymous:
        for method, path in everything:
            assert anonymous.request(method, path).status_code == 401, path
            assert anonymous.request(method, path, headers={"Cookie": "_token=forged"}).status_code in (401, 403), path
        assert anonymous.get("/fundops/openapi.json").status_code == 404
        login = anonymous.post("/auth/token", json={"username": "admin", "password": server.passwords["admin"]})
        riding = {"Cookie": f"_token={login.json()['access_token']}", "Origin": "https://elsewhere.example"}
        for method, path in acts:
            assert server.api(method, path, "viewer", json=body).status_code == 403
            assert "another site" in anonymous.request(method, path, json=body, headers=riding).text
    assert house.show("decisions") == []
    assert server.api("GET", "/fundops/api/day", "viewer").json()["counts"]["held"] == 3
    assert server.api("POST", "/fundops/api/decisions", "accountant", json=body).status_code == 201
