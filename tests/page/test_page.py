import datetime as dt
import json
import re
from decimal import Decimal as D
from html.parser import HTMLParser
from importlib.resources import files

import pytest

from fundops.demo import story
from fundops.demo.house import build
from fundops.model.decisions import kinds
from fundops.model.proof import Proof, ProofLine
from fundops_airflow.page import day
from fundops_airflow.page.chart import chart
from fundops_airflow.page.house import current
from fundops_airflow.page.waterfall import waterfall
from fundops_airflow.page.words import figure, vocabulary
from tests.page.evening import BROKEN, FIRST, HOSTILE, PRICED, SECOND, prepare

TABS = ("overview", "holdings", "books", "limits", "cash", "history", "reports")
ACROSS = ("/", "/breaches", "/deadlines", "/decisions")


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def forms(self, to):
        """What each form that goes there would send."""
        return [
            json.loads(attributes["data-body"])
            for _, attributes in self.tags
            if attributes.get("data-to", "").endswith(to)
        ]


@pytest.fixture
def evening(house):
    prepare(house)
    house.run(FIRST, SECOND, status=1)
    return house


def states(page, **params):
    return {line["fund"]: (line["state"], line["step"]) for line in page.data("day", **params)["funds"]}


def decide_all(page, reason="agreed by telephone"):
    for body in Parsed(page.html("/")).forms("/decisions"):
        if body["kind"] != "fair-value":
            page.post("/api/decisions", json=body | {"reason": reason}).raise_for_status()


def test_held_funds_come_first_with_reason_remedy_and_log(evening, page):
    data = page.data("day")
    assert (data["date"], data["counts"]["held"], data["counts"]["not_live"]) == (SECOND, 3, 2)
    assert list(states(page).items())[:3] == [
        *((fund, ("held", "check_quality")) for fund in PRICED),
        (BROKEN, ("held", "compare_nav")),
    ]
    assert [trouble["funds"] for trouble in data["troubles"]] == [PRICED, [BROKEN]]
    shown = Parsed(page.html("/"))
    assert "600001.SH closed at 11.50" in shown.text and "Fix the price" in shown.text
    assert ("a", {"class": "airflow", "href": f"/dags/fund_eod/{SECOND}/check_quality"}) in shown.tags


def test_what_is_decided_on_the_page_is_recorded_under_the_login_and_publishes(evening, page):
    decide_all(page)
    assert [(row["fund"], row["by"]) for row in evening.show("decisions")] == [
        (fund, "accountant") for fund in (*PRICED, BROKEN)
    ]
    assert [form["kind"] for form in Parsed(page.html("/")).forms("/decisions")] == ["fair-value"]
    evening.run(SECOND)
    line = next(line for line in page.data("day")["funds"] if line["fund"] == "quant-hybrid")
    nav = round(
        (D(10150000) - round(10000000 * D("0.012") / 365, 2) - round(10000000 * D("0.002") / 365, 2)) / 8000000, 4
    )
    assert (line["state"], line["classes"][0]["figures"]["nav"]) == ("published", str(nav))
    assert D(line["classes"][0]["change"]) == nav / D("1.25") - 1


def test_a_second_person_must_confirm_when_the_setting_says_so(evening, page):
    evening.set(second_person=True)
    decide_all(page)
    assert Parsed(page.html("/")).forms("/confirmations") == []
    assert "second person" in page.post("/api/confirmations", json={"ids": [1]}).json()["detail"]
    evening.run(SECOND, status=1)
    page.login("reviewer")
    for body in Parsed(page.html("/")).forms("/confirmations"):
        page.post("/api/confirmations", json=body).raise_for_status()
    evening.run(SECOND)
    assert {row["confirmed_by"] for row in evening.show("decisions")} == {"reviewer"}


