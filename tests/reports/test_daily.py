import csv
import datetime as dt
from decimal import Decimal as D

import openpyxl
import pytest

from fundops.documents.csv import to_csv
from tests import two_funds
from tests.reports.scenes import (
    CONFIRMATIONS,
    FUND,
    NO_FEES,
    cash_fund,
    equity_fund,
    filed,
    page_rows,
    prices,
    sheet_rows,
)
from tests.support import House
from tests.two_funds import HYBRID

HOSTILE = "=cmd|'/c calc'!A1<script>alert(\"x\")</script>&_x0041_"


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    house = House(tmp_path_factory.mktemp("home"))
    house.amend(FUND, name=HOSTILE)
    equity_fund(house, HOSTILE).fundops("reports", "2025-07-01")
    return house


def nav_rows(house, day):
    with filed(house, "nav-file", date=day).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def records(house, day):
    """File 07's lines before its records, and its records."""
    lines = filed(house, "registrar-nav", "07.TXT", date=day).read_bytes().split(b"\r\n")
    assert lines[-2:] == [b"OFDCFEND", b""]
    start = 11 + int(lines[9])
    assert int(lines[start - 1]) == len(lines[start:-2])
    return lines[:start], lines[start:-2]


def test_the_valuation_table_has_numbers_with_formats(closed):
    rows = sheet_rows(filed(closed, "valuation-table", date="2025-06-30"), "估值表")
    stock = rows["1102.01.01.600000 SH"]
    assert [cell.value for cell in stock[3:11]] == [800_000, 10, 8_000_000, 56.1404, 11, 8_800_000, 61.7544, 800_000]
    assert stock[8].number_format == "#,##0.00"
    totals = [rows[label][8].value for label in ("1002", "1207", "3003", "资产类合计：", "基金资产净值：")]
    assert totals == [2_000_000, 1_250_000, 2_200_000, 14_250_000, 14_250_000]
    assert rows["基金单位净值：A类 990101"][0].value == 1.2955
    assert rows["净值日增长率(%)：A类 990101"][0].value == 3.64  # 1.2955 ÷ 1.25


def test_a_name_like_a_formula_or_a_script_stays_text(closed):
    out = closed.path / "out"
    for path in [filed(closed, "valuation-table", date="2025-06-30"), filed(closed, "quarterly", ".xlsx")]:
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
        assert [cell for cell in cells if cell.data_type == "f"] == []
        assert any(str(cell.value).replace("_x005F", "") == HOSTILE for cell in cells)
    pages = [*out.glob("*/净值公告*"), *out.glob(f"*/{FUND}/2025年*.html")]
    assert len(pages) == 6
    assert all(b"<script" not in page.read_bytes() and b"&lt;script" in page.read_bytes() for page in pages)
    assert nav_rows(closed, "2025-06-30")[0]["name"] == f"'{HOSTILE}"


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "＝1"])
def test_csv_disarms_formulas_and_leaves_numbers(text):
    (_, row) = csv.reader(to_csv("ab", [[text, D("-1.50")]]).decode("utf-8-sig").splitlines())
    assert row == [f"'{text}", "-1.50"]


def test_the_registrars_file_and_its_index(closed):
    head, (record,) = records(closed, "2025-06-30")
    assert [line.strip() for line in head[:7]] == [
        b"OFDCFDAT",
        b"22",
        b"FUNDOPS",
        b"TA",
        b"20250630",
        b"00000001",
        b"07",
    ]
    shares, nav, size = b"0000001100000000", b"0000000129550000", b"0000001425000000"
    assert record[200:].startswith(shares + b"9901010" + nav + b"202506300" + nav + b"000" + size + b"1560")
    index = closed.path / "out/2025-06-30/OFJ_FUNDOPS_TA_20250630.TXT"
    assert index.read_bytes().split()[-2:] == [b"OFD_FUNDOPS_TA_20250630_07.TXT", b"OFDCFEND"]


def test_running_again_files_nothing(closed):
    before = closed.show("documents")
    closed.run("2025-06-26", "2025-06-30")
    closed.fundops("reports", "2025-07-02", "--again")
    assert closed.show("documents") == before


