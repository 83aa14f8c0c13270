import datetime as dt
import re
from typing import Literal, get_args, get_origin

import pytest

from fundops.feeds.merge import merge
from fundops.feeds.tables.columns import columns
from fundops.model.rows import feeds
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import CorporateAction, Price
from tests.feeds.support import DAY, FUND, OTHER, TRADES, D, bare, holds, reading, refusal, rows, xls, xlsx

WANTED = [
    Trade(
        trade_id="T1",
        fund=FUND,
        date=DAY,
        security="000001.SZ",
        side="buy",
        quantity=D(155200),
        price=D("6.18"),
        fees=D("1239.78"),
    ),
    Trade(
        trade_id="T2",
        fund=OTHER,
        date=DAY,
        security="600000.SH",
        side="sell",
        quantity=D(2000),
        price=D("10.5"),
        fees=D("0.3"),
    ),
]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in TRADES)
CHINESE = CLEAN.replace(
    CLEAN.split("\n")[0], "成交编号,基金,成交日期,证券代码,买卖方向,成交数量,成交价格(元),费用"
).replace("buy", "买入")
HTML = "<html><table>" + "".join(f"<tr><td>{'</td><td>'.join(map(str, row))}</td></tr>" for row in TRADES) + "</table>"
SAVED = {
    "BOM": CHINESE.encode("utf-8-sig"),
    "GB18030": CHINESE.encode("gb18030"),
    "UTF-16": CHINESE.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "no last line end": CLEAN.strip().encode(),
    "semicolons and decimal commas": re.sub(r"\.(?=\d)", ",", CLEAN.replace(",", ";")).replace("1239", "1.239"),
    "bars with spaces": CLEAN.replace(",", " | "),
    "full-width commas": CLEAN.replace(",", "，"),
    "full-width figures": CLEAN.replace("6.18", "６．１８").replace("000001.SZ", "０００００１．ＳＺ"),
    "headers in capitals": CLEAN.replace("trade_id", "Trade ID").replace("price", "PRICE"),
    "title, units and total": "成交明细\n\n"
    + CLEAN.replace("\n", "\n,,,,,股,元,元\n", 1)
    + "合计,,,,,157200,,1240.08\n制表:某某\n",
    "counts and signatures": CLEAN + "本页合计,,,,,157200,,\n共2笔,,,,,157200,,\n经办人：某某,,,审核人：某某,,,,\n",
    "a database's output": CLEAN.replace("\n", "\n" + ",".join(["-----"] * 8) + "\n", 1) + "\n(2 rows affected)\n",
    "a header in each language": CHINESE.split("\n")[0] + "\n" + CLEAN,
    "remarks first": "".join(
        f"{remark},{line}\n" for remark, line in zip(("备注", "注：补记", "汇总"), CLEAN.splitlines(), strict=True)
    )
    + "合计,,,,,,157200,,1240.08\n",
    "fees as a total": CHINESE.replace("费用", "费用合计"),
    "thousands commas": CLEAN.replace("155200", '"155,200"').replace("1239.78", '"1,239.78"'),
    "formulas that guard zeros": CLEAN.replace("000001.SZ", '="000001.SZ"'),
    "lost zeros": CLEAN.replace("000001.SZ", "1.SZ"),
    "a vendor's codes": CLEAN.replace("000001.SZ", "sz.000001").replace("600000.SH", "600000.XSHG"),
    "a column of markets": CLEAN.replace("security", "security,market")
    .replace("000001.SZ", "1,深圳")
    .replace(".SH", ",上海"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "a class's code for the fund": CLEAN.replace(FUND, "990201"),
    "xlsx": xlsx(Sheet=TRADES),
    "xlsx with notes": xlsx(说明=[["本表由系统导出"]], Sheet=TRADES),
    "xls": xls(TRADES),
    "HTML": HTML,
} | {
    f"date as {spelling}": CLEAN.replace("2025-06-12", spelling)
    for spelling in (
        "20250612",
        "2025/6/12",
        "2025.06.12",
        "2025年6月12日",
        "2025-06-12 00:00:00",
        "12-Jun-2025",
        "2025年6月12日 星期四",
        "45820",
    )
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_as_people_save_it_gives_the_rows_of_a_clean_one(how):
    assert rows(SAVED[how], "export.xls") == WANTED


def _example(column):
    if get_origin(column.type) is Literal:
        return get_args(column.type)[0], get_args(column.type)[0]
    by_name = dict.fromkeys(("security", "underlying", "into", "index"), "600000.SH") | {
        "currency": "HKD",
        "item": "bank",
        "fund": FUND,
    }
    by_type = {D: ("1.5", D("1.5")), int: ("2", 2), bool: ("yes", True), dt.date: (str(DAY), DAY)}
    if get_origin(column.type) is tuple:
        return "a;b", ("a", "b")
    return by_type.get(column.type) or (by_name.get(column.name, "x" if column.name == "kind" else "X"),) * 2


@pytest.mark.parametrize("feed", feeds())
def test_every_feed_is_known_by_its_header_alone(feed):
    kind = feeds()[feed]
    feed_columns = [column for column in columns(kind)[::-1] if (feed, column.name) != ("trades", "amount")]
    header = ",".join(column.name for column in feed_columns) + ",remark\n"
    row = ",".join(_example(column)[0] for column in feed_columns) + ",ignored\n"
    assert rows(header + row) == [kind(**{column.field: _example(column)[1] for column in feed_columns})]
    assert [(frame.feed, frame.rows) for frame in reading(header).frames] == [(feed, [])]


@pytest.mark.parametrize(
    ("old", "new", "field", "says"),
    [
        ("000001.SZ", "", "security", "empty"),
        ("000001.SZ", "000001", "security", "names no market"),
        ("155200", "1.552E+5", "quantity", "scientific notation"),
        ("6.18", "#DIV/0!", "price", "not a number"),
        ("6.18", "inf", "price", "not a number"),
        ("T1,", "1.23457E+17,", "trade_id", "rounded"),
        ("buy", "hold", "side", "not one of buy, sell"),
        (f"{FUND},2025-06-12", f"{FUND},12/06/2025", "date", "which is the day"),
        (f"{FUND},2025-06-12", f"{FUND},2025-02-30", "date", "not a date"),
        ("155200", "155,200", "", "9 cells where the header has 8"),
    ],
)
def test_a_bad_row_is_located_and_holds_its_own_fund_alone(old, new, field, says):
    result = reading(CLEAN.replace(old, new), "trades.csv")
    (finding,) = result.findings
    assert (finding.severity, finding.fund, finding.row, finding.field) == ("hold", FUND, 2, field)
    assert says in finding.message
    assert bare(result) == WANTED[1:]


@pytest.mark.parametrize(
    ("text", "name", "says"),
    [
        (CLEAN.replace("trade_id,", "remark,"), "file", "no column trade_id"),
        (CLEAN.replace("fees", "fees(万元)"), "file", "would be ignored"),
        (CLEAN.replace("fees", "feees"), "file", "would be ignored"),
        (CLEAN.replace("fees", "price"), "file", "two columns have the heading price"),
        ("单位:万元\n" + CLEAN, "file", "万"),
        ("成交明细（万元）\n" + CLEAN, "file", "万"),
        (CLEAN + "注：金额单位：万元\n", "file", "万"),
        (CLEAN.replace("fees", "印花税"), "file", "'印花税' would be ignored"),
        ("security,date,open\n600000.SH,2025-06-12,10\n", "prices.csv", "no column close"),
        (CLEAN.replace("T1", '"T1'), "file", "quot"),
    ],
)
def test_a_header_that_could_be_misread_refuses_the_file(text, name, says):
    assert says in refusal(text, name).message


def test_a_fund_id_that_is_misspelt_holds_the_fund_and_another_fund_s_does_not():
    assert refusal(CLEAN.replace(FUND, "csi1000-enhaced")).fund == FUND
    assert [row.fund for row in rows(CLEAN.replace(FUND, "csi500-enhanced"))] == ["csi500-enhanced", OTHER]


def test_a_rate_may_be_a_percentage_by_its_cell_or_its_heading():
    bond = "security,name,type,{}\n019001.SH,示例国债,国债,{}\n"
    for heading, cell in (("coupon_rate", "0.025"), ("coupon_rate", "2.5%"), ("票面利率(%)", "2.5")):
        assert rows(bond.format(heading, cell))[0].coupon_rate == D("0.025")


def test_a_spreadsheet_s_binary_noise_is_dropped():
    (price,) = rows(xlsx(Sheet=[["security", "date", "nav"], ["000001.OF", DAY, 0.1 + 0.2]]))
    assert str(price.nav) == "0.3"


def test_a_workbook_s_error_or_uncalculated_formula_is_not_an_empty_cell():
    for cell in ("#N/A", "=1+1"):
        assert refusal(xlsx(Sheet=[*TRADES[:2], [*TRADES[2][:-1], cell]])).field == "fees"


def test_one_code_in_two_markets_is_two_securities():
    prices = rows("security,date,close\n000001.SH,2025-06-12,3402.66\n000001.SZ,2025-06-12,11.68")
    assert {row.security: row.close for row in prices} == {"000001.SH": D("3402.66"), "000001.SZ": D("11.68")}


def test_a_suspended_stock_s_ordinary_looking_row_is_marked():
    prices = rows("security,date,close,volume\n600000.SH,2025-06-12,10.05,0\n600001.SH,2025-06-12,7.77,100")
    assert [row.suspended for row in prices] == [True, False]


def test_a_zero_price_is_replaced_by_a_real_one_and_two_real_ones_contradict():
    zero, real, other = (Price(security="600000.SH", date=DAY, close=D(close)) for close in ("0", "10.05", "10.06"))
    assert merge([zero, real]) == ([real], [])
    (finding,) = merge([real, other])[1]
    assert (finding.severity, finding.subject, finding.field) == ("hold", "600000.SH", "close")


def test_one_dividend_sent_three_times_counts_once():
    text = "security,ex_date,cash_per_share\n" + "600000.SH,2025-06-12,0.41\n" * 2 + "600000.SH,20250612,0.410\n"
    assert rows(text) == [CorporateAction(security="600000.SH", ex_date=DAY, cash_per_share=D("0.41"))]


def test_a_dividend_per_ten_shares_is_divided():
    (action,) = rows("证券代码,除权除息日,每10股派息(税前),每10股送股,每10股转增\n600000.SH,2025-06-12,4.1,1,3")
    assert (action.cash_per_share, action.bonus_per_share) == (D("0.41"), D("0.4"))
    plain = "security,ex_date,cash_per_share\n600000.SH,2025-06-12,{}"
    assert refusal(plain.format("10派4.1元")).field == "cash_per_share"
    assert "title" in refusal("分红方案(每10股)\n" + plain.format("4.1")).message


def test_a_trade_id_with_other_content_holds_and_a_repeat_counts_once():
    first = CLEAN.split("\n")[1]
    assert rows(CLEAN + first) == WANTED
    assert refusal(CLEAN + first.replace("1239.78", "")).field == "fees"


def test_a_file_still_being_written_is_refused():
    prices = "security,date,close\n600000.SH,2025-06-12,10.05\n600001.SH,2025-06-12,17.77\n600002.SH,2025-06-12,18.88\n"
    for data in (prices[:-3], prices[:-12], prices[:60] + "\0" * 40, ""):
        assert refusal(data.encode(), "prices.csv").rule == "cut-short"
    assert refusal(prices, "prices.csv.part").rule == "cut-short"


def test_a_file_that_nobody_knows_is_reported_and_holds_only_if_named_as_a_feed():
    for data in (b"%PDF-1.7\0\0", "issuer,colour,shape\nX,red,round"):
        assert [(f.rule, f.severity) for f in reading(data, "notes").findings] == [("unknown-file", "alert")]
    assert refusal("some,other\n1,2", "trades_0612.csv").feed == "trades"


def test_an_investor_s_name_or_id_number_is_not_quoted():
    header = "serial,fund,class,trade_date,confirm_date,type,shares,amount,姓名\n"
    lines = [
        f"1,{FUND},A,2025-06-11,2025-06-12,subscribe,{cell},100,王小明" for cell in ("王小明", "11010119900307123X")
    ]
    result = reading(header + "\n".join(lines))
    assert len(holds(result)) == 2
    assert "王小明" not in repr(result) and "1990" not in repr(result)


def test_a_file_that_is_wrong_throughout_gives_few_findings_and_holds_each_fund():
    lines = [f"T{n},{fund},2025-06-12,600000.SH,buy,many,1,0" for fund in (FUND, OTHER) for n in range(500)]
    findings = holds(reading("\n".join([CLEAN.split("\n")[0], *lines])))
    assert len(findings) == 42 and {finding.fund for finding in findings} == {FUND, OTHER}
    assert "480 more rows" in findings[20].message


def test_a_name_cut_in_the_middle_of_a_gbk_character_spoils_nothing_else():
    data = "security,name,type\n600000.SH,示例银行".encode("gbk")[:-1] + ",stock\n600001.SH,示例,stock\n".encode("gbk")
    assert [(row.name[:3], row.type) for row in rows(data)] == [("示例银", "stock"), ("示例", "stock")]


def test_a_close_that_says_suspended_is_no_price():
    assert rows("证券代码,日期,收盘价(不复权)\n600000.SH,2025-06-12,停牌") == [Price(security="600000.SH", date=DAY)]


SUBSCRIPTIONS = "trade_id,fund,date,security,side,quantity,price,fees,amount\n1,csi1000-enhanced,2025-06-12,990001.OF,"


@pytest.mark.parametrize(("figures", "amount"), [("buy,,,10,1000", 1000), ("buy,792,1.25,10,1000", None)])
def test_a_trade_may_give_an_amount_in_place_of_its_quantity_and_price(figures, amount):
    (trade,) = rows(f"{SUBSCRIPTIONS}{figures}\n")
    assert (trade.amount, trade.quantity * trade.price) == (amount, 990)


@pytest.mark.parametrize("figures", ["sell,,,10,1000", "buy,,,10,10", "buy,700,1.25,10,1000"])
def test_an_amount_that_is_no_subscription_or_contradicts_its_units_is_refused(figures):
    assert refusal(f"{SUBSCRIPTIONS}{figures}\n").field == "amount"
