"""The desk's part of the day's page: feeds, deadline, failures, uploads and approvals."""

import datetime as dt
from hashlib import sha256

import pytest

from fundops_airflow.page import actions, day
from fundops_airflow.run_states import Approval, Failure
from tests.page.evening import HOSTILE
from tests.page.test_page import Parsed
from tests.two_funds import FIRST, HYBRID, INDEX, MON, SECOND, THU, TRADES, TUE, WED, opened, published, quote

PRICES = f"security,date,close\n{FIRST},{TUE},10.10\n{SECOND},{TUE},10.00\n".encode()


def at(monkeypatch, time):
    monkeypatch.setattr(day, "clock", lambda: dt.datetime.fromisoformat(f"{time}+08:00"))


def upload(page, name, data, kind="application/octet-stream", reason="sent again"):
    query = {"date": TUE, "name": name, "reason": reason}
    return page.post("/api/uploads", params=query, content=data, headers={"Content-Type": kind})


def test_after_missed_evenings_the_page_opens_on_today_and_says_so(house, page, monkeypatch):
    opened(house).run(MON)
    at(monkeypatch, f"{THU} 09:00")
    assert f"Days that no run has closed: 2, from {TUE}." in page.html("/")
    at(monkeypatch, f"{THU} 19:15")
    data = page.data("day")
    assert (data["date"], data["counts"]["waiting"], data["missed"]) == (THU, 2, [TUE, WED])
    assert "2 h 15 min left" in page.html("/")
    at(monkeypatch, f"{THU} 21:31")
    assert "overdue" in page.html("/")


def test_the_board_shows_what_is_expected_for_whom_and_what_no_run_has_read(house, page):
    def board():
        return [
            (feed["expected"], feed["funds"], [(file["name"], file["state"]) for file in feed["files"]])
            for feed in page.data("day", date=TUE)["feeds"]
        ]

    house.set(expect=["prices"])
    house.amend(INDEX, expect=["trades-b*"])
    opened(house, TUE).run(MON)
    assert board() == [("trades-b*", [INDEX], []), ("prices", [], [("prices.csv", "arrived")])]
    house.put(TUE, {"trades-b.csv": TRADES})
    house.run(TUE)
    assert [files for _, _, files in board()] == [[("prices.csv", "read")], [("trades-b.csv", "read")]]
    quote(house, TUE, first="10.01")
    house.put(TUE, {"trades-c.csv": TRADES})
    assert board()[2] == ("", [], [("trades-c.csv", "arrived")])
    assert "are not in its NAVs (2): prices.csv, trades-c.csv" in page.html("/", date=TUE)


def test_a_file_that_came_after_an_earlier_close_is_on_the_page(house, page):
    opened(house, TUE, WED).run(MON, TUE)
    house.put(TUE, {"trades-c.csv": TRADES})
    house.run(WED)
    assert f'<p class="notice bad"><b>After the close</b> <code>{TUE}/trades-c.csv' in page.html("/", date=WED)
    house.fundops("correct", TUE, "--reason", "it has no rows")
    assert page.data("day", date=WED)["changed_files"] == []


def test_an_upload_replaces_a_file_under_the_login_and_the_archive_keeps_the_old_one(house, page):
    opened(house).run(MON)
    quote(house, TUE, first="101.00")
    old = (house.path / "inbox" / TUE / "prices.csv").read_bytes()
    house.run(TUE, status=1)
    assert {"date": TUE, "name": "prices.csv"} in Parsed(page.html("/")).forms("/uploads")

    assert [upload(page, "prices.csv", PRICES).status_code for _ in range(2)] == [201, 201]
    record = house.one("uploads")
    assert (record["by"], record["reason"], record["replaces"]) == ("accountant", "sent again", sha256(old).hexdigest())
    assert next(house.path.glob(f"archive/*/{record['replaces']}")).read_bytes() == old
    house.run(TUE)
    assert TUE in published(house)
    assert page.data("day")["feeds"][0]["files"][0]["uploaded_by"] == "accountant"


@pytest.mark.parametrize(
    ("name", "data", "status", "says"),
    [
        ("../../fundops.yaml", PRICES, 400, "cannot name a new file"),
        ("..", PRICES, 400, "cannot name a new file"),
        ("a\\prices.csv", PRICES, 400, "cannot name a new file"),
        ("prices\0.csv", PRICES, 400, "cannot name a new file"),
        ("价" * 100, PRICES, 400, "cannot name a new file"),
        ("prices.csv.bak", PRICES, 400, "would not read it"),
        ("prices.csv", b"", 400, "Nothing was uploaded"),
        ("prices.csv", b"not,a\nprice,list\n", 400, "Nothing was uploaded"),
        ("prices.csv", PRICES * 20_000, 413, "1 MB at most"),
    ],
    ids=range(9),
)
def test_a_bad_upload_is_refused_and_changes_nothing(house, page, monkeypatch, name, data, status, says):
    monkeypatch.setattr(actions, "UPLOAD_MB", 1)
    opened(house, TUE).run(MON)
    before = {file: file.read_bytes() for file in house.path.glob("inbox/*/*")}
    answer = upload(page, name, data)
    assert (answer.status_code, says in answer.text) == (status, True)
    assert {file: file.read_bytes() for file in house.path.glob("inbox/*/*")} == before
    assert house.show("uploads") == []


def test_an_upload_needs_the_right_to_edit_and_a_type_that_no_form_can_send(house, page):
    assert upload(page, "prices.csv", PRICES, "text/plain").status_code == 415
    page.login("viewer", may_edit=False)
    assert upload(page, "prices.csv", PRICES).status_code == 403


def test_a_failure_and_a_preview_are_shown_as_text_and_the_asker_cannot_approve(house, page):
    house.set(second_person=True)
    opened(house).run(MON)
    figures = {
        "published_nav": "1.0000",
        "corrected_nav": "1.0100",
        "owed_to_fund": "0.00",
        "owed_to_investors": "0.00",
    }
    row = {"fund": HYBRID, "date": MON, "class": "A", "severity": "announce", **figures}
    page.failures.append(Failure("fund_eod", "value", f"OSError: {HOSTILE}", "/log"))
    page.approvals.append(
        Approval(MON, HOSTILE, "accountant", {"headline": "", "rows": [row], "more": 0, "held": []}, "/answer")
    )

    shown = Parsed(page.html("/"))
    assert all(text in shown.text for text in ("fund_eod failed at value.", "OSError: <img", "1.0100", "Someone else"))
    assert "img" not in dict(shown.tags)
    assert shown.forms("/answer") == []
    page.login("reviewer")
    assert [form["chosen_options"] for form in Parsed(page.html("/")).forms("/answer")] == [["Approve"], ["Reject"]]
