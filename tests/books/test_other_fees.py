"""Fees that are added in YAML alone, under `fees.other`. `Fund.run` also checks that both books agree."""

import json

import pytest

from fundops.errors import FundopsError
from tests.books.fund import NO_FEES, D, Fund, r
from tests.feeds.valuation_table.tables import as_csv
from tests.reports.scenes import filed, page_rows, sheet_rows
from tests.support import House

OPENED, FRIDAY, MONTH_END, EVE, PAY_DAY = "2025-06-26", "2025-06-27", "2025-06-30", "2025-07-02", "2025-07-03"
PAYEE = {"name": "示例指数有限公司", "number": "100000000009", "bank": "示例银行上海分行"}
LICENCE = {"title": "指数使用费", "rates": [{"rate": "0.0002"}], "payee": PAYEE}
NET_ASSETS = D(365_000_000)
ON_FRIDAY = r(NET_ASSETS * D("0.0002") / 365)
FOR_JUNE = ON_FRIDAY + 3 * r((NET_ASSETS - ON_FRIDAY) * D("0.0002") / 365)


def licensed(house, paid="automatically", **changes):
    fund = Fund(house)
    house.amend(fund.id, fees={"paid": paid, "other": {"index_licence": LICENCE | changes}})
    fund.open(NET_ASSETS, on=OPENED, A=NET_ASSETS)
    return fund


def payments(house):
    return [(row["kind"], row["class"], row["pay_date"], D(row["amount"])) for row in house.show("payments")]


def monthly_statements(house):
    house.fundops("reports", PAY_DAY)
    return page_rows(filed(house, "monthly", ".html"))


def test_an_index_licence_fee_is_accrued_paid_and_reported(house):
    fund = licensed(house)
    fund.run(OPENED, PAY_DAY)

    assert [(row["base"], row["amount"]) for row in fund.rows("fees", FRIDAY, fee="index_licence")] == [
        (NET_ASSETS, 200)
    ]
    assert fund.lines(MONTH_END) == {"bank": NET_ASSETS, "index_licence_fee": -FOR_JUNE}
    ledger = fund.ledger(MONTH_END)
    assert (ledger["6605.index_licence_fee"], ledger["2501.index_licence_fee"]) == (FOR_JUNE, -FOR_JUNE)
    assert "365,000,000.00 × 0.02% ÷ 365" in json.dumps(
        json.loads(house.fundops("explain", fund.id, FRIDAY, "--format", "json").stdout), ensure_ascii=False
    )

    assert fund.lines(PAY_DAY)["bank"] == NET_ASSETS - FOR_JUNE
    assert payments(house) == [("index_licence", "", PAY_DAY, FOR_JUNE)]
    instruction = page_rows(filed(house, "payment"))
    assert [instruction[label][0] for label in ("款项事由", "收款户名", "收款账号")] == [
        "2025年6月指数使用费", PAYEE["name"], PAYEE["number"],
    ]  # fmt: skip
    june = house.one("fee-ledger", fee="index_licence", month="2025-06")
    assert (june["payee"], D(june["accrued"]), D(june["paid"])) == (PAYEE["name"], FOR_JUNE, FOR_JUNE)

    row = sheet_rows(filed(house, "valuation-table", date=MONTH_END), "估值表")["2501.11"]
    assert (row[0].value, r(str(row[8].value))) == ("预提费用-指数使用费", FOR_JUNE)
    statements = monthly_statements(house)
    assert statements["其中：指数使用费"][0] == statements["其他负债"][0] == f"{FOR_JUNE}"
    for label in ("应付指数使用费", "指数使用费"):  # the balance and the expense, in each book
        assert statements[label] == [f"{-FOR_JUNE}", f"{-FOR_JUNE}", "0.00", "相符"]
    house.fundops("verify")


def test_a_fee_of_one_class_is_borne_by_that_class_in_its_own_account(house):
    fund = Fund(house, "csi1000-enhanced")
    advice = {
        "title": "投资顾问费",
        "rates": [{"rate": "0.003"}],
        "payee": "manager",
        "classes": ["C"],
        "account": "6408",
    }
    house.amend(fund.id, fees={"other": {"advisory": advice}})
    fund.open(109_500_000, on=OPENED, A=73_000_000, C=36_500_000)
    fund.run(OPENED, PAY_DAY)

    owed = 300 + 3 * r((36_500_000 - 300) * D("0.003") / 365)
    assert [fund.nav(MONTH_END, letter)["net_assets"] for letter in "AC"] == [73_000_000, 36_500_000 - owed]
    assert payments(house) == [("advisory", "C", PAY_DAY, owed)]
    statements = monthly_statements(house)
    assert statements["应付投资顾问费"][0] == statements["4. 投资顾问费"][0] == f"{owed:,}"
    assert "--class" in fund.decide("refund", "2025-07-04", "--payment advisory --amount 1", status=2).stderr
    assert "advisory" in fund.decide("refund", "2025-07-04", "--payment advice --amount 1", status=2).stderr
    fund.decide("refund", "2025-07-04", "--payment advisory --class C --amount 1")


def test_a_reported_payment_names_the_fee(house):
    fund = licensed(house, paid="when_reported")
    fund.cash(PAY_DAY, "fee_payment", 500, subject="index_licence")
    fund.run(OPENED, PAY_DAY)
    assert D(house.one("fee-ledger", fee="index_licence", month="2025-06")["outstanding"]) == FOR_JUNE - 500


