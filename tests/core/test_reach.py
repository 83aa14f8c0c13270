"""A fault or a change reaches every day and fund that it touches, however late that day reads the row."""

from tests.core.scene import (
    FIRST,
    FRI,
    HYBRID,
    INDEX,
    MON,
    THU,
    TRADES,
    TUE,
    WED,
    opened,
    published,
    quote,
)

FOF = "yuanxin-fof"
FOF_OPENING = f"fund,item,id,quantity,amount\n{FOF},bank,,,1000000.00\n{FOF},class,A,1000000.00,1000000.00"
INCOME = f"ref,fund,date,type,amount\nC1,{FOF},{TUE},income,500.00"


def with_fof(house):
    """It holds cash alone, and strikes Tuesday in Thursday's run."""
    opened(house, TUE, WED, THU, FRI).put(MON, {"opening_fof.csv": FOF_OPENING})
    return house


def test_a_trade_that_came_early_and_comes_again_changed_holds(house):
    buy = f"{TRADES}T1,{HYBRID},{TUE},{FIRST},buy,100,10.00"
    opened(house, TUE).put(MON, trades=buy)
    house.put(TUE, trades=buy.replace(",100,", ",900,"))

    assert "comes twice with different content" in house.run(MON, TUE, status=1).stderr
    assert published(house) == {MON: 1}


def test_a_fund_that_strikes_late_is_held_by_a_row_that_the_next_folder_contradicts(house):
    with_fof(house).put(TUE, cash=INCOME)
    house.put(WED, cash=INCOME.replace("500", "900"))

    assert "comes twice with different content" in house.run(MON, THU, status=1).stderr
    assert published(house, FOF) == {MON: 1}


def test_a_fund_that_strikes_late_books_no_bad_row_from_the_next_folder(house):
    with_fof(house).put(WED, cash=f"{INCOME}\nC1,{FOF},{TUE},income,900.00")
    house.run(MON, THU, status=1)

    assert published(house, FOF) == {MON: 1}


def test_a_bad_file_in_a_closed_folder_reaches_the_fund_that_strikes_late(house):
    with_fof(house).run(MON, THU)
    house.put(TUE, cash=INCOME.replace("500.00", "five hundred"))
    house.run(TUE, status=None)

    assert f"{TUE} is stale" in house.run(FRI, None, "--fund", FOF, status=1).stderr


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


def test_probe_typo(house):
    opened(house, TUE).run(MON)
    print(house.decide("fair-value", HYBRID, TUE, "--security", "600001", "--price", "9", status=None))
    house.put(TUE, trades=f"{TRADES}T1,{HYBRID},2025-07-10,{FIRST},buy,100,10.00")
    print(house.run(TUE, status=None), house.show("findings"))
    assert 0


def test_probe_action(house):
    opened(house, TUE, WED).put(
        MON, corporate_actions=f"security,ex_date,cash_per_share\n600009.SH,{WED},0.10\n600009.SH,{WED},0.50"
    )
    house.put(
        TUE,
        securities="security,name,type\n600009.SH,x,stock",
        trades=f"{TRADES}T1,{HYBRID},{TUE},600009.SH,buy,100,10.00",
    )
    for d in (TUE, WED):
        house.put(d, {"prices_2.csv": f"security,date,close\n600009.SH,{d},10.00"})
    print(house.run(MON, WED, status=None), house.show("findings"))
    assert 0
