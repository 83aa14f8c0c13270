"""Every sheet, row and column is read, known to be harmless, or named in a finding."""

import datetime as dt
import io
from decimal import Decimal as D

import openpyxl
import pytest
import xlwt

from fundops.feeds.read import ignored
from tests.feeds.support import DAY, FUND, OTHER, SHANGHAI, bare, holds, reading, refusal, rows, xlsx

CASH = f"流水号,基金,日期,类型,金额\nc1,{FUND},{DAY},收入,1000.00\nc2,{OTHER},{DAY},支出,250.00\n"
TRADES = f"trade_id,fund,date,security,side,quantity,price\n1,{FUND},{DAY},600000.SH,buy,100,10\n"
DIVIDEND = f"证券代码,除权除息日,每股派息\n600000.SH,{DAY},0.30\n"
BONDS = "security,name,type\n019001.SH,合成,government_bond\n"


def with_column(text, heading, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (heading, *cells), strict=True))


def held(data, name="file"):
    return [(finding.rule, finding.fund or finding.subject) for finding in holds(reading(data, name))]


@pytest.mark.parametrize(
    ("text", "heading", "cells", "who"),
    [
        (CASH, "币种", ("港币", "人民币"), FUND),
        (CASH, "单位", ("元", "万元"), OTHER),
        (CASH, "手续费", ("0", "5.00"), OTHER),
        (CASH, "状态", ("已完成", "已作废"), OTHER),
        (TRADES, "状态", ("已撤",), FUND),
        (TRADES, "是否撤单", ("是",), FUND),
        (TRADES, "币种", ("HKD",), FUND),
        (TRADES, "税费", ("3",), FUND),
        (TRADES, "发生金额", ("-1003",), FUND),
        (TRADES, "交割日", ("2025-06-16",), FUND),
        (TRADES, "甲", ("3.50",), FUND),
        (DIVIDEND, "特别股息", ("0.20",), "600000.SH"),
        (DIVIDEND, "转增比例", ("0.5",), "600000.SH"),
        (DIVIDEND, "方案进度", ("董事会预案",), "600000.SH"),
        (BONDS, "发行利率", ("2.5",), "019001.SH"),
    ],
)
def test_a_column_that_may_change_a_nav_holds_only_those_whose_rows_it_touches(text, heading, cells, who):
    assert held(with_column(text, heading, *cells)) == [("unread-column", who)]


@pytest.mark.parametrize(
    ("text", "heading", "cell"),
    [
        *(
            (TRADES, *column)
            for column in [
                ("证券名称", "万科"),
                ("备注", "补偿款12.5万元"),
                ("成交金额", "1000.00"),
                ("成交额(万元)", "0.10"),
                ("序号", "1"),
                ("状态", "已成"),
                ("币种", "人民币"),
                ("单位", "股"),
                ("税费", "0.00"),
                ("佣金费率", "0.0002"),
                ("资金余额", "5.50"),
            ]
        ),
        *(
            (DIVIDEND, *column)
            for column in [
                ("每股派息(税后)", "0.27"),
                ("股权登记日", "2025-06-11"),
                ("股息率", "2.1%"),
                ("方案进度", "实施"),
                ("总股本", "1000"),
            ]
        ),
    ],
)
def test_a_harmless_column_holds_nobody(text, heading, cell):
    assert rows(with_column(text, heading, cell)) == rows(text)


def test_an_unknown_column_is_named_in_a_warning_and_in_the_account():
    result = reading("日终成交\n" + with_column(with_column(TRADES, "策略", "甲"), "备注", "乙") + "共 1 条\n")
    assert [(finding.severity, finding.rule) for finding in result.findings] == [("warning", "unknown-column")]
    assert [str(line) for line in result.account] == [
        "file: 1 rows, read from the columns trade_id, fund, date, security, side, quantity, price",
        "columns that the books do not need: 备注",
        "columns that are not read, and are named in a finding: 策略",
        "totals, which agree: row 4",
        "titles and notes: row 1",
    ]


@pytest.mark.parametrize("heading", ["票面利率%", "票面利率[%]", "票面利率（%）", "票面利率/%"])
def test_a_heading_in_percent_is_read(heading):
    assert rows(with_column(BONDS, heading, "2.5"))[0].coupon_rate == D("0.025")