def test_our_own_table_agrees_as_a_statement_and_opens_the_same_books(house, tmp_path):
    fund = licensed(house)
    fund.run(OPENED, MONTH_END)
    table = filed(house, "valuation-table", date=MONTH_END)
    house.put(MONTH_END, {table.name: table.read_bytes()})
    fund.run(MONTH_END)

    twin = Fund(House(tmp_path / "twin"))
    twin.house.amend(twin.id, fees={"other": {"index_licence": LICENCE}})
    twin.house.fundops("open", twin.id, table)
    twin.run(MONTH_END, PAY_DAY)
    assert twin.lines(MONTH_END) == fund.lines(MONTH_END)
    assert payments(twin.house) == [("index_licence", "", PAY_DAY, FOR_JUNE)]


@pytest.mark.parametrize(
    ("code", "name", "mapped"),
    [("2241", "应付指数使用费", {}), ("2501", "预提费用", {}), ("2241", "其他应付款", {}),
     ("2206", "应付许可费", {"2206": "index_licence_fee"})],
)  # fmt: skip
def test_the_other_partys_table_may_name_the_fee_or_not(house, code, name, mapped):
    fund = licensed(house)
    house.amend(fund.id, table={"lines": mapped})
    rows = [
        [f"{house.home.terms(fund.id).name}估值表"],
        [f"估值日期：{FRIDAY}"],
        ["科目代码", "科目名称", "市值"],
        ["1002", "银行存款", NET_ASSETS],
        [code, name, ON_FRIDAY],
        ["实收资本", "", NET_ASSETS],
        ["基金资产净值", "", NET_ASSETS - ON_FRIDAY],
        ["基金单位净值", "1.0000", ""],
    ]
    house.put(FRIDAY, {"估值表.csv": as_csv(rows)})
    fund.run(OPENED, FRIDAY)
    assert "statement_lines" in house.fundops("show", "files", "--format", "csv").stdout


def test_a_fee_added_to_a_live_fund_holds_it_only_if_it_starts_on_a_published_day(house):
    fund = Fund(house)
    fund.open(NET_ASSETS, on=OPENED, A=NET_ASSETS)
    fund.run(OPENED, FRIDAY)

    def add(start):
        house.amend(
            fund.id, fees={"other": {"index_licence": LICENCE | {"rates": [{"from": start, "rate": "0.0002"}]}}}
        )

    add(FRIDAY)
    assert f"fees.other.index_licence` from {FRIDAY}" in fund.held(MONTH_END)
    add("2025-06-29")
    fund.run(MONTH_END)
    assert fund.lines(MONTH_END)["index_licence_fee"] == -2 * 200


def test_a_fee_that_is_removed_while_owed_is_still_paid(house):
    fund = licensed(house, account="6408", rates=[{"from": "2026-01-01", "rate": "0.0002"}])
    fund.opening("index_licence_fee", amount=900, on=OPENED)
    fund.opening("other_assets", amount=900, on=OPENED)
    fund.run(OPENED, FRIDAY)
    house.amend(fund.id, fees={"other": {}})
    fund.run(MONTH_END, PAY_DAY)

    assert fund.ledger(EVE)["2215.index_licence_fee"] == -900
    assert fund.lines(PAY_DAY) == {"bank": NET_ASSETS - 900, "other_assets": 900}
    assert payments(house) == [("index_licence", "", PAY_DAY, 900)]
    assert page_rows(filed(house, "payment"))["收款户名"] == ["【待填】"]


def test_removing_a_fee_that_has_accrued_holds_the_fund_and_a_correction_keeps_what_was_paid(house):
    fund = licensed(house)
    fund.run(OPENED, PAY_DAY)
    house.amend(fund.id, fees={"other": {}})
    assert f"fees.other.index_licence` from {FRIDAY}" in fund.held("2025-07-04")

    house.fundops("correct", FRIDAY, "--reason", "the manager bears this fee")
    fund.run("2025-07-04")
    assert fund.lines("2025-07-04") == {"bank": NET_ASSETS - FOR_JUNE, "index_licence_fee": FOR_JUNE}


def test_what_is_owed_follows_the_fee_to_another_account(house):
    fund = licensed(house)
    fund.run(OPENED, FRIDAY)
    house.amend(fund.id, fees={"other": {"index_licence": LICENCE | {"account": "6403"}}})
    fund.run(MONTH_END)
    assert {account: amount for account, amount in fund.ledger(MONTH_END).items() if account.startswith("2")} == {
        "2206.index_licence_fee": -FOR_JUNE
    }


def test_a_liquidation_pays_the_fee_among_its_debts(house):
    fund = licensed(house)
    fund.run(OPENED)
    fund.decide("liquidate", "2025-06-28")
    fund.decide("liquidation-payout", MONTH_END)
    fund.run(FRIDAY, MONTH_END)
    assert [(row["subject"], row["amount"]) for row in fund.rows("payouts", MONTH_END)] == [
        ("index_licence_fee", ON_FRIDAY), ("A", NET_ASSETS - ON_FRIDAY),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("custody", {}, "already uses the name"),
        ("distribution", {}, "already uses the name"),
        ("index_licence_fee", {}, "does not end in `_fee`"),
        ("Index.Licence", {}, "small letters"),
        ("licence", {"title": "托管费"}, "another fee is called"),
        ("licence", {"classes": ["E"]}, "there is no class `E`"),
        ("licence", {"rates": [{"rate": "0.2"}]}, "0.2 is no yearly fee"),
        ("licence", {"account": "2501"}, "`2501` is not known"),
        ("licence", {"payee": "示例指数"}, "Choose from: custodian, manager, registrar"),
    ],
)
def test_a_mistake_in_a_fee_is_refused(house, name, changes, said):
    house.amend("quant-hybrid", fees=NO_FEES | {"other": {name: LICENCE | changes}})
    with pytest.raises(FundopsError, match=said):
        house.home.terms("quant-hybrid")
