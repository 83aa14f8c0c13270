import datetime as dt
from decimal import Decimal as D
from statistics import stdev

import pytest
from msgspec.structs import replace

from fundops.calendar import load_calendar
from fundops.engine.period_books import period_books
from fundops.engine.run import Run
from fundops.errors import FundopsError
from fundops.model.close import ClassNav
from fundops.model.decisions.reports import SignOff
from fundops.reports.deadlines import periods
from fundops.reports.periodic import assemble, performance, reconciliation
from fundops.services.decide import record
from tests.reports.scenes import FUND, NO_FEES, cash_fund, equity_fund, filed, page_rows, prices, sheet_rows
from tests.support import House

END = "2025-06-30"


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    house = equity_fund(House(tmp_path_factory.mktemp("home")))
    house.fundops("reports", "2025-07-01")
    return house


@pytest.fixture
def books(closed):
    end = dt.date.fromisoformat(END)
    with closed.store() as store:
        return period_books(Run(closed.home, store, end), FUND, next(periods(closed.home.terms(FUND), end, end)))[0]


def decide(house, kind, *words, report="quarterly", **options):
    return house.decide(kind, FUND, END, "--report", report, *words, **options)


def test_the_monthly_statements(closed):
    path = filed(closed, "monthly", ".xlsx")

    def values(sheet, *labels):
        rows = sheet_rows(path, sheet)
        return [[cell.value for cell in rows[label] if cell.value is not None] for label in labels]

    assert values("资产负债表", "股票投资", "应收清算款", "资产总计", "实收基金", "未分配利润") == [
        [8_800_000, 10_000_000],
        [2_200_000, 0],
        [14_250_000, 12_000_000],
        [11_000_000, 10_000_000],
        [3_250_000, 2_000_000],
    ]
    assert values("利润表", "2. 投资收益", "3. 公允价值变动损益") == [[200_000, 200_000], [800_000, 800_000]]
    assert values("净资产变动表", "（一）综合收益总额", "其中：基金申购款") == [
        [0, 1_000_000, 1_000_000],
        [1_000_000, 250_000, 1_250_000],
    ]
    assert sheet_rows(path, "利润表")["2. 投资收益"][0].number_format == "#,##0.00"


def test_the_interim_reports_tables(closed):
    path = filed(closed, "interim", ".html")
    rows = page_rows(path)
    expected = {
        "本期已实现收益（元）": ["200,000.00"],
        "本期利润（元）": ["1,000,000.00"],
        "加权平均基金份额本期利润（元）": ["0.1000"],  # both days began with 10,000,000 units
        "本期加权平均净值利润率": ["8.16%"],  # of (12,000,000 + 12,500,000) ÷ 2
        # 2,000,000 at the opening, 200,000 earned, and the subscription's 250,000 less its unrealised 50,000
        "期末可供分配利润（元）": ["2,400,000.00"],
        "权益投资（股票）": ["8,800,000.00", "61.75%"],
        "J　金融业": ["8,800,000.00", "61.75%"],
        "1": ["600000.SH", "合成银行", "800,000", "8,800,000.00", "61.75%"],
        "报告期期间基金总申购份额": ["1,000,000.00"],
    }
    assert {label: rows[label] for label in expected} == expected
    fund = [1.25 / 1.2 - 1, 1.2955 / 1.25 - 1]
    benchmark = [0.75 * 0.01 + 0.25 * 0.015 / 365, 0.75 * 0.02 + 0.25 * 0.015 * 3 / 365]
    figures = [figure for daily in (fund, benchmark) for figure in ((1 + daily[0]) * (1 + daily[1]) - 1, stdev(daily))]
    assert rows["自2025-06-26建账以来"][:5] == [*(f"{figure:.2%}" for figure in figures), "5.69%"]
    assert "过去三个月" not in rows  # the books do not reach so far back
    assert "【待基金托管人撰写】" in path.read_text(encoding="utf-8")


def test_returns_count_a_distribution_and_cover_only_whole_spans():
    calendar = load_calendar()
    dates = calendar.valuation_days(dt.date(2024, 3, 29), dt.date(2024, 6, 30))  # from the last before the quarter
    navs = {date: ClassNav("A", D(1), D(1), D("1.1") if date.month < 5 else D("1.045"), D("1.1")) for date in dates}
    navs[dates[-1]] = ClassNav("A", D(1), D(1), D("1.1495"), D("1.2045"))
    rows = performance.table("A", navs, dict.fromkeys(dates), dates[-1], calendar, money=False).rows
    assert [(row[0], row[1].points, row[3]) for row in rows] == [
        ("过去三个月", 10, None),
        ("自2024-03-29建账以来", 10, None),
    ]


def test_a_difference_between_the_books_is_shown_and_noted(books):
    custodian_close = books.custodian_closes[-1]
    books.custodian_closes = [
        *books.custodian_closes[:-1],
        replace(custodian_close, lines=custodian_close.lines | {"bank": D("1999990.00")}),
    ]
    balances, _ = reconciliation.two_books(books)
    assert [row for row in balances.rows if row[3]] == [["银行存款-活期存款", 2_000_000, 1_999_990, 10, "不符"]]
    assert books.gaps == ["the two books differ in 1 line"]


def test_statements_that_do_not_tie_are_refused(books):
    books.closes[1].journal.pop()
    with pytest.raises(FundopsError, match="do not tie"):
        assemble.report(books)