def test_a_total_of_fees_that_has_the_commission_does_not_owe_it_again():
    (trade,) = rows(with_column(TRADES, "费用合计,佣金,印花税", "6.00,5.00,1.00"))
    assert (trade.fees, trade.commission) == (6, None)


@pytest.mark.parametrize(
    "total", ["合计,,,,1250.00", "合计,,,,750", "合计：1,250.00元", "共 2 条", "合计,1250.00", "记录数：2"]
)
def test_a_total_must_agree_with_the_rows(total):
    total = f'"{total}"' if "：" in total else total
    assert rows(CASH + total) == rows(CASH)
    assert held(CASH.rpartition("c2")[0] + total) == [("wrong-total", "")]


@pytest.mark.parametrize(
    "text",
    [
        "单位：,万元\n" + CASH,
        CASH + "金额以千元计\n",
        CASH + "注：金额单位为万元，数据仅供参考\n",
        "Cash (RMB'000)\n" + CASH,
    ],
)
def test_a_multiple_in_a_title_or_a_note_refuses_the_table(text):
    assert refusal(text).rule == "other-unit"


def test_so_does_one_in_the_name_of_the_file_or_the_sheet():
    assert refusal(CASH, "资金(万元).csv").rule == "other-unit"
    assert refusal(xlsx(**{"资金 万元": [line.split(",") for line in CASH.split()]})).rule == "other-unit"


@pytest.mark.parametrize("note", ["注：其中补偿款12.5万元", "申万股票指数基金", "注：成交额单位为万元"])
def test_other_words_with_a_multiple_in_them_do_not(note):
    assert rows(with_column(TRADES, "成交额", "0.1") + note) == rows(TRADES)


def test_a_layout_may_declare_the_multiple_and_the_columns_to_ignore():
    layout = "feed: cash\ncolumns: {ref: 流水号, fund: 基金, date: 日期, type: 类型, amount: 金额}\n"
    layout += "scale: {amount: 10000}\nignore: [手续费]\n"
    text = "单位：万元\n" + with_column(CASH, "手续费", "1", "2")
    assert [row.amount for row in rows(text, layouts={"a.yaml": layout.encode()})] == [10_000_000, 2_500_000]


@pytest.mark.parametrize("separator", ["，", "；", "\t", " "])
def test_a_last_row_typed_with_another_separator_is_booked(separator):
    assert rows(CASH + separator.join(["c3", FUND, str(DAY), "收入", "30.00"]))[-1].amount == 30


def test_a_table_above_holds_its_own_funds():
    assert held(CASH + "\n" + TRADES) == [("stray-row", FUND), ("stray-row", OTHER)]


def test_a_title_of_labels_and_values_is_no_row():
    assert rows(f"基金,990201,日期,{DAY}\n产品代码：990201,日期：{DAY},币种：人民币,第 1 页\n" + CASH) == rows(CASH)


def test_a_hidden_sheet_is_no_input_and_an_unknown_one_counts_as_a_file():
    book = openpyxl.load_workbook(
        io.BytesIO(
            xlsx(今日=[line.split(",") for line in TRADES.split()], 昨日=[line.split(",") for line in CASH.split()])
        )
    )
    book["昨日"].sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    assert rows(saved.getvalue()) == rows(TRADES)
    assert str(reading(saved.getvalue()).account[-1]) == "hidden sheets, which are no input: 昨日"
    unknown = [["股票", "登记日", "派现"], ["甲", DAY, 3]]
    assert held(xlsx(今日=[line.split(",") for line in TRADES.split()], Sheet2=unknown)) == [("unknown-file", "")]


def test_a_cell_formatted_as_a_percentage_has_the_value_that_it_shows():
    book = xlwt.Workbook()
    sheet, hidden = book.add_sheet("甲"), book.add_sheet("乙")
    hidden.visibility = 1
    hidden.write(0, 0, "旧")
    for place, heading in enumerate(["security", "name", "type", "票面利率(%)"]):
        sheet.write(0, place, heading)
    for row, (rate, shown_as) in enumerate([(0.018, "0.0%"), (1.8, "General"), (1.8, '0.0"%"')], 1):
        for place, value in enumerate([f"01900{row}.SH", "合成", "government_bond", rate]):
            sheet.write(row, place, value, xlwt.easyxf(num_format_str=shown_as))
    book.save(saved := io.BytesIO())
    assert [row.coupon_rate for row in rows(saved.getvalue())] == [D("0.018")] * 3
    assert reading(saved.getvalue()).findings == []