def test_our_own_table_agrees_as_the_other_partys_statement(house):
    house.put(
        "2025-06-26",
        securities="security,name,type,multiplier,maturity\nIM2509.CFE,IM2509,index_future,200,2025-09-19",
        prices="security,date,settle\nIM2509.CFE,2025-06-26,6000",
        opening=f"""
            fund,item,id,quantity,amount
            {FUND},futures_account,,,1000000
            {FUND},position,IM2509.CFE,-2,
            {FUND},class,A,1000000,1000000""",
    )
    house.put("2025-06-27", prices="security,date,settle\nIM2509.CFE,2025-06-27,6010")
    house.run("2025-06-26", "2025-06-27")
    table = filed(house, "valuation-table", date="2025-06-27")
    future = sheet_rows(table, "估值表")["3102.02.01.IM2509 CFE"]
    assert [future[at].value for at in (3, 5, 8, 10)] == [2, -2 * 6000 * 200, -2 * 6010 * 200, -4000]
    house.put("2025-06-27", {table.name: table.read_bytes()})
    house.run("2025-06-27")
    assert "valuation table" in house.fundops("show", "files", "--format", "csv").stdout
    assert house.show("breaks") == []


def test_a_nav_that_does_not_fit_the_registrars_field_is_left_out_with_an_alert(house):
    house.amend(FUND, valuation={"nav_decimals": "6"}, reports={"registrar": {"version": "21"}})
    house.amend("ruiyun-6m", reports={"registrar": {"version": "21"}})
    cash_fund(house, "ruiyun-6m", "2025-06-26", "AC")
    house.put("2025-06-26", opening=f"fund,item,id,quantity,amount\n{FUND},bank,,,1000\n{FUND},class,A,3000,1000")
    house.run("2025-06-26")
    assert [record[56:70] for record in records(house, "2025-06-26")[1]] == [b"99030100010000", b"99030200010000"]
    assert "0.333333" in house.one("findings", rule="registrar-file", severity="alert")["message"]


def test_the_days_files_leave_out_a_held_fund_and_gain_it_when_it_is_published(house):
    cash_fund(house, FUND, "2025-06-26")
    opening = "fund,item,id,quantity,amount\nruiyun-6m,bank,,,{}\nruiyun-6m,class,A,100,100"
    house.put("2025-06-26", opening=opening.format(99))
    house.run("2025-06-26", status=1)
    assert [row["fund"] for row in nav_rows(house, "2025-06-26")] == [FUND]
    house.put("2025-06-26", opening=opening.format(100))
    house.run("2025-06-26", None, "--fund", "ruiyun-6m")
    assert [row["fund"] for row in nav_rows(house, "2025-06-26")] == [FUND, "ruiyun-6m"]
    assert page_rows(filed(house, "nav-announcement"))["990301"][1:] == ["2025-06-26", "1.0000", "1.0000"]


def test_a_money_funds_weekend(house):
    """1,000,000 at 3.6% earns 100.00 a day, which is 1.0000 on 10,000 shares, and 0.9999 on the next day's."""
    house.amend("yinhua-money", fees=NO_FEES, classes={"A": {"code": "990501"}})
    house.put(
        "2025-06-27",
        opening="""
            fund,item,id,quantity,amount,date,rate,maturity,counterparty
            yinhua-money,deposits,D1,,1000000,2025-06-27,0.036,2025-08-11,合成银行
            yinhua-money,class,A,1000100,1000100,,,,""",
    )
    house.run("2025-06-27", "2025-06-30")
    incomes = [(100 / D(shares) * 10000).quantize(D("0.0001")) for shares in (1000100, 1000200, 1000300)]
    row = page_rows(filed(house, "holiday-announcement", date="2025-06-30"))["990501"]
    assert (D(row[1]), D(row[3])) == (incomes[0] + incomes[1], incomes[2])
    assert [row["date"] for row in nav_rows(house, "2025-06-30")] == ["2025-06-28", "2025-06-29", "2025-06-30"]
    saturday = records(house, "2025-06-30")[1][0]
    assert (saturday[-35:-26], saturday[-17:]) == (b"000999900", b"0000000000010000" + b"0")

    house.fundops("reports", "2025-07-01")
    report = page_rows(filed(house, "quarterly", ".html"))
    left = (dt.date(2025, 8, 11) - dt.date(2025, 6, 30)).days
    assert report["报告期末投资组合平均剩余期限"] == [str(left)]
    assert report["报告期内投资组合平均剩余期限最高值"] == [str(left + 3)]
    assert report["30天（含）—60天"] == ["99.96%", "0.00%"]  # 1,000,000 of 1,000,400
    assert (report["本期利润（元）"], report["收益结转份额"]) == (["300.00"], ["300.00"])
    assert report["自2025-06-27建账以来"][0] == "0.0300%"


