import pytest

from tests.books.fund import MON, THU, TUE, WED, D

INDEX, TREASURY = "IC2506.CFE", "T2506.CFE"


@pytest.fixture
def fund(fund):
    fund.security(INDEX, "index_future", multiplier=200, margin_rate="0.12", maturity=WED)
    fund.opening("position", INDEX, 2, 2 * 5700 * 200)
    fund.opening("short", INDEX, 1)
    fund.opening("futures_account", amount=1_000_000)
    fund.price(MON, INDEX, settle=5800)
    fund.open(9_000_000, A=10_000_000)
    return fund


def test_both_sides_settle_daily_and_expire_at_the_final_price(fund):
    fund.trade(TUE, "close_long", 1, INDEX, 5850, fees=27)
    fund.trade(TUE, "open_short", 2, INDEX, 5840, fees=54)
    fund.prices(INDEX, {TUE: 5820, WED: "5790.55"}, "settle")
    fund.run(MON, THU)
    result = (50 + 20 - 20 + 2 * 20) * 200 - 81
    assert [row["quantity"] for row in fund.rows("positions", TUE)] == [1, -3]
    assert fund.lines(TUE)["futures_account"] == 1_000_000 + result
    assert fund.rows("positions", WED) == []
    assert fund.net_assets(THU) == 10_000_000 + result + 2 * (5820 - D("5790.55")) * 200
    ledger = fund.ledger(THU)
    assert ledger["6101"] + ledger["4104.unrealised"] == 0  # the opening's gain of 40,000 is now realised


def test_expiry_without_the_final_price_holds_the_fund(fund):
    fund.price(TUE, INDEX, settle=5820)
    assert "has no settlement price for that day" in fund.held(MON, WED)


def test_closing_more_lots_than_are_open_holds_the_fund(fund):
    fund.trade(TUE, "close_short", 2, INDEX, 5800)
    assert "closes 2 short lots" in fund.held(MON, TUE)


def test_a_treasury_future_left_open_asks_for_its_delivery(fund):
    fund.security(TREASURY, "bond_future", multiplier=10_000, margin_rate="0.02", maturity=TUE)
    fund.trade(TUE, "open_long", 3, TREASURY, "108.500")
    fund.price(TUE, TREASURY, settle="108.525")
    fund.run(MON, TUE)
    assert fund.net_assets(TUE) == 10_000_000 + 3 * 250
    assert len(fund.findings("delivery")) == 1