@pytest.mark.parametrize(
    "name",
    [
        "cash.csv.bak",
        "cash.bak.csv",
        "cash.csv~",
        "~cash.xlsx",
        "bak/cash.csv",
        ".sync/a/cash.csv",
        "OK",
        "_SUCCESS",
        "trades.csv.chk",
        "done.txt",
    ],
)
def test_backups_hidden_folders_and_empty_flags_are_no_input(name):
    assert ignored(f"{DAY}/{name}", 0)


def test_what_only_resembles_those_is_input():
    assert not any(
        ignored(name, size) for name, size in [("ALLOT20250612", 0), ("trades", 0), ("OK", 9), ("bakery.csv", 9)]
    )


def test_a_half_uploaded_file_is_never_read_and_holds_until_the_whole_one_is_there():
    assert (bare(reading(CASH, "cash.csv.uploading")), held(CASH, "cash.csv.uploading")) == ([], [("cut-short", "")])
    assert ignored("cash.csv.uploading", 9, ["cash.csv"])


def test_a_document_that_is_named_like_a_feed_only_alerts():
    assert [finding.severity for finding in reading(b"%PDF-1.7", "分红公告.pdf").findings] == ["alert"]


@pytest.mark.parametrize("date", ["2025年6月10号", "2025年6月10日（周二）", "20250610150000", "2025年6月10日 15时30分"])
def test_dates_and_amounts_as_people_type_them(date):
    (row,) = rows(f"ref,fund,date,type,amount\nc1,{FUND},{date},收入,12，345.50元")
    assert (row.date, row.amount) == (dt.date(2025, 6, 10), D("12345.50"))


def test_a_price_list_may_have_b_shares_and_the_time_of_its_export():
    text = "导出时间：2025-06-13 09:00\n代码,名称,最新价,昨收,涨跌幅,最高\n"
    text += "900901,甲Ｂ,0.512,0.5,2,1\n200002,乙Ｂ,5.1,5,2,6\n"
    assert [(row.security, row.date) for row in rows(text)] == [("900901.SH", DAY), ("200002.SZ", DAY)]


@pytest.mark.parametrize(
    ("row", "is_held"),
    [
        ("754001,买入,100,10000,0,0", False),
        ("370001,新债申购,100,10000,1000000,0", False),
        ("764001,配债,0,10,0,0", False),
        ("754001,买入,100,10,1000,-1000", True),
    ],
)
def test_a_brokers_rows_for_an_application_hold_only_when_cash_moves(row, is_held):
    text = f"成交日期,股东代码,证券代码,操作,成交价格,成交数量,成交金额,发生金额\n{DAY},{SHANGHAI},{row}"
    assert (bare(reading(text)), held(text)) == ([], [("not-booked", FUND)] * is_held)


def test_an_id_that_a_spreadsheet_has_saved_without_its_zeros_is_the_same_id():
    line = f"{FUND},{DAY},收入,1000\n"
    assert [row.ref for row in rows(f"ref,fund,date,type,amount\n0007,{line}7,{line}70,{line}")] == ["0007", "70"]


@pytest.mark.parametrize("cell", ["张三", "O'Brien", "13800138000", "138-0013-8000", "zhang@example.com"])
def test_a_bad_cell_among_confirmations_is_never_quoted(cell):
    header = "serial,fund,class,trade_date,confirm_date,type,shares,amount"
    assert "'***' is not a date" in str(refusal(f"{header}\n1,{FUND},A,{cell},{DAY},subscribe,1,1"))


def test_a_line_that_is_too_long_is_called_that():
    assert (finding := refusal(CASH + "x" * 200_000)).says.key == "too-large.cell" and finding.row == 4


def test_inspect_guards_a_formula_among_tags(house):
    (file := house.path / "s.csv").write_text("security,name,type,tags\n600000.SH,=1+1,stock,=4+4\n")
    printed = house.fundops("inspect", file, "--format", "csv").stdout
    assert ",'=1+1," in printed and ",'=4+4" in printed