def test_a_withdrawn_decision_leaves_the_day_to_be_restated(evening, page):
    decide_all(page)
    evening.run(SECOND)
    page.post("/api/withdrawals", json={"id": 1, "reason": "the price was wrong after all"}).raise_for_status()
    assert states(page)[PRICED[0]][0] == "stale"
    assert f"fundops correct {SECOND}" in page.html("/")


def test_a_decision_on_figures_that_have_since_changed_is_refused(evening, page):
    seen = next(body for body in Parsed(page.html("/")).forms("/decisions") if body["kind"] == "manager-stands")
    evening.put(SECOND, statement=f"fund,date,class,net_assets,shares,nav\n{BROKEN},{SECOND},A,9000000,8000000,1.1250")
    evening.run(SECOND, status=1)
    assert "have changed" in page.post("/api/decisions", json=seen | {"reason": "r"}).json()["detail"]


def test_nothing_is_recorded_for_a_viewer_another_site_or_a_borrowed_name(evening, page):
    body = Parsed(page.html("/")).forms("/decisions")[0] | {"reason": "r"}

    def status(**request):
        return page.post("/api/decisions", **({"json": body} | request)).status_code

    assert status(headers={"Sec-Fetch-Site": "cross-site"}) == 403
    assert status(headers={"Sec-Fetch-Site": "same-site"}) == 403
    assert status(headers={"Origin": "http://testserver:9"}) == 403
    assert status(headers={"Origin": "null"}) == 403
    assert status(json=None, content=json.dumps(body), headers={"Content-Type": "text/plain"}) == 415
    assert status(json=body | {"by": "someone else"}) == 422
    assert status(json=body | {"date": "soon"}) == 422
    assert status(json=body | {"reason": " "}) == 400
    page.login("viewer", may_edit=False)
    assert status() == 403
    assert "data-body" not in page.html("/")
    assert evening.show("decisions") == []


def test_hostile_names_stay_text_on_every_page(house, page):
    prepare(house, HOSTILE)
    house.amend("quant-hybrid", name=HOSTILE, manager=HOSTILE)
    house.put(SECOND, {"<svg onload=alert(1)>.txt": "what is this"})
    house.run(FIRST, SECOND, status=1)
    pages = [page.html("/")]
    page.login(HOSTILE)
    decide_all(page, HOSTILE)
    house.run(SECOND)
    pages += [page.html(path) for path in ACROSS] + [page.html("/funds/quant-hybrid", tab=tab) for tab in TABS]
    for html in pages:
        shown = Parsed(html)
        assert HOSTILE in shown.text
        assert not [
            tag for tag, attributes in shown.tags if tag == "img" or any(name.startswith("on") for name in attributes)
        ]
        assert [attributes.get("src", "").partition("?")[0] for tag, attributes in shown.tags if tag == "script"] == [
            "/fundops/static/page.js"
        ]
    assert "script-src 'self';" in page.get("/").headers["content-security-policy"]


def test_only_filed_documents_can_be_downloaded(evening, page):
    (evening.path / "out" / FIRST / "private.txt").write_text("not filed")
    links = [
        attributes["href"]
        for _, attributes in Parsed(page.html(f"/funds/{BROKEN}", tab="reports")).tags
        if "download" in attributes
    ]
    workbook = page.get(next(link for link in links if link.endswith(".xlsx")).removeprefix("/fundops"))
    assert workbook.content == next(evening.path.glob(f"out/{FIRST}/{BROKEN}/*.xlsx")).read_bytes()
    assert workbook.headers["content-disposition"].startswith("attachment")
    for path in (f"{FIRST}/private.txt", f"{FIRST}/%2e%2e/%2e%2e/fundops.yaml"):
        assert page.get(f"/files/{path}").status_code == 404


def test_a_new_home_and_a_wrong_address_say_what_is_the_matter(house, page):
    assert {state for state, _ in states(page).values()} == {"not_live"}
    for tab in TABS:
        assert "Nothing is published" in page.html("/funds/quant-hybrid", tab=tab)
    assert page.get("/funds/other").status_code == page.get("/api/funds/quant-hybrid?tab=x").status_code == 404
    (house.path / "fundops.yaml").write_text("taxes: perhaps")
    assert "fundops.yaml" in page.get("/").text


