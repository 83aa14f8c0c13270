from decimal import Decimal

from tests.two_funds import FIRST, HYBRID, MON, SECOND, TRADES, TUE, WED, hybrid_fees, net_assets, opened, quote


def beyond_the_daily_limit(house):
    quote(opened(house), TUE, first="11.50")
    house.run(MON, TUE, status=1)
    return house.one("findings", fund=HYBRID, severity="hold")["id"]


def with_a_break(house, theirs="10.30"):
    opened(house, TUE).put(
        TUE, {"custodian/prices.csv": f"security,date,close\n{FIRST},{TUE},{theirs}\n{SECOND},{TUE},10"}
    )
    house.run(MON, TUE, status=1)
    return house


def test_an_accepted_finding_lets_the_fund_go_on(any_house):
    finding = beyond_the_daily_limit(any_house)
    assert f"--finding {finding}" in any_house.one("holds")["reason"]

    any_house.decide("accept", HYBRID, TUE, "--finding", finding)
    any_house.run(TUE)
    assert net_assets(any_house, TUE) == 3_150_000 - hybrid_fees(Decimal(3_000_000))
    assert "Accepted by accountant" in any_house.one("findings", id=finding, fund=HYBRID)["remedy"]


def test_an_acceptance_covers_only_the_figure_that_was_seen(house):
    house.decide("accept", HYBRID, TUE, "--finding", beyond_the_daily_limit(house))
    quote(house, TUE, first="115.00")

    house.run(TUE, status=1)


def test_what_the_books_cannot_do_cannot_be_accepted(house):
    quote(opened(house), TUE, trades=f"{TRADES}T1,{HYBRID},{TUE},{FIRST},sell,100100,10.00")
    house.run(MON, TUE, status=1)
    finding = house.show("findings", fund=HYBRID, severity="hold")[0]["id"]

    assert "only fixed" in house.decide("accept", HYBRID, TUE, "--finding", finding, status=2).stderr
    assert "no finding" in house.decide("accept", HYBRID, TUE, "--finding", "0123456789", status=2).stderr


def test_the_managers_figure_stands_for_that_break_only(house):
    with_a_break(house).decide("manager-stands", HYBRID, TUE)
    house.run(TUE)
    assert house.one("nav", fund=HYBRID, date=TUE)["nav"] == "1.0000"
    assert house.one("breaks", line="nav")["stands_by"] == "accountant"
    house.fundops("verify")

    with_a_break(house, theirs="10.60")
    assert house.one("holds")["step"] == "compare_nav"


def test_the_managers_figure_cannot_stand_in_advance(house):
    opened(house).run(MON)

    assert "no NAV break" in house.decide("manager-stands", HYBRID, TUE, status=2).stderr


def test_a_second_person_must_confirm_where_the_setting_says_so(house):
    house.set(second_person=True)
    with_a_break(house).decide("manager-stands", HYBRID, TUE, by="Li")
    house.run(TUE, status=1)

    house.fundops("decide", "confirm", 1, "--by", "li ", status=2)
    house.fundops("decide", "confirm", 1, "--by", "Wang")
    house.run(TUE)


def test_a_fair_value_restates_published_days_and_so_does_its_withdrawal(house):
    opened(house, TUE, WED).run(MON, TUE)
    as_quoted = net_assets(house, TUE)
    for _ in range(2):
        said = house.decide("fair-value", HYBRID, TUE, "--security", FIRST, "--price", "9.50").stderr
    assert f"fundops correct {TUE}" in said
    house.run(WED, status=1)

    house.run(TUE, WED)
    assert net_assets(house, TUE) == as_quoted - 50_000
    assert "decision 1 by accountant" in house.one("corrections")["reason"]
    house.fundops("verify")

    house.fundops("decide", "withdraw", 1, "--by", "Wang", "--reason", "it traded after all")
    house.run(TUE, WED)
    assert net_assets(house, TUE) == as_quoted
    assert house.one("decisions")["status"] == "withdrawn"


def test_a_decision_needs_a_name_a_reason_and_a_number(house):
    words = ("fair-value", HYBRID, TUE, "--security", FIRST, "--price")
    house.decide(*words, "9.50", by=" ", status=2)
    house.decide(*words, "9.50", reason="", status=2)
    house.decide(*words, "NaN", status=2)

    assert house.show("decisions") == []
