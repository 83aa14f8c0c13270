import pytest

from tests.cash.fund import TRADES, Fund, S

BANK, HOLDINGS, REGISTER = "fund,date,balance", "fund,date,security,quantity", "fund,date,class,shares,distributor"
CLEARING = "fund,date,security,side,quantity,consideration,fees"


def test_a_break_is_kept_aged_and_closed_by_a_statement_that_agrees(any_house):
    fund = Fund(any_house, opened="2025-06-12")
    for day, balance in {"12": 36500000, "13": 36499965, "16": 36499965, "17": 36500000}.items():
        fund.put(f"2025-06-{day}", "bank", BANK, f"@,#,{balance}")
    fund.run("2025-06-17")
    columns = "of since difference status age closed"
    assert fund.show("reconciliation", columns, "--date", "2025-06-16") == [
        ("cash", "2025-06-13", "35.00", "open", "1", "")
    ]
    assert fund.show("reconciliation", columns) == [("cash", "2025-06-13", "35.00", "closed", "2", "2025-06-17")]
    assert [finding[:2] for finding in fund.told("reconciliation-break")] == [
        ("2025-06-13", "alert"),
        ("2025-06-16", "alert"),
    ]


def test_an_explained_break_is_quiet_until_its_size_changes(house):
    fund = Fund(house)
    for day, balance in {"09": 36499965, "10": 36499965, "11": 36499900}.items():
        fund.put(f"2025-06-{day}", "bank", BANK, f"@,#,{balance}")
    fund.run("2025-06-09")
    house.decide("close-break", fund.id, "2025-06-09", "--difference", "mistyped", status=2)
    house.decide(
        "close-break", fund.id, "2025-06-09", "--difference", house.one("reconciliation")["id"], reason="a charge"
    )
    assert fund.show("reconciliation", "status note") == [("explained", "accountant: a charge")]
    house.run("2025-06-10", "2025-06-11")
    assert [finding[0] for finding in fund.told("reconciliation-break")] == ["2025-06-09", "2025-06-11"]
    assert fund.show("reconciliation", "since status difference") == [("2025-06-09", "open", "100.00")]


def test_money_in_transit_is_a_timing_difference_for_one_day_only(house):
    fund = Fund(house)
    fund.put("2025-06-10", "trades", TRADES, f"1,@,#,{S},buy,1000,10,5")
    fund.deal("2025-06-10", "2025-06-09", ("subscribe", 700))
    fund.put("2025-06-10", "bank", BANK, "@,#,36500700")  # the subscription, a day early
    for day in ("2025-06-11", "2025-06-12"):
        fund.put(day, "bank", BANK, "@,#,36500700")  # the purchase has not been debited
    fund.run("2025-06-12")
    seen = [fund.show("reconciliation", "status note", "--date", f"2025-06-{day}") for day in (10, 11, 12)]
    assert seen == [
        [("timing", "on the statement a day early: registrar 700.00")],
        [("timing", "not yet on the statement: trades SH -10,005.00")],
        [("open", "")],
    ]


def test_subscription_money_that_is_late_alerts(house):
    fund = Fund(house)
    fund.deal("2025-06-10", "2025-06-09", ("subscribe", 700))
    fund.put("2025-06-11", "bank", BANK, "@,#,36500000")
    fund.run("2025-06-11")
    assert [finding[:2] for finding in fund.told("registrar-unsettled")] == [("2025-06-11", "alert")]


def test_a_statement_that_comes_a_day_late_meets_its_own_days_close(house):
    fund = Fund(house)
    fund.put("2025-06-11", "cash", "ref,fund,date,type,amount", "1,@,#,expense,50")
    fund.put("2025-06-11", "bank", BANK, "@,2025-06-10,36500000")
    fund.put("2025-06-12", "bank", BANK, "@,2025-06-11,36499900")
    fund.run("2025-06-16")
    assert fund.show("reconciliation", "since ours theirs file") == [
        ("2025-06-11", "36499950.00", "36499900", "2025-06-12/bank.csv")
    ]
    assert [finding[0] for finding in fund.told("statement-overdue")] == ["2025-06-13", "2025-06-16"]


def test_a_statement_put_in_after_the_close_is_reconciled_with_no_new_version(house):
    fund = Fund(house)
    fund.run("2025-06-10")
    fund.put("2025-06-10", "bank", BANK, "@,#,1")
    house.run("2025-06-10")
    assert fund.show("reconciliation", "status") == [("open",)]
    fund.put("2025-06-10", "bank", BANK, "@,#,36500000")
    house.run("2025-06-10")
    assert house.show("reconciliation") == []
    assert fund.show("nav", "version") == [("1",), ("1",)]


