"""A fault or a change reaches every day and fund that it touches, however late that day reads the row."""

from tests.two_funds import FIRST, FRI, HYBRID, INDEX, MON, SECOND, THU, TRADES, TUE, WED, opened, published, quote

FOF = "yuanxin-fof"
FOF_OPENING = f"fund,item,id,quantity,amount\n{FOF},bank,,,1000000.00\n{FOF},class,A,1000000.00,1000000.00"
INCOME = f"ref,fund,date,type,amount\nC1,{FOF},{TUE},income,500.00"


def with_fof(house):
    """It holds cash alone, and closes Tuesday in Thursday's run."""
    opened(house, TUE, WED, THU, FRI).put(MON, {"opening_fof.csv": FOF_OPENING})
    return house


def test_a_trade_that_came_early_and_comes_again_changed_holds(house):
    buy = f"{TRADES}T1,{HYBRID},{TUE},{FIRST},buy,100,10.00"
    opened(house, TUE).put(MON, trades=buy)
    house.put(TUE, trades=buy.replace(",100,", ",900,"))

    assert "comes twice with different content" in house.run(MON, TUE, status=1).stderr
    assert published(house) == {MON: 1}


def test_a_row_of_a_shut_30_june_that_the_next_trading_day_contradicts_holds(house):
    income = f"ref,fund,date,type,amount\nC1,{HYBRID},2024-06-30,income,500.00"
    opened(house, "2024-07-01", opening="2024-06-28").put("2024-06-30", cash=income)
    house.put("2024-07-01", cash=income.replace("500", "900"))

    assert "comes twice with different content" in house.run("2024-06-28", "2024-07-01", status=1).stderr


def test_a_fund_with_a_lag_is_held_by_a_row_that_the_next_folder_contradicts(house):
    with_fof(house).put(TUE, cash=INCOME)
    house.put(WED, cash=INCOME.replace("500", "900"))

    assert "comes twice with different content" in house.run(MON, THU, status=1).stderr
    assert published(house, FOF) == {MON: 1}


def test_a_fund_with_a_lag_books_no_bad_row_from_the_next_folder(house):
    with_fof(house).put(WED, cash=f"{INCOME}\nC1,{FOF},{TUE},income,900.00")
    house.run(MON, THU, status=1)

    assert published(house, FOF) == {MON: 1}


def test_a_bad_file_in_a_closed_folder_reaches_the_fund_with_a_lag(house):
    with_fof(house).run(MON, THU)
    house.put(TUE, cash=INCOME.replace("500.00", "five hundred"))
    house.run(TUE, status=None)
    house.run(WED, None, "--fund", FOF, status=None)

    assert house.one("nav", fund=FOF, date=TUE)["stale"] == "stale"


def test_a_corrected_close_reaches_a_fund_that_bought_later_with_no_newer_one(house):
    quote(opened(house), TUE, first="10.30")
    quote(house, WED, first="", trades=f"{TRADES}T1,{INDEX},{WED},{FIRST},buy,1000,10.00")
    house.run(MON, WED)
    quote(house, TUE, first="10.10")
    house.fundops("correct", TUE, "--reason", "vendor's error")

    assert house.one("positions", fund=INDEX, date=WED, security=FIRST)["market_value"] == "10100.00"
    assert published(house, INDEX) == {MON: 1, TUE: 1, WED: 2}
    house.fundops("verify")


def test_a_correction_takes_on_a_fund_whose_opening_came_late(house):
    opened(house, TUE, WED).run(MON, WED)
    house.put(MON, {"opening_fof.csv": FOF_OPENING})
    house.fundops("correct", MON, "--reason", "the opening was left out")

    assert published(house, FOF) == {MON: 1}


def test_a_correction_does_not_run_on_to_a_date_that_was_mistyped(house):
    opened(house, TUE).run(MON, TUE)
    house.run("2025-06-20", status=1)
    quote(house, TUE, first="10.10")
    house.fundops("correct", TUE, "--reason", "vendor's error")

    assert published(house) == {MON: 1, TUE: 2}


def test_a_new_expense_with_a_past_date_is_a_correction(house):
    opened(house, TUE, WED).run(MON, TUE)
    house.amend(HYBRID, fees={"expenses": {"audit": [{"amount": "36500", "from": TUE}]}})

    assert f"fundops correct {TUE}" in house.run(WED, status=1).stderr


def test_a_bad_dividend_holds_a_fund_that_bought_after_it_came_until_it_is_sent_again(house):
    dividend = f"security,ex_date,cash_per_share\n{FIRST},{WED},0.10"
    opened(house, TUE, WED).put(MON, corporate_actions=f"{dividend}\n{FIRST},{WED},0.50")
    house.put(TUE, trades=f"{TRADES}T1,{INDEX},{TUE},{FIRST},buy,1000,10.00")

    assert f"Send the right row in inbox/{WED}" in house.run(MON, WED, "--fund", INDEX, status=1).stderr
    assert list(published(house, INDEX)) == [MON, TUE]
    house.put(WED, corporate_actions=dividend.replace("0.10", "0.50"))
    house.run(WED, None, "--fund", INDEX)
    assert house.one("balances", fund=INDEX, date=WED, line="bank")["amount"] == "990500.00"


def test_a_bad_security_holds_the_fund_that_first_buys_it_until_that_is_accepted(house):
    listed = f"security,name,type,issuer\n{FIRST},甲,stock,甲集团\n{FIRST},甲,stock,丙集团\n{SECOND},乙,stock,乙"
    opened(house, TUE).put(MON, securities=listed)
    house.put(TUE, trades=f"{TRADES}T1,{INDEX},{TUE},{FIRST},buy,1000,10.00")
    house.run(MON, TUE, "--fund", INDEX, status=1)

    house.decide("accept", INDEX, TUE, "--finding", house.one("findings", fund=INDEX, rule="contradiction")["id"])
    house.run(TUE, None, "--fund", INDEX)


def test_a_swing_for_a_day_that_has_no_nav_is_refused(house):
    assert "not a valuation day" in house.decide("swing", INDEX, "2025-06-14", "--factor", "0.005", status=2).stderr
