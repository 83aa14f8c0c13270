import datetime as dt

import pytest

from fundops.demo.real_formats import clearing, dbf
from fundops.feeds.merge import merge
from fundops.model.rows.cash import DepositoryHolding, FuturesStatement
from fundops.model.rows.fund import Trade
from tests.feeds.support import (
    BROKER,
    DAY,
    FUND,
    FUTURES,
    NEXT,
    ROWS,
    SHANGHAI,
    SHENZHEN,
    D,
    files,
    gh,
    hk_jsmx,
    jsmx,
    reading,
    refusal,
    rows,
    xlsx,
)  # fmt: skip

BOUGHT = Trade(
    trade_id="20250612-600000.SH-77", fund=FUND, date=DAY, security="600000.SH", side="buy", quantity=D(1000),
    price=D("10.01"), fees=D("1.20"), settle_date=NEXT, commission=D("2.00"),  # 10,010 x 0.02%
)  # fmt: skip
PLAIN = f"trade_id,fund,date,security,side,quantity,price\n{{}},{FUND},2025-06-12,600000.SH,buy,1000,10.01"


def together(**named):
    return merge([row for name, data in named.items() for frame in reading(data, name).frames for row in frame.rows])


def shenzhen(prefix="MX", **changes):
    record = {
        "YWLB": "JY00", "ZQDM": "149001", "ZQZH": SHENZHEN, "ZXBH": "0102000000000009", "CJSL": "-500", "QSSL": "-500",
        "JSSL": "0", "CJJG": "100.2", "QSJG": "101.45", "QSBJ": "50725.00", "JYJSF": "-0.05", "SFJE": "50724.95",
        "CJRQ": DAY, "JSRQ": NEXT, "JSBZ": "Y",
    } | changes  # fmt: skip
    return dbf.table(
        DAY, " ".join(f"{prefix}{name}:20" for name in record), [{prefix + k: v for k, v in record.items()}]
    )


def test_numbers_in_text_columns_are_read_and_the_commission_comes_from_the_terms():
    assert rows(jsmx({})) == [BOUGHT]


def test_another_holder_s_account_is_kept_unchanged_and_its_errors_hold_no_fund_of_ours():
    (trade,) = rows(jsmx({"ZQZH": "A123456789"}))
    assert (trade.fund, trade.commission) == ("A123456789", None)
    assert refusal(jsmx({"ZQZH": "A123456789", "SJSF": "-1"})).fund == "A123456789"


def test_a_deleted_record_does_not_count():
    data = jsmx({"CJBH": "76"}, {})
    start = int.from_bytes(data[8:10], "little")
    assert rows(data[:start] + b"*" + data[start + 1 :]) == [BOUGHT]


def test_a_clearing_file_saved_by_a_spreadsheet_has_lost_zeros_and_is_still_read():
    record = {
        "YWLX": 1, "CJBH": 77, "JYRQ": 20250612, "JSRQ": 20250613, "ZQZH": SHANGHAI, "ZQDM1": 600000, "ZQLB": "PT",
        "MMBZ": "B", "SL": 1000, "CJSL": 1000, "JG1": 10.01, "JG2": 10.01, "QSJE": -10010, "JSF": -1.2,
        "SJSF": -10011.2, "JGDM": 0,
    }  # fmt: skip
    assert rows(xlsx(Sheet=[list(record), list(record.values())])) == [BOUGHT]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"SJSF": "-10011.21"}, "SJSF"),
        ({"CJSL": "100"}, "QSJE"),
        ({"MMBZ": "S"}, "CJSL"),
        ({"ZQDM1": ""}, "ZQDM1"),
        ({"JG1": "十元"}, "JG1"),
        ({"JGDM": "0012"}, "JGDM"),
        ({"YWLX": "102"}, "YWLX"),
    ],
)
def test_a_record_that_contradicts_itself_or_cannot_be_booked_holds_its_fund(change, field):
    finding = refusal(jsmx({"CJBH": "76"}, change))
    assert (finding.fund, finding.row, finding.field) == (FUND, 2, field)


