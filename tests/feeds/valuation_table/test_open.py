import csv
import io
from decimal import Decimal as D

import pytest

from fundops.demo import story
from fundops.demo.house import build
from tests.feeds.valuation_table.tables import CLASSES, NAVS, STOCKS, as_csv, edited, layout_a, layout_b
from tests.support import House

FUND, DAY = "csi1000-enhanced", "2025-06-11"


def take_on(house, rows, *words, fund=FUND, status=0):
    table = house.path / "table.csv"
    table.write_bytes(as_csv(rows))
    return house.fundops("open", fund, table, "--format", "csv", *words, status=status)


def notes(result):
    return {(row["name"], row["kind"]): row["amount"] for row in csv.DictReader(io.StringIO(result.stdout))}


def navs(house, fund=FUND, date=DAY):
    rows = house.show("nav", fund=fund, date=date)
    return {row["class"]: (D(row["shares"]), D(row["net_assets"]), D(row["nav"])) for row in rows}


def inbox(house):
    return {file.name: file.read_bytes() for file in (house.path / "inbox").rglob("*.csv")}


@pytest.mark.parametrize("layout", [layout_a, layout_b])
def test_valued_here_the_fund_comes_to_the_printed_nav(house, layout):
    house.set(taxes=True)
    opened = take_on(house, layout())
    house.run(DAY)
    assert navs(house) == {letter: (*CLASSES[letter], NAVS[letter]) for letter in "AC"}
    held = house.one("positions", security="00011.HK")
    assert (D(held["price"]), D(held["cost"]), held["method"]) == (D("402.60"), 1290000, "close")
    assert house.one("positions", security="019001.SH")["interest"] == "8219.18"
    assert notes(opened) == {
        ("25示例国债", "to complete"): "1013419.18",
        ("应付外包服务费", "carried"): "-150.00",
        ("上交所清算款", "assumed"): "-52000.00",
        ("收益互换", "carried"): "12345.67",
    }


def relabelled(old, new):
    return [[str(cell).replace(old, new) for cell in row] for row in layout_a()]


@pytest.mark.parametrize("label", ["累计单位净值", "基金份额累计净值"])
def test_the_cumulative_nav_is_carried_on(house, label):
    take_on(house, relabelled("累计单位净值", label))
    house.run(DAY)
    assert D(house.one("nav", share_class="C")["cumulative_nav"]) == NAVS["C"] + D("0.05")


def test_the_same_table_in_the_inbox_agrees_line_by_line_and_another_names_the_line(house):
    house.amend(FUND, table={"names": ["示例成长混合"]})
    take_on(house, layout_a())
    house.put(DAY, {"估值表.csv": as_csv(layout_b())})
    house.run(DAY)
    assert house.show("breaks") == []

    dearer = [(*STOCKS[0][:-1], D("10.35")), *STOCKS[1:]]
    house.put(DAY, {"估值表.csv": as_csv(layout_a(stocks=dearer))})
    house.run(DAY, status=1)
    line = house.one("breaks", line="600001.SH")
    assert (D(line["manager"]), D(line["custodian"])) == (120000 * D("10.25"), 120000 * D("10.35"))
    assert "price 10.25 against 10.35" in line["detail"]


def test_opening_twice_writes_the_same_files(house):
    take_on(house, layout_a())
    first = inbox(house)
    take_on(house, layout_a())
    assert inbox(house) == first


def test_what_the_home_already_knows_is_not_contradicted(house):
    house.put(
        DAY,
        securities="security,name,type,issuer\n600001.SH,示例银行股份,stock,示例银行集团",
        prices=f"security,date,close\n600001.SH,{DAY},10.30",
    )
    opened = take_on(house, layout_a())
    take_on(house, layout_b(), fund="ruiyun-6m")
    house.run(DAY)
    assert navs(house) == navs(house, "ruiyun-6m") == {letter: (*CLASSES[letter], NAVS[letter]) for letter in "AC"}
    assert notes(opened)["示例银行", "assumed"] == "1230000.00"


def test_a_hong_kong_stock_with_no_rate_is_carried_until_the_rate_is_given(house):
    table = layout_a(stocks=STOCKS[:4])
    assert ("示例控股", "carried") in notes(take_on(house, table))
    assert ("示例控股", "carried") not in notes(take_on(house, table, "--hkd-rate", "0.91234"))
    house.run(DAY)
    assert D(house.one("positions", security="00011.HK")["price"]) == D("402.60")


