"""Statements of banks and futures brokers, and the exports of data browsers."""

from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from fundops.terms.payments import BankAccount
from tests.feeds.support import DAY, EVE, FUND, FUTURES, bare, context, reading, refusal, rows

MOVEMENTS = [f"{EVE},,500.00,1500.00", f"{EVE},200.00,,1300.00", f"{DAY},0.50,,1299.50"]


def bank(movements):
    terms = context().terms[FUND]
    terms = replace(terms, cash=replace(terms.cash, account=BankAccount(number="62001234567")))
    return reading("账号：6200 1234 567\n交易日期,支出金额,收入金额,余额\n" + "\n".join(movements), terms={FUND: terms})


@pytest.mark.parametrize("step", [1, -1])
def test_a_list_of_movements_gives_each_days_last_balance_whichever_way_it_runs(step):
    balances = [(row.fund, row.date, row.balance) for row in bare(bank(MOVEMENTS[::step]))]
    assert balances == [(FUND, EVE, 1300), (FUND, DAY, D("1299.50"))]


def test_a_list_with_a_movement_missing_gives_no_balance():
    result = bank(MOVEMENTS[::2])
    assert (bare(result), [finding.rule for finding in result.findings]) == ([], ["running-balance"])


CTP = f"""交易结算单(盯市) Settlement Statement(MTM)
客户号 Client ID：  {FUTURES}
日期 Date：20250612
手 续 费 Commission：   28.00  客户权益 Client Equity：：  900000.00  保证金占用 Margin Occupied：  147600.00
|成交日期|合约  |买/卖|成交价|手数|成交额 |开平|手续费|成交序号|
|Date    |Instrument|B/S|Price|Lots|Turnover|O/C|Fee|Trans.No.|
|20250612|IM2506|  买 |6150.0|   1|1230000|开  | 28.00|77      |
|共   1条|      |     |      |   1|1230000|    | 28.00|        |
|合约  |买持|卖持|
|IM2506|   1|   0|
|共 1条|   1|   0|
"""


def test_a_ctp_statement_gives_the_trades_the_positions_and_the_account():
    trade, account, holding = rows(CTP.encode("gb18030"))
    assert (trade.fund, trade.side, trade.price, trade.fees) == (FUND, "open_long", 6150, 28)
    assert (account.equity, account.margin, holding.security, holding.quantity) == (900_000, 147_600, "IM2506.CFE", 1)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (CTP.partition("|合约  |买持")[0], "cut-short"),
        (CTP.partition("|共   1条")[0], "cut-short"),
        (CTP.replace("共   1条", "共   2条"), "wrong-total"),
        (CTP.replace("Commission：   28.00", "Commission：   38.00"), "ctp-fees"),
    ],
)
def test_one_that_is_cut_short_or_does_not_add_up_holds(text, rule):
    assert refusal(text).rule == rule


def test_a_data_browser_gives_each_column_for_the_date_in_its_heading():
    text = f"证券代码,收盘价 [交易日期] {EVE} [复权方式] 不复权,"
    text += "收盘价 [交易日期] 最新收盘日 [单位] 元\n600000.SH,9.98,10.05"
    assert [(row.date, row.close) for row in rows(text)] == [(EVE, D("9.98")), (DAY, D("10.05"))]
    assert refusal(text.replace("不复权", "后复权")).rule == "adjusted-prices"