def test_a_dividend_s_negative_quantity_is_not_a_sale():
    assert (
        rows(jsmx({"YWLX": "351", "JYRQ": "", "SL": "-1000", "QSJE": "410", "JSF": "", "GHF": "", "SJSF": "410"})) == []
    )


def test_a_bond_is_counted_in_hundreds_of_face_at_its_clean_price_whichever_file_reports_it():
    bond = {"YWLX": "003", "CJBH": "1200801000569171", "ZQDM1": "019001", "ZQLB": "GZ", "CJSL": "500000"}
    settled = jsmx(bond | {"JG1": "101.247", "JG2": "99.997", "QSJE": "-506235", "SJSF": "-506236.20"})
    (trade,), findings = together(zqgh=files()["zqgh99001.txt"], jsmx=settled)
    assert (trade.quantity, trade.price, trade.interest, trade.commission) == (5000, D("99.997"), 6250, None)
    assert findings == []
    (trade,) = rows(shenzhen())
    assert (trade.side, trade.quantity, trade.price, trade.interest, trade.fees) == (
        "sell",
        500,
        D("100.2"),
        625,
        D("0.05"),
    )


def test_a_trade_that_two_files_report_is_booked_once_with_its_fees():
    for other in (gh({}), PLAIN.format("77"), PLAIN.format("0077")):
        (trade,), findings = together(first=other, jsmx=jsmx({}))
        assert (trade.fees, trade.commission, trade.settle_date, findings) == (D("1.20"), D("2.00"), NEXT, [])


def test_what_the_broker_really_charged_replaces_the_estimate():
    trades, findings = together(jsmx=jsmx({}), statement=BROKER)
    assert (len(trades), trades[0].fees, trades[0].commission, findings) == (2, D("5.10"), 0, [])


@pytest.mark.parametrize(
    ("named", "rule"),
    [
        ({"gh": gh({"CJSL": 100, "CJJE": 1001}), "jsmx": jsmx({})}, "contradiction"),
        ({"gh": gh({})}, "not-cleared"),
        ({"jsmx": jsmx({}), "plain": PLAIN.format("T1")}, "reported-twice"),
        ({"jsmx": jsmx({}), "plain": PLAIN.format("T1").replace("1000,", "900,")}, "reported-twice"),
    ],
)
def test_reports_that_do_not_agree_hold_the_fund(named, rule):
    assert [(f.rule, f.severity, f.fund) for f in together(**named)[1]][:1] == [(rule, "hold", FUND)]


def test_an_exchange_s_number_may_come_again_on_another_day():
    assert len({trade.trade_id for trade in rows(jsmx({}, {"JYRQ": "20250611"}))}) == 2


def test_an_overnight_repo_on_a_thursday_earns_from_friday_to_monday():
    lent = {"YWLX": "023", "ZQDM1": "204001", "MMBZ": "S", "JG1": "100", "JG2": "1.5", "QSJE": "-1000000"}
    (deal,) = rows(jsmx(lent | {"SJSF": "-1000001.20"}))
    assert (deal.type, deal.principal, deal.rate, deal.fees) == ("reverse_repo", 1_000_000, D("0.015"), D("1.20"))
    assert (deal.date, deal.maturity) == (NEXT, dt.date(2025, 6, 16))
    (deal,) = rows(shenzhen(YWLB="HGCS", ZQDM="131801", CJJG="1.6"))
    assert (deal.type, deal.market, deal.maturity) == ("repo", "SZ", dt.date(2025, 6, 20))


def test_shenzhen_s_results_repeat_a_trade_that_settled_and_hold_one_that_did_not():
    trades, findings = together(mx=shenzhen(YWLB="JY01"), jg=shenzhen("JG", YWLB="JY01"))
    assert (len(trades), findings) == (1, [])
    assert refusal(shenzhen("JG", YWLB="JY01", JSBZ="N")).field == "JGJSBZ"
    assert refusal(shenzhen("JG", YWLB="TGXG")).rule == "not-booked"
    assert rows(shenzhen("JG", YWLB="QPPX")) == rows(shenzhen("JG", YWLB="QP91")) == []