def test_from_due_to_published_and_restated(any_house):
    house = equity_fund(any_house)

    def state():
        row = house.one("deadlines", report="quarterly")
        return row["status"], row["edition"], row["note"]

    assert state() == ("due", "", "")
    assert "has not been prepared" in decide(house, "sign-off", status=2).stderr
    assert "not on the calendar" in decide(house, "sign-off", report="annual", status=2).stderr
    house.fundops("reports", "2025-07-01")
    assert house.one("deadlines", report="quarterly")["review_by"] == "2025-07-08"
    assert "has not been reviewed" in decide(house, "publish", status=2).stderr
    decide(house, "sign-off", by="custodian")
    assert state() == ("reviewed", "1", "")
    decide(house, "publish")
    decide(house, "publish", report="holder-register")
    decide(house, "publish", "--without-review", report="interim")
    late = {row["report"]: row["status"] for row in house.show("deadlines", "--date", "2025-07-30")}
    assert late == {"monthly": "overdue"} | dict.fromkeys(["quarterly", "interim", "holder-register"], "published")

    house.put(END, prices=prices(END, "10.90", "1030.2"))
    house.fundops("correct", END, "--reason", "wrong close", "--dry-run")
    assert state() == ("published", "1", "")
    house.fundops("correct", END, "--reason", "wrong close")
    assert state() == ("prepared", "2", "restates edition 1")
    sent, restated = (row for row in house.show("documents", kind="quarterly") if row["path"].endswith(".html"))
    profits = [page_rows(house.path / "out" / row["path"])["本期利润（元）"] for row in (sent, restated)]
    assert (sent["status"], profits) == ("superseded", [["1,000,000.00"], ["920,000.00"]])
    seen = SignOff(fund=FUND, date=dt.date.fromisoformat(END), report="quarterly", edition=1, by="Wang", reason="read")
    with house.store() as store, pytest.raises(FundopsError, match="now at edition 2"):
        record(house.home, store, seen)


def test_a_report_is_not_signed_off_while_its_days_are_being_corrected(house):
    equity_fund(house).fundops("reports", "2025-07-01")
    house.put("2025-06-27", prices=prices("2025-06-27", "10.40", 1010))
    house.run("2025-06-27")
    assert "being corrected" in decide(house, "sign-off", status=2).stderr
    assert "being corrected" in house.fundops("reports", "2025-07-01").stderr


def test_late_benchmark_levels_are_taken_in_when_asked(house):
    equity_fund(house).put("2025-06-27", prices=prices("2025-06-27", "10.50"))
    house.run("2025-06-27", END)
    house.fundops("reports", "2025-07-01")
    assert "unknown on 2 days from 2025-06-27" in house.one("deadlines", report="quarterly")["note"]
    assert page_rows(filed(house, "quarterly", ".html"))["自2025-06-26建账以来"][2:] == ["—"] * 4
    house.put("2025-07-01", prices=prices("2025-07-01", 11) + "\n000300.SH,2025-06-27,1010")
    house.run("2025-07-01")
    house.fundops("reports", "2025-07-02", "--again")
    assert house.one("deadlines", report="quarterly")["note"] == ""
    assert page_rows(filed(house, "quarterly", ".html"))["自2025-06-26建账以来"][2] == "2.27%"


def test_a_month_that_ends_on_a_weekend_and_a_fund_that_cannot_be_read(house):
    cash_fund(house, FUND, "2025-05-29")
    house.run("2025-05-29", "2025-05-30")
    assert "0 prepared" in house.fundops("reports", "2025-05-30").stderr
    (house.path / "funds/ruiyun-6m.yaml").write_text("name: [")
    assert "ruiyun-6m" in house.fundops("reports", "2025-06-01", status=1).stderr
    assert house.one("deadlines")["status"] == "prepared"
    assert page_rows(filed(house, "monthly", ".html"))["数据截至"] == ["2025-05-30"]


def test_a_fund_of_funds_waits_for_its_last_day_and_reports_its_targets(house):
    fund = "yuanxin-fof"
    house.amend(fund, fees=NO_FEES)
    house.put(
        "2025-06-27",
        securities="""
            security,name,type,fund_type,listing,manager,custodian,management_rate,custody_rate
            000001.OF,合成债基,fund,bond,otc,永赢,合成银行,0.00365,0.00073
            000002.OF,合成股基,fund,equity,otc,合成基金,合成银行,0.0146,""",
        prices="security,date,nav\n000001.OF,2025-06-27,1\n000002.OF,2025-06-27,1",
        opening=f"""
            fund,item,id,quantity,amount
            {fund},position,000001.OF,3000000,3000000
            {fund},position,000002.OF,1000000,1000000
            {fund},class,A,4000000,4000000""",
    )
    house.put(
        END,
        prices=f"security,date,nav\n000001.OF,{END},1\n000002.OF,{END},1",
        trades=f"trade_id,fund,date,security,side,quantity,price,fees\nT1,{fund},{END},000002.OF,sell,1000,1,5",
    )
    house.run("2025-06-27", "2025-07-01")
    assert f"{END} is not published yet" in house.fundops("reports", "2025-07-01").stderr
    house.run("2025-07-02")
    house.fundops("reports", "2025-07-02")
    rows = page_rows(filed(house, "quarterly", ".html"))
    assert (rows["1"][1], rows["1"][-1], rows["2"][-1]) == ("合成债基", "是", "否")
    assert rows["赎回或卖出基金产生的费用"] == ["5.00", "0.00"]
    assert rows["持有基金产生的应支付管理费"] == ["210.00", "90.00"]  # three days of 30 and of 40
    assert rows["持有基金产生的应支付托管费"] == ["—", "18.00"]
    assert "custody_rate" in house.one("deadlines", report="quarterly")["note"]