def test_once_tonights_run_is_due_the_page_shows_tonight_as_waiting(house, page):
    prepare(house)
    house.run(FIRST)
    with house.store() as store, store.read() as db:
        shown = [day.evening(current(), db, dt.datetime.fromisoformat(f"{SECOND} {at}")) for at in ("17:29", "17:30")]
    assert list(map(str, shown)) == [FIRST, SECOND]
    assert states(page, date=SECOND)[BROKEN] == ("waiting", "")


def test_the_language_follows_the_browser_until_one_is_chosen(page):
    chinese = {"Accept-Language": "zh-CN,zh;q=0.9"}
    assert "日终总览" in page.get("/", headers=chinese).text
    page.get("/?lang=en")
    assert "日终总览" not in page.get("/", headers=chinese).text


def test_every_page_of_the_demo_draws_and_a_review_is_signed_off(house, page):
    days = story.DAYS[:5]
    build(house.path, days)
    house.run(days[0], days[-1])
    house.fundops("reports")
    pages = [page.html(path, lang="zh") for path in ACROSS]
    pages += [page.html(f"/funds/{fund}", tab=tab) for fund in house.home.funds for tab in TABS]
    for html in pages:
        assert not re.search(r"\b(ui|column|title|page)\.[a-z]|None", Parsed(html).text)
        assert not re.search(r'(src|href)="(https?:)?//', html)
    (breach,) = page.data("breaches")["breaches"]
    assert (breach["fund"], breach["cure_by"], breach["days_left"]) == ("quant-hybrid", "2025-10-23", 8)
    both = page.data("funds/ruiyun-6m")
    assert sum(D(line["custodian"]) for line in both["both_lines"]) == D(both["net_assets"])
    body = next(body for body in Parsed(page.html("/deadlines")).forms("/decisions") if body["kind"] == "sign-off")
    page.post("/api/decisions", json=body | {"reason": "托管人复核函 12"}).raise_for_status()
    assert house.one("deadlines", fund=body["funds"][0], report=body["report"])["reviewed_by"] == "accountant"


def test_every_word_is_there_in_both_languages():
    words = vocabulary()
    templates = "".join(file.read_text("utf-8") for file in (files("fundops_airflow.page") / "templates").iterdir())
    used = {*re.findall(r"'((?:ui|column|title|page)\.\w+)'", templates), *(f"decision.{kind}" for kind in kinds())}
    assert used - words.keys() == set()
    assert [key for key, entry in words.items() if len(entry) != 2] == []


def test_each_bar_of_the_waterfall_starts_where_the_last_one_ended():
    proof = Proof(D(1000), [ProofLine("bank", D(25), D(25))], {"prices": D(100), "fees": D(-75)})
    bars = [(bar.cause, bar.x, bar.width) for bar in waterfall(proof)]
    assert bars == [("prices", 0, 99.4), ("fees", 24.9, 74.5), ("residual", 24.9, 0)]  # 99.4 wide, so a thin bar fits


def test_a_figure_is_padded_and_never_rounded():
    assert [figure(D(text), 2) for text in ("1234.5", "0.125", "-0.00", "1E+3")] == [
        "1,234.50",
        "0.125",
        "0.00",
        "1,000.00",
    ]


@pytest.mark.parametrize(
    ("values", "levels"), [("1.0012 1.0391", "1.00 1.01 1.02 1.03 1.04"), ("1 1", "0.9999 1 1.0001")]
)
def test_the_chart_encloses_its_values_in_round_figures(values, levels):
    drawn = chart({"A": [(dt.date(2025, 6, day), D(value)) for day, value in enumerate(values.split(), 1)]})
    assert [level for _, level in drawn.levels] == [D(level) for level in levels.split()]
