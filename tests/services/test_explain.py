import csv
import io
from collections import defaultdict
from decimal import Decimal as D

import pytest

from fundops.demo import story
from fundops.demo.house import build
from fundops.services.explain import explain_day

FUND, FIRST, SECOND = "csi1000-enhanced", "2025-06-11", "2025-06-12"


@pytest.fixture
def two_days(house):
    house.put(
        FIRST,
        securities="security,name,type\n600001.SH,甲,stock\n600002.SH,乙,stock",
        prices=f"security,date,close\n600001.SH,{FIRST},10.00\n600002.SH,{FIRST},20.00",
        opening=f"""
            fund,item,id,quantity,amount
            {FUND},bank,,,650000
            {FUND},position,600001.SH,100000,900000
            {FUND},position,600002.SH,100000,2100000
            {FUND},class,A,2000000,2190000
            {FUND},class,C,1460000,1460000
        """,
    )
    house.put(
        SECOND,
        prices=f"security,date,close\n600001.SH,{SECOND},10.30\n600002.SH,{SECOND},19.50",
        corporate_actions=f"security,ex_date,cash_per_share\n600002.SH,{SECOND},0.40",
        trades=f"trade_id,fund,date,security,side,quantity,price,fees\n1,{FUND},{SECOND},600001.SH,sell,40000,10.20,35.00",
        confirmations=f"serial,fund,class,trade_date,confirm_date,type,shares,amount\n7,{FUND},C,{FIRST},{SECOND},subscribe,50000,50000",
    )
    house.run(FIRST, SECOND)
    return house


def rows(house, date=SECOND):
    return list(csv.DictReader(io.StringIO(house.fundops("explain", FUND, date, "--format", "csv").stdout)))


def test_each_figure_has_its_cause_file_and_row(two_days):
    terms = f"funds/{FUND}.yaml"
    assert sorted((row["cause"], row["subject"], D(row["amount"]), row["source"]) for row in rows(two_days)) == sorted(
        [
            ("previous", "", D(3650000), ""),
            ("prices", "600001.SH", 60000 * D("0.30"), f"{SECOND}/prices.csv row 2"),
            ("prices", "600002.SH", 100000 * D("-0.50"), f"{SECOND}/prices.csv row 3"),
            ("trades", "600001.SH", 40000 * D("0.20") - 35, f"{SECOND}/trades.csv row 2"),
            ("income", "600002.SH", 100000 * D("0.40"), f"{SECOND}/corporate_actions.csv row 2"),
            ("fees", "", -3650000 * D("0.008") / 365, terms),
            ("fees", "", -3650000 * D("0.0015") / 365, terms),
            ("fees", "C", -1460000 * D("0.004") / 365, terms),
            ("dealing", "C", D(50000), f"{SECOND}/confirmations.csv row 2"),
        ]
    )


def test_the_table_shows_the_working_and_the_effect_on_each_nav(two_days):
    lines = [line.split() for line in two_days.fundops("explain", FUND, SECOND).stdout.splitlines()]
    prices = D(-32000) / 3700000  # for each yuan of the classes' bases
    assert ["prices", "-32,000.00", f"{prices * D('1.095'):.6f}", f"{prices:.6f}"] in lines
    assert any("3,650,000.00 × 0.8% ÷ 365" in " ".join(line) for line in lines)


def test_the_opening_day_is_what_the_fund_brought(two_days):
    by_subject = {row["subject"]: (row["cause"], D(row["amount"])) for row in rows(two_days, FIRST)}
    assert by_subject == {"": ("opening", 650000), "600001.SH": ("opening", 1000000), "600002.SH": ("opening", 2000000)}


def test_a_day_that_is_not_published_says_which_are(two_days):
    assert f"from {FIRST} to {SECOND}" in two_days.fundops("explain", FUND, "2025-06-13", status=2).stderr
    assert "There is no funds/other.yaml" in two_days.fundops("explain", "other", SECOND, status=2).stderr


def test_a_restated_day_before_is_named_and_it_still_adds_up(two_days):
    two_days.put("2025-06-13", prices="security,date,close\n600001.SH,2025-06-13,10.40\n600002.SH,2025-06-13,19.60")
    two_days.run("2025-06-13")
    two_days.put(SECOND, prices=f"security,date,close\n600001.SH,{SECOND},10.31\n600002.SH,{SECOND},19.50")
    two_days.run(SECOND, status=None)
    assert "is stale" in two_days.fundops("explain", FUND, "2025-06-13").stderr
    assert [D(row["amount"]) for row in rows(two_days, "2025-06-13") if row["cause"] == "restated"] == [-600]


def test_every_day_of_every_kind_of_fund_adds_up_to_the_fen(house):
    days = story.DAYS[:5]
    build(house.path, days)
    house.run(days[0], days[-1])
    published = defaultdict(D)
    for row in house.show("nav"):
        published[row["fund"], row["date"]] += D(row["net_assets"])
    assert len({fund for fund, _ in published}) == 5
    with house.store() as store, store.read() as db:
        for (fund, date), net_assets in published.items():
            explanation = explain_day(db, fund, days[0].fromisoformat(date))
            items = [item for part in explanation.parts for item in part.items]
            assert explanation.previous + sum(item.amount for item in items) == net_assets
            assert [item for item in items if not item.source] == []
            for change in (change for change in explanation.classes if change.per_share):
                assert abs(change.per_share["rounding"]) <= D("0.000105")  # two NAVs, each rounded