def test_holdings_are_compared_market_by_market(house):
    fund = Fund(house, stock=1000)
    fund.put("2025-06-10", "trades", TRADES, "1,@,#,000001.SZ,buy,500,10,0")
    fund.put("2025-06-10", "holdings", HOLDINGS, f"@,#,{S},1100", "@,#,600001.SH,7", "@,#,000001.SZ,0")
    fund.put("2025-06-11", "holdings", HOLDINGS, "@,#,000001.SZ,500")
    fund.run("2025-06-11")
    assert fund.show("reconciliation", "subject ours theirs status note") == [
        ("000001.SZ", "500", "0", "closed", "not yet on the statement: the day's trades"),
        (S, "1000", "1100", "open", ""),  # as a bonus issue that the books missed would look
        ("600001.SH", "0", "7", "open", ""),
    ]
    assert [finding[2] for finding in fund.told("not-reconciled")] == [
        "The depository's statement of 2025-06-11 has nothing for SH"
    ]


def test_a_weekly_statement_is_overdue_only_after_the_weeks_last_day(house):
    fund = Fund(house, "csi1000-enhanced", "2025-06-11", stock=1000)
    fund.put("2025-06-11", "holdings", HOLDINGS, f"@,#,{S},1000")
    fund.run("2025-06-17")
    assert [finding[0] for finding in fund.told("statement-overdue")] == ["2025-06-16", "2025-06-17"]


def test_shares_and_the_futures_account(house):
    fund = Fund(house, "csi1000-enhanced")
    fund.deal("2025-06-10", "2025-06-09", ("subscribe", 700))
    fund.put("2025-06-10", "cash", "ref,fund,date,type,amount", "1,@,#,to_futures,5000")
    fund.put("2025-06-10", "register", REGISTER, "@,#,A,36000000,001", "@,#,A,500000,002", "@,#,C,36500001,")
    fund.put("2025-06-11", "register", REGISTER, "@,#,A,36500700,", "@,#,A,700,002", "@,#,C,36500001,")
    fund.put("2025-06-10", "futures_account", "fund,date,equity", "@,#,0")
    fund.put("2025-06-11", "futures_account", "fund,date,equity", "@,#,4990")
    fund.run("2025-06-11")
    columns = "of subject difference status"
    assert fund.show("reconciliation", columns, "--date", "2025-06-10") == [
        ("futures", "", "5000.00", "timing"),
        ("shares", "A", "700.00", "timing"),
        ("shares", "C", "-1.00", "open"),
    ]
    assert fund.show("reconciliation", columns, status="open") == [
        ("futures", "", "10.00", "open"),
        ("shares", "C", "-1.00", "open"),
    ]


@pytest.fixture
def traded(house):
    fund = Fund(house)
    fund.put("2025-06-10", "trades", TRADES, f"1,@,#,{S},buy,100,10.01,1", f"2,@,#,{S},buy,200,10.02,2")
    fund.run("2025-06-09")
    return fund


def test_a_trade_mismatch_holds_the_nav_until_it_is_fixed(traded, house):
    wrong = {
        "quantity is 300 in the trades, and 400": [f"@,#,{S},buy,400,3005,3"],
        "consideration is 3,005.00 in the trades, and 3,005.02": [f"@,#,{S},buy,300,3005.02,3"],
        "fees is 3 in the trades, and 4": [f"@,#,{S},buy,300,3005,4"],
        "quantity is 0 in the trades, and 100": [f"@,#,{S},buy,300,3005,3", f"@,#,{S},sell,100,1000,"],
        "no such trade": ["@,#,000001.SZ,buy,0,0,"],
    }
    for says, rows in wrong.items():
        traded.put("2025-06-10", "clearing", CLEARING, *rows)
        house.run("2025-06-10", status=1)
        assert says in house.one("holds")["reason"]
    assert house.show("nav", date="2025-06-10") == []
    traded.put("2025-06-10", "clearing", CLEARING, f"@,#,{S},buy,300,3005,")
    house.run("2025-06-10")
    assert house.show("holds") == []


def test_terms_can_demand_a_clearing_record(traded, house):
    house.amend(traded.id, cash={"reconcile": {"needs_clearing": True}})
    assert "no such trade" in house.run("2025-06-09", "2025-06-10", status=1).stderr


def test_a_clearing_record_that_comes_after_the_nav_alerts(traded, house):
    traded.put("2025-06-11", "clearing", CLEARING, f"@,2025-06-10,{S},buy,400,4005,")
    house.run("2025-06-10", "2025-06-11")
    assert [finding[:2] for finding in traded.told("trade-mismatch")] == [("2025-06-11", "alert")]
