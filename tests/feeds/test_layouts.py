import re
from pathlib import Path

import pytest

from fundops.model.rows.market import CorporateAction, Price
from tests.feeds.support import DAY, EVE, FUND, TDX, D, reading, refusal, rows

CLOSE = Price(security="600000.SH", date=DAY, close=D("10.05"))
WITH_EVE = Price(security="600000.SH", date=DAY, close=D("10.05"), pre_close=D("9.98"))
DIVIDEND = CorporateAction(security="600000.SH", ex_date=DAY, cash_per_share=D("0.41"), bonus_per_share=D("0.4"))
TUSHARE = ",ts_code,trade_date,high,low,close,pre_close,vol,amount\n0,600000.SH,20250612,10.08,9.95,10.05,9.98,20,20.04"
BAOSTOCK = "date,code,close,preclose,adjustflag,tradestatus\n2025-06-12,sh.600000,10.0500,9.9800,3,1"
AKSHARE = "日期,开盘,收盘,最高,最低,成交量,成交额,振幅\n2025-06-12,9.98,10.05,10.08,9.95,20,20040,1.3"
WIND = "代码,简称,日期,前收盘价(元),开盘价(元),最高价(元),最低价(元),收盘价(元),市盈率,\n"
WIND += "600000.SH,示例,2025-06-12,9.98,9.98,10.08,9.95,10.05,N/A,"


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("daily.csv", TUSHARE, WITH_EVE),
        ("k.csv", BAOSTOCK, WITH_EVE),
        ("wind.CSV", WIND, WITH_EVE),
        ("600000_20250612.csv", AKSHARE, CLOSE),
        ("spot.csv", "序号,代码,名称,最新价,涨跌幅,昨收\n1,600000,示例,10.05,0.7,9.98", WITH_EVE),
        ("export.txt", TDX, CLOSE),
        ("choice.csv", "证券代码,交易日期,收盘价\n600000.SH,2025/6/12,10.05\n\n数据来源：东方财富Choice数据", CLOSE),
        (
            "1.csv",
            "ts_code,nav_date,unit_nav,adj_nav\n1.OF,20250611,1.2,3",
            Price(security="000001.OF", date=EVE, nav=D("1.2")),
        ),
        (
            "000001.csv",
            "净值日期,单位净值,日增长率\n2025-06-11,1.2,0.1",
            Price(security="000001.OF", date=EVE, nav=D("1.2")),
        ),
        ("600000.csv", "送股,转增,派息,进度,除权除息日\n0,0,9,预案,--\n1,3,4.1,实施,2025-06-12", DIVIDEND),
    ],
)
def test_a_vendor_s_table_is_read(name, text, wanted):
    assert rows(text, name)[-1] == wanted


def test_tushare_s_dividend_counts_once_before_tax_and_only_when_it_is_carried_out():
    stages = ["预案,0.4,0.369,0.41,", "股东大会通过,0.4,0.369,0.41,", *["实施,0.4,0.369,0.41,20250612"] * 3]
    text = "\n".join(
        ["ts_code,div_proc,stk_div,cash_div,cash_div_tax,ex_date", *(f"600000.SH,{row}" for row in stages)]
    )
    assert rows(text) == [DIVIDEND]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("k.csv", BAOSTOCK.replace(",3,", ",2,")),
        ("export.txt", TDX.replace("不复权", "前复权")),
        ("wind.csv", WIND.replace(",收盘价(元)", ",收盘价(前复权)")),
        ("600000_qfq.csv", AKSHARE),
        ("600000.csv", AKSHARE.replace("20040", "21040")),  # the turnover is of the prices really paid
        ("wind.csv", WIND.replace("10.05", "10.0512")),
        ("prices.csv", "security,date,close,复权类型\n600000.SH,2025-06-12,10.05,后复权"),
    ],
)
def test_adjusted_prices_are_refused(name, text):
    assert refusal(text, name).rule == "adjusted-prices"


def test_baostock_s_suspended_day_is_marked():
    assert rows(BAOSTOCK.removesuffix("1") + "0")[0].suspended


def test_the_shanghai_index_is_not_taken_for_the_shenzhen_bank():
    index = (
        TDX.replace("600000 示例银行", "000001 上证指数").replace("9950.00", "4000.00").replace("20040.00", "8000.00")
    )
    assert rows(index, "SH#000001.txt")[0].security == "000001.SH"
    assert refusal(index, "000001.txt").severity == "hold"


def test_a_history_with_no_code_anywhere_is_refused():
    assert refusal(AKSHARE, "history.csv").rule == "no-security"


def test_the_manual_s_layout_reads_the_manual_s_file():
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    text, layout = re.search(r"## Your own layouts.*?```text\n(.*?)```.*?```yaml\n(.*?)```", manual, re.S).groups()
    (trade,) = rows(text, layouts={"desk.yaml": layout.encode()})
    assert (trade.fund, trade.security, trade.side, trade.quantity, trade.fees) == (
        FUND,
        "000001.SZ",
        "sell",
        2000,
        D("16.68"),
    )


@pytest.mark.parametrize(
    ("layout", "says"),
    [
        ("feed: price\ncolumns: {close: 价}", "no feed 'price'"),
        ("feed: prices\ncolumns: {closing: 价}", "no column 'closing'"),
        ("feed: fx\ncolumns: {rate: 价}", "put currency"),
        ("feed: prices\ncolumn: {close: 价}", "column"),
        ("feed: [", "layouts/own.yaml"),
    ],
)
def test_a_broken_layout_is_named_and_stops_only_files_that_nothing_else_reads(layout, says):
    layouts = {"own.yaml": layout.encode()}
    assert says in str(refusal("码,价\n600000.SH,10.05", layouts=layouts))
    assert reading(TUSHARE, layouts=layouts).findings == []