def test_suspended_and_locked_up_shares_give_the_market_no_price(house):
    locked = ("05", "上交所非公开发行", "600001", "SH", "示例银行", 50000, D("400000.00"), D("9.4321"))
    table = edited(layout_a(stocks=[*STOCKS, locked]), "11020101600002", status="【停牌】")
    listed = notes(take_on(house, table))
    house.run(DAY)
    assert b"600002" not in inbox(house)[f"prices-{FUND}.csv"]
    assert D(house.one("positions", security="600002.SH")["market_value"]) == 35000 * D("19.87")
    assert D(house.one("positions", security="600001L1.SH")["market_value"]) == 50000 * D("9.4321")
    assert {("示例电力", "carried"), ("示例银行", "to complete")} <= listed.keys()


@pytest.mark.parametrize(
    ("table", "fund", "says"),
    [
        (layout_a(), "quant-hybrid", "it has a class C, and quant-hybrid has only A"),
        (layout_a(date="20250614"), FUND, "not a valuation day. Open from that of 2025-06-13"),
        (edited(layout_a(), "11020101600001", quantity=12000), FUND, "field 数量"),
        ([[*row[:3], *row[4:7]] for row in layout_a()], FUND, "gives no holding's cost"),
        ([["security", "date", "close"]], FUND, "is not a valuation table"),
    ],
)
def test_a_table_that_cannot_open_the_fund_writes_nothing(house, table, fund, says):
    assert says in take_on(house, table, fund=fund, status=2).stderr
    assert inbox(house) == {}


def test_a_fund_is_opened_only_once(house):
    take_on(house, layout_a())
    assert "already has an opening" in take_on(house, layout_a(date="20250612"), status=2).stderr
    house.run(DAY)
    assert f"has been live since {DAY}" in take_on(house, layout_a(date="20250612"), status=2).stderr


def test_a_name_like_a_formula_stays_text_in_the_files(house):
    take_on(house, edited(layout_a(), "11020101600001", name="=1+1"))
    assert b",'=1+1," in inbox(house)[f"securities-{FUND}.csv"]


def test_our_own_table_opens_the_same_books(house, tmp_path):
    days = story.DAYS[:5]
    build(house.path, days)
    house.run(days[0], days[-1])
    twin = House(tmp_path / "twin")
    tables = {fund: max(house.path.glob(f"out/*/{fund}/估值表*.xlsx")) for fund in house.home.funds}
    # Amortised cost needs the bonds' terms, and the shadow price the valuer's prices. No table has either.
    given = (f"inbox/{days[0]}/securities.csv", f"inbox/{days[-1]}/prices.csv")
    twin.put(days[-1], {path.rpartition("/")[2]: (house.path / path).read_bytes() for path in given})
    for fund, table in tables.items():
        twin.fundops("open", fund, table)
    twin.run(min(table.parts[-3] for table in tables.values()), days[-1])
    for fund, table in tables.items():
        where = {"fund": fund, "date": table.parts[-3]}
        for view, columns in (
            ("nav", ("class", "shares", "net_assets", "nav", "cumulative_nav")),
            ("positions", ("security", "quantity", "cost", "market_value", "interest")),
        ):
            ours, theirs = (
                [[row[columns[0]], *(D(row[name]) for name in columns[1:])] for row in home.show(view, **where)]
                for home in (house, twin)
            )
            assert ours and ours == theirs, (fund, view)


def test_real_tables_open_at_their_printed_nav(tmp_path, shared):
    tables = sorted((shared / "samples" / "valuation-table").glob("*.xls*"))
    house = House(tmp_path / "home", taxes=True)
    for number, table in enumerate(tables):
        (house.path / "funds" / f"f{number}.yaml").write_text(
            f"name: F{number}\nmanager: M\ncustodian: C\n"
            f"fees: {{management: [{{rate: 0.01}}], custody: [{{rate: 0.002}}]}}\n"
            f"classes: {{A: {{code: '91{number}001'}}, B: {{code: '91{number}002'}}, C: {{code: '91{number}003'}}}}\n"
        )
        house.fundops("open", f"f{number}", table)
    house.run("2025-03-27")
    assert len(tables) > 1
    for number, table in enumerate(tables):
        printed = house.fundops("inspect", table, "--feed", "statement", "--format", "csv").stdout
        assert {letter: row for letter, row in navs(house, f"f{number}", "2025-03-27").items() if row[0]} == {
            row["class"]: (D(row["shares"]), D(row["net_assets"]), D(row["nav"]))
            for row in csv.DictReader(io.StringIO(printed))
        }