def test_a_hong_kong_trade_costs_exactly_the_yuan_that_was_cleared():
    (trade,) = rows(hk_jsmx())
    assert (trade.security, trade.fx_rate, str(trade.settle_date)) == ("00700.HK", D("0.9123"), "2025-06-16")
    assert trade.fees == D("92333.88") - D("92233.53")  # 2,000 x 50.55 x 0.9123
    assert refusal(hk_jsmx(WBHL="0.8123")).field == "YSFJE"


def test_holdings_add_up_their_lines_and_leave_out_entitlements():
    usual = {"ZQZH": SHANGHAI, "ZQDM": "600000", "ZQLB": "PT", "YE1": "300", "JZRQ": DAY}
    lines = [usual, usual | {"ZQLB": "XL", "YE1": "200"}, usual | {"QYLB": "HL"}]
    lines.append(usual | {"ZQDM": "019001", "ZQLB": "GZ", "YE1": "50000"})
    assert rows(dbf.table(DAY, clearing.ZQYE, lines)) == ROWS["holdings"][:2]
    unsettled = {"ZQZH": SHANGHAI, "ZQDM": "00338", "CYYE": "700", "WJSYE": "-200", "JZRQ": DAY}
    assert rows(dbf.table(DAY, clearing.HK_ZQYE, [unsettled])) == ROWS["holdings"][3:]


def test_the_futures_statement_s_files_and_its_workbook_agree():
    summary = [
        ["客户交易结算日报(逐日盯市)"],
        ["客户期货期权内部资金账户", None, FUTURES, None, "交易日期", None, "2025-06-12"],
        ["上日结存", None, 5000000, None, "客户权益", None, 5000123.45],
        ["期货持仓汇总"],
        ["合约", "买持仓", "买均价", "卖持仓", "卖均价", "今结算价"],
        ["IM2506", None, None, 1, 6140.2, 6148.8],
        ["合计", 0, None, 1],
    ]
    details = [
        ["合约", "成交序号", "买/卖", "成交价", "手数", "成交额", "开/平", "手续费"],
        ["IM2506", "00000005", "卖", 6140.2, 2, 2456080, "开", 56.49],
        ["IM2506", "00000006", " 买", 6130, 1, 1226000, " 平", 28.2],
        ["合计"],
    ]
    trades = rows(files()["9900trddata20250612.txt"])
    assert [(t.side, t.quantity, t.fees) for t in trades] == [
        ("open_short", 2, D("56.49")),
        ("close_short", 1, D("28.2")),
    ]
    held = rows(f"2025-06-12@{FUTURES}@IM2506@S@S@1@0@0@0@0@0@6148.8@N", "holddata.txt")
    assert held == [DepositoryHolding(fund=FUND, date=DAY, security="IM2506.CFE", quantity=D(-1))]
    equity = FuturesStatement(fund=FUND, date=DAY, equity=D("5000123.45"))
    assert rows(xlsx(客户交易结算日报=summary, 成交明细=details)) == [*trades, equity, *held]


def test_a_broker_s_statement_gives_trades_with_their_zeros_and_their_whole_fees():
    bought, sold = rows(BROKER)
    assert (bought.fund, bought.security, bought.fees) == (FUND, "600000.SH", D("5.10"))
    assert (sold.fund, sold.security, sold.side, sold.quantity, sold.fees) == (
        FUND,
        "000878.SZ",
        "sell",
        200,
        D("6.28"),
    )
    assert refusal(BROKER.replace("2493.72", "2490.00")).field == "net"
    assert refusal(BROKER.replace("卖出", "ETF份额合并")).rule == "not-booked"
    assert len(rows(BROKER.replace("卖出", "红利入账"))) == 1


def test_a_statement_with_no_account_takes_its_fund_from_its_folder():
    text = "成交日期,证券代码,操作,成交价格,成交数量,成交金额,发生金额,手续费,印花税\n"
    text += "20250612,600000,卖,10.013,300,3004.00,2997.50,5,1.5\n" * 2
    first, second = rows(text, f"2025-06-12/{FUND}/export.csv")
    assert (first.fund, first.fees, round(first.quantity * first.price, 2)) == (FUND, D("6.5"), D("3004.00"))
    assert first.trade_id != second.trade_id
    assert refusal(text).rule == "no-fund"
