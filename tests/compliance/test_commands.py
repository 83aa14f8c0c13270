"""The scan as a user sees it: in the close, after a correction, across funds, and before a trade."""

import csv
import io
import sqlite3
from contextlib import closing

import pytest

from fundops.demo.house import build
from fundops.demo.story import DAYS
from fundops.steps import scan_compliance
from tests.compliance.story import (
    DAY_1,
    DAY_2,
    DAY_3,
    DAY_4,
    OTHERS,
    STOCK,
    TRADES,
    add_sister,
    open_funds,
    quote,
    rally,
)

FUND = "quant-hybrid"


def breach_state(house, limit, fund=FUND):
    return [(row["status"], row["cause"], row["since"]) for row in house.show("limits", fund=fund, limit=limit)]


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def dump(house):
    with closing(sqlite3.connect(house.path / "fundops.db")) as db:
        return list(db.iterdump())


def test_a_breach_is_shown_with_its_cure_date_and_is_restated_by_a_correction(any_house):
    rally(house := any_house)
    house.run(DAY_1, DAY_4)
    assert house.one("breaches")["cure_by"] == "2025-06-24"
    assert [row["date"] for row in house.show("findings", rule="limit-breach")] == [DAY_2]
    quote(house, DAY_2, "10.2")
    house.fundops("correct", DAY_2, "--reason", "a wrong close")
    assert breach_state(house, "issuer")[1:] == [("warning", "", ""), *[("breach", "passive", DAY_3)] * 2]
    assert [row["date"] for row in house.show("findings", rule="limit-breach")] == [DAY_3]
    assert [file.parts[-3] for file in house.path.glob(f"out/*/{FUND}/supervision-notice.html")] == [DAY_3]


def test_the_notice_cites_the_clause_and_keeps_a_hostile_name_as_text(house):
    rally(house, name="<script>alert(1)</script>")
    house.put(DAY_3, trades=f"{TRADES}T1,{FUND},{DAY_3},{STOCK},sell,100000,11")
    house.run(DAY_1, DAY_3)
    notice = (house.path / f"out/{DAY_2}/{FUND}/supervision-notice.html").read_text(encoding="utf-8")
    for words in ("提示函", "三(一)2(3)", "不得超过10%", "被动", "2025年6月24日", "中国银行", "&lt;script&gt;"):
        assert words in notice
    assert "<script>" not in notice
    # 10.45m is over a tenth of 100.95m less the day's fees by 355,383.562 yuan, which is 32,308 shares at 11.
    assert "355,383.57" in notice
    (part,) = rows_of(
        house.fundops("limits", FUND, "--date", DAY_2, "--limit", "issuer", "--subject", STOCK, "--format", "csv")
    )
    assert part["sell"] == "32400"
    assert (house.one("breach-history")["status"], house.one("breach-history")["cured_on"]) == ("cured", DAY_3)
    assert house.show("breaches") == []
    assert "本日已调整到位" in (house.path / f"out/{DAY_3}/{FUND}/supervision-report.html").read_text(encoding="utf-8")


def test_a_held_fund_of_the_same_manager_leaves_the_sum_incomplete_until_it_is_published(house):
    add_sister(house)
    house.set(shard_size=1)
    open_funds(house, FUND, "sister", float_shares=13_000_000)  # together they hold 14.6%
    for day in (DAY_2, DAY_3):
        quote(house, day, "10")
    house.put(DAY_2, trades=f"{TRADES}T1,sister,{DAY_2},{STOCK},sell,9000000,10")
    house.run(DAY_1, DAY_3, status=1)
    assert [status for status, *_ in breach_state(house, "house-float-open")] == ["warning", "unchecked", "unchecked"]
    assert (
        "incomplete, missing: sister" in house.one("limits", fund=FUND, limit="house-float-open", date=DAY_2)["detail"]
    )

    house.put(DAY_2, trades=f"{TRADES}T1,sister,{DAY_2},{STOCK},buy,50001,10")
    house.run(DAY_2, DAY_3, "--fund", "sister")
    assert breach_state(house, "house-float-open")[1:] == [("breach", "passive", DAY_2)] * 2
    assert breach_state(house, "house-float-open", "sister")[1:] == [("breach", "active", DAY_2)] * 2
    assert house.show("findings", fund=FUND, rule="limit-breach", date=DAY_2)


def test_a_scan_that_is_cut_short_is_finished_by_the_next_run(house, monkeypatch):
    rally(house)
    house.run(DAY_1, DAY_3)
    house.amend(FUND, limits={"issuer": [{"clause": "a", "max": "0.2"}, {"from": DAY_3, "max": "0.1"}]})
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(scan_compliance, "_scan_again", lambda *_: open("/"))  # noqa: SIM115
        house.run(DAY_2)
    house.run(DAY_4)
    assert breach_state(house, "issuer")[2:] == [("breach", "passive", DAY_3)] * 2