def test_a_private_placement_is_drafted_and_due_in_two_trading_days(house):
    fund = "csi1000-enhanced"
    house.amend(fund, fees=NO_FEES)
    cash_fund(house, fund, "2025-06-26")
    trades = "trade_id,fund,date,security,side,quantity,price\n"
    house.put(
        "2025-06-27",
        securities="security,name,type,lockup_end\n600000.SH,合成银行,stock,2025-12-27",
        prices=prices("2025-06-27", 10),
        trades=f"{trades}P1,{fund},2025-06-27,600000.SH,buy,10000,8",
    )
    house.run("2025-06-26", "2025-06-27")
    expected = ["合成银行", "10,000", "80,000.00", "7.84%", "100,000.00", "9.80%", "2025-12-27"]  # of 1,020,000
    assert page_rows(filed(house, "placement"))["600000.SH"] == expected
    assert house.one("deadlines", report="placement")["due"] == "2025-07-01"
    assert house.one("findings", rule="deadline-near")["subject"] == "placement 2025-06-27"

    house.put("2025-06-27", trades=trades)
    house.fundops("correct", "2025-06-27", "--reason", "another fund's trade")
    assert house.show("deadlines", report="placement") == []
    assert house.one("documents", kind="placement")["status"] == "superseded"


@pytest.mark.parametrize(
    ("close", "error", "kinds"),
    [
        ("10.49", "0.0801%", ["notice"]),  # 0.001 ÷ 1.249
        ("10.46", "0.3210%", ["filing", "notice"]),
        ("10.40", "0.8065%", ["announcement", "filing", "notice"]),
    ],
)
def test_the_notices_follow_the_severity(house, close, error, kinds):
    equity_fund(house).put("2025-06-27", prices=prices("2025-06-27", close, 1010))
    house.fundops("correct", "2025-06-27", "--reason", "<b>wrong</b> close")
    drafted = {row["kind"] for row in house.show("documents", date="2025-06-27") if row["kind"].startswith("error")}
    assert drafted == {f"error-{kind}" for kind in [*kinds, "compensation"]}
    notice, right = filed(house, "error-notice", date="2025-06-27"), (D(close) + 2) / 10
    assert page_rows(notice)["990101"][1:4] == ["1.2500", f"{right:.4f}", error]
    assert page_rows(notice)["S1"][-2:] == ["投资者", f"{1_000_000 * (D('1.25') - right):,.2f}"]
    assert "&lt;b&gt;wrong" in notice.read_text(encoding="utf-8")
    if "announcement" in kinds:
        assert "S1" not in page_rows(filed(house, "error-announcement"))
    tables = house.show("documents", kind="valuation-table", date="2025-06-27")
    assert [row["status"] for row in tables] == ["superseded", "current"]


def test_a_confirmation_that_comes_after_the_correction_joins_the_notice(house):
    equity_fund(house).put("2025-06-27", prices=prices("2025-06-27", "10.40", 1010))
    house.fundops("correct", "2025-06-27", "--reason", "wrong close")
    late = f"{CONFIRMATIONS}R2,{FUND},A,2025-06-27,2025-07-01,redeem,200000,250000"
    house.put("2025-07-01", prices=prices("2025-07-01", 11), confirmations=late)
    house.run("2025-07-01")
    assert page_rows(filed(house, "error-notice", date="2025-06-27"))["R2"][-2:] == ["基金财产", "2,000.00"]
    assert "R2" in filed(house, "error-compensation", date="2025-06-27").read_text(encoding="utf-8-sig")


def test_a_notice_lists_the_largest_amounts_owed_and_its_csv_has_them_all(house):
    orders = "".join(f"S{n},{HYBRID},A,2025-06-10,2025-06-11,subscribe,{100 * n},{100 * n}\n" for n in range(1, 301))
    two_funds.opened(house, "2025-06-10", "2025-06-11").put(
        "2025-06-11", confirmations=two_funds.CONFIRMATIONS + orders
    )
    house.run("2025-06-09", "2025-06-11")
    two_funds.quote(house, "2025-06-10", first="10.30")
    house.fundops("correct", "2025-06-10", "--reason", "a wrong close")
    folder = house.path / "out" / "2025-06-10" / HYBRID
    letter, listed = (next(folder.glob(f"*{name}*")).read_text("utf-8") for name in ("估值错误通报", "差错赔付明细"))
    assert ("S201<" in letter, "S200<" in letter, "共300笔" in letter, listed.count("申购")) == (True, False, True, 300)