def test_a_consent_that_is_filed_later_clears_the_breach_without_a_new_nav(house):
    open_funds(house, FUND)
    quote(house, DAY_2, "10")
    house.put(DAY_1, related_parties=f"party,related\n农银汇理,农业银行\n中国银行,{STOCK}")
    house.put(
        DAY_2,
        trades=f"{TRADES}T1,{FUND},{DAY_2},{STOCK},sell,100,10",
        ipo_bids="bid_id,fund,date,security,quantity,price",
    )
    house.run(DAY_1, DAY_2)
    assert breach_state(house, "related-party")[1] == ("breach", "active", DAY_2)
    assert [status for status, *_ in breach_state(house, "ipo-bid")] == ["unchecked", "ok"]
    house.put(DAY_2, consents=f"fund,related,granted\n{FUND},{STOCK},{DAY_1}")
    house.run(DAY_2)
    assert breach_state(house, "related-party")[1] == ("ok", "", "")
    assert house.one("nav", date=DAY_2)["version"] == "1"


@pytest.fixture
def what_if(house, tmp_path):
    rally(house)
    house.run(DAY_1, DAY_2)

    def ask(*lines, status, header=TRADES, also=()):
        (tmp_path / "proposal.csv").write_text(header + "\n".join(lines), encoding="utf-8")
        result = house.fundops("what-if", tmp_path / "proposal.csv", *also, "--format", "csv", status=status)
        return (
            {(row["limit"], row["subject"]): row["effect"] for row in rows_of(result)} if status < 2 else result.stderr
        )

    return ask


def test_what_if_tells_a_new_breach_from_an_old_one_and_stores_nothing(house, what_if):
    before = dump(house), sorted(house.path.rglob("*.html"))
    effects = what_if(f"P1,{FUND},{DAY_3},{OTHERS[2]},buy,500000,10", status=1)
    assert effects["issuer", OTHERS[2]] == effects["cash", ""] == "new breach"  # 14m of one stock leaves 4.5m of cash
    assert effects["issuer", STOCK] == "unchanged"
    assert what_if(f"P1,{FUND},{DAY_3},{STOCK},buy,100,11", status=1)["issuer", STOCK] == "worse"
    assert what_if(f"P1,{FUND},{DAY_3},{STOCK},sell,32300,11", status=0)["issuer", STOCK] == "eased"
    assert what_if(f"P1,{FUND},{DAY_3},{STOCK},sell,32400,11", status=0)["issuer", STOCK] == "cured"
    deals = "deal_id,fund,date,type,counterparty,principal,rate,maturity,market\n"
    effects = what_if(f"R1,{FUND},{DAY_3},repo,甲,41000000,0.02,2025-06-18,IB", header=deals, status=1)
    assert effects["repo", ""] == effects["leverage", ""] == "new breach"
    assert (dump(house), sorted(house.path.rglob("*.html"))) == before


def test_what_if_refuses_what_it_cannot_scan(what_if, tmp_path):
    assert "holds only 950000" in what_if(f"P1,{FUND},{DAY_3},{STOCK},sell,950001,11", status=2)
    assert "row 2, field quantity" in what_if(f"P1,{FUND},{DAY_3},{STOCK},buy,-5,11", status=2)
    assert "is no fund of this home" in what_if(f"P1,nobody,{DAY_3},{STOCK},buy,1,11", status=2)
    assert "has published no day" in what_if(f"P1,ruiyun-6m,{DAY_3},{STOCK},buy,1,11", status=2)
    unknown = f"P1,{FUND},{DAY_3},510001.SH,buy,100,1"
    assert "510001.SH is not known" in what_if(unknown, status=2)
    (tmp_path / "securities.csv").write_text("security,name,type\n510001.SH,示例ETF,fund\n", encoding="utf-8")
    assert what_if(unknown, also=[tmp_path / "securities.csv"], status=1)["scope", "510001.SH"] == "new breach"


def test_the_demo_shows_a_passive_breach_and_leaves_no_limit_unchecked(house):
    build(house.path, days=DAYS[:3])
    house.run(DAYS[0], DAYS[2])
    rows = house.show("limits")
    assert {row["fund"] for row in rows} == set(house.home.funds)
    assert [row for row in rows if row["status"] == "unchecked"] == []
    assert (house.one("breaches")["cause"], house.one("breaches")["cure_by"]) == ("passive", "2025-10-23")
