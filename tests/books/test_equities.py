import datetime as dt
import math
from statistics import NormalDist

import pytest

from fundops.calendar import load_calendar
from fundops.valuation.lockup import liquidity_discount
from tests.books.fund import FRI, MON, THU, TUE, WED, D, Fund, r

STOCK, OTHER, LOCKED = "600001.SH", "600002.SH", "600001L1.SH"


@pytest.fixture
def fund(fund):
    """100,000 shares that cost 8.00 and stand at 10.00, and as much again in the bank."""
    fund.hold(STOCK, 100_000, 800_000)
    fund.price(MON, STOCK, "10.00")
    fund.open(1_000_000, A=2_000_000)
    return fund


def test_a_sale_realises_its_share_of_cost_and_gain_after_the_days_buys(fund):
    fund.trade(TUE, "sell", 120_000, STOCK, "10.50", fees="63.00", commission="12.00")
    fund.trade(TUE, "buy", 50_000, STOCK, "10.10")
    fund.prices(STOCK, {TUE: "10.40", WED: "10.40"})
    fund.cash(WED, "payment", "12.00", subject="commission")
    fund.run(MON, WED)
    cost = (800_000 + 505_000) * D(30) / 150
    assert fund.position(TUE, STOCK, "quantity", "cost", "market_value") == (30_000, cost, 312_000)
    assert fund.lines(TUE) == {"bank": 1_000_000, "settlement": 1_260_000 - 63 - 505_000, "commission": -12}
    ledger = fund.ledger(WED)
    assert ledger["6111.stocks"] == -(1_260_000 - (1_305_000 - cost))
    assert (ledger["1102.gain"], ledger["6111.costs"], sum(ledger.values())) == (312_000 - cost, 75, 0)
    assert fund.lines(WED) == {"bank": 1_000_000 + 1_260_000 - 75 - 505_000}


def test_rights_are_taken_up_unless_waived_and_the_last_close_is_diluted(fund):
    fund.action(TUE, STOCK, kind="rights", ratio="0.25", price="5.00", pay_date=WED)
    fund.elect(TUE, "waive_rights", 5_000, STOCK)
    fund.run(MON, TUE)
    price = (D(10) + D(5) * D("0.25")) / D("1.25")
    assert fund.position(TUE, STOCK, "quantity", "cost", "price") == (120_000, 900_000, price)
    assert fund.net_assets(TUE) == 2_000_000 - 5_000 * (price - 5)


def test_a_split_and_then_a_merger_carry_the_cost_over(fund):
    fund.security(OTHER)
    fund.action(TUE, STOCK, kind="split", ratio="2")
    fund.action(WED, STOCK, kind="merger", into=OTHER, ratio="0.33333", cash_per_share="0.50", pay_date=THU)
    fund.price(WED, OTHER, "13.50")
    fund.run(MON, WED)
    assert fund.position(TUE, STOCK, "quantity", "price", "cost", "market_value") == (200_000, 5, 800_000, 1_000_000)
    assert fund.position(WED, OTHER, "quantity", "cost") == (66_666, 700_000)
    assert fund.net_assets(WED) == 1_000_000 + 100_000 + 66_666 * D("13.50")


def test_an_unknown_kind_of_event_holds_the_fund(fund):
    fund.action(TUE, STOCK, kind="spin_off", ratio="0.1")
    said = fund.held(MON, TUE)
    assert "corporate_actions.csv, row 2, field kind" in said
    assert "spin_off" in said
    assert fund.rows("nav", TUE) == []


def test_an_ipo_allotment_stands_at_cost_until_it_lists(fund):
    fund.security(OTHER, on=TUE, list_date=THU)
    fund.trade(TUE, "buy", 1_500, OTHER, "12.34")
    fund.price(THU, OTHER, "30.00")
    fund.run(MON, THU)
    assert fund.position(WED, OTHER, "method", "market_value") == ("cost", 1_500 * D("12.34"))
    assert fund.net_assets(THU) == 2_000_000 + 1_500 * (30 - D("12.34"))


def test_a_holding_that_never_had_a_price_holds_the_fund(fund):
    fund.security(OTHER, on=TUE)
    fund.trade(TUE, "buy", 100, OTHER, "5")
    assert f"{OTHER} has never had a price" in fund.held(MON, TUE)


def test_the_discount_of_the_guideline():
    assert liquidity_discount(0.30**2, 0.5, 0) == D("0.048647")
    tiny = 2 * NormalDist().cdf(math.sqrt(1e-8 / 3) / 2) - 1
    assert liquidity_discount(1e-6, 0.01, 0) == r(tiny, 6)


def test_locked_up_stock_takes_the_amac_discount_until_it_is_released(fund):
    calendar = load_calendar()
    for back in range(1, 21):  # 10.00 and 10.20 by turns, so that every return is ±ln(1.02)
        day = calendar.add_trading(dt.date.fromisoformat(MON), -back)
        fund.price(day, STOCK, "10.20" if back % 2 else "10.00", arrives=MON)
    fund.security(LOCKED, on=TUE, underlying=STOCK, lockup_end="2025-07-01", dividend_yield="0.02")
    fund.trade(TUE, "buy", 50_000, LOCKED, "9.00")
    fund.prices(STOCK, {TUE: "10.20", WED: "10.00", THU: "10.00"})
    fund.action(WED, STOCK, cash_per_share="0.10")
    fund.price(WED, LOCKED, discount="0.05")
    fund.action(THU, LOCKED, kind="merger", into=STOCK)
    fund.action(THU, STOCK, cash_per_share="0.20")
    fund.run(MON, THU)
    years = 21 / 365
    x = math.log(1.02) ** 2 * 20 / 19 * 250 * years
    w = math.sqrt(x + math.log(2 * (math.exp(x) - x - 1)) - 2 * math.log(math.exp(x) - 1))
    discount = r(math.exp(-0.02 * years) * (NormalDist().cdf(w / 2) - NormalDist().cdf(-w / 2)), 6)
    assert fund.position(TUE, LOCKED, "method", "price") == ("lock-up", r(D("10.20") * (1 - discount), 4))
    assert fund.position(WED, LOCKED, "market_value") == (475_000,)
    assert fund.lines(WED) == {"bank": 1_000_000 - 450_000 + 15_000}
    assert fund.position(THU, STOCK, "quantity", "cost") == (150_000, 1_250_000)
    assert fund.lines(THU) == {"bank": 1_000_000 - 450_000 + 15_000 + 30_000}


def test_a_lock_up_with_too_little_history_holds_the_fund(fund):
    fund.security(LOCKED, on=TUE, underlying=STOCK, lockup_end="2025-12-31")
    fund.trade(TUE, "buy", 100, LOCKED, "9.00")
    assert "needs 20 daily returns" in fund.held(MON, TUE)


def test_a_suspended_stock_prompts_at_a_quarter_percent_and_then_follows_its_index(fund):
    fund.house.amend(fund.id, valuation={"index": "000300.SH"})
    fund.security("000300.SH", "index")
    fund.prices("000300.SH", {MON: 4000, TUE: 3984, WED: 3980, THU: 3800, FRI: 3700})
    fund.price(FRI, STOCK, "9.10")
    fund.decide("index-return", THU, f"--security {STOCK} --index 000300.SH")
    fund.run(MON, FRI)
    # Tuesday's 0.4% of half the fund is 0.2%; Wednesday's 0.5% reaches 0.25%.
    assert [row["date"] for row in fund.findings("suspended-stock")] == [WED]
    assert fund.position(WED, STOCK, "method", "price") == ("last-close", 10)
    assert fund.position(THU, STOCK, "method", "price") == ("index-return", D(10) * 3800 / 4000)
    assert fund.position(FRI, STOCK, "method", "price") == ("close", D("9.10"))


def test_an_agreed_fair_value_stands_through_its_last_day(fund):
    fund.decide("fair-value", TUE, f"--security {STOCK} --price 9.00 --until {WED}")
    fund.action(WED, STOCK, cash_per_share="0.50")
    fund.run(MON, THU)
    prices = [fund.position(day, STOCK, "method", "price") for day in (TUE, WED, THU)]
    assert prices == [("fair-value", 9), ("fair-value", D("8.50")), ("last-close", D("9.50"))]


def test_a_warrant_is_exercised_or_lapses(fund):
    fund.security("580001.SH", "warrant", underlying=STOCK, maturity=WED)
    fund.trade(TUE, "buy", 10_000, "580001.SH", "1.000")
    fund.price(TUE, "580001.SH", "1.000")
    fund.elect(WED, "exercise", 6_000, "580001.SH", price="8.00", ratio="0.5")
    fund.run(MON, THU)
    assert fund.position(WED, STOCK, "quantity", "cost") == (103_000, 800_000 + 6_000 + 24_000)
    assert fund.net_assets(WED) == 2_000_000
    assert fund.net_assets(THU) == 2_000_000 - 4_000


def test_hong_kong_stock_clears_at_its_own_rate_and_stands_at_central_parity(fund):
    fund.security("00700.HK")
    fund.add(TUE, "fx", date=TUE, currency="HKD", rate="0.91500")
    fund.trade(TUE, "buy", 1_000, "00700.HK", "500.00", fx_rate="0.91600")
    fund.price(TUE, "00700.HK", "505.00")
    fund.run(MON, TUE)
    assert fund.position(TUE, "00700.HK", "cost", "market_value") == (458_000, 505_000 * D("0.915"))
    assert [(row["due"], row["amount"]) for row in fund.rows("dues", TUE)] == [(THU, -458_000)]


def test_lent_stock_earns_a_fee_and_cannot_be_sold(fund):
    fund.deal(TUE, "lending", 600_000, "0.018", FRI, security=STOCK, quantity=60_000)
    fund.trade(THU, "sell", 40_001, STOCK, "10.00")
    fund.run(MON, WED)
    assert fund.lines(WED) == {"bank": 1_000_000, "other_assets": 600_000 * D("0.018") * 2 / 360}
    assert "out on loan" in fund.held(THU)


def test_a_margin_loan_is_a_liability_with_interest(fund):
    fund.deal(TUE, "margin_loan", 300_000, "0.06", THU, security=STOCK, quantity=30_000)
    fund.trade(TUE, "buy", 30_000, STOCK, "10.00")
    fund.run(MON, THU)
    assert fund.lines(WED) == {"bank": 1_000_000, "other_liabilities": -300_000 - 2 * 50}
    assert fund.lines(THU) == {"bank": 700_000 - 100}


def test_a_price_agreed_for_a_security_that_is_not_held_warns(fund):
    fund.security(OTHER)
    fund.decide("fair-value", TUE, f"--security {OTHER} --price 9.00")
    fund.run(MON, TUE)
    assert [row["date"] for row in fund.findings("idle-decision")] == [TUE]


def test_a_settlement_date_past_the_calendar_is_put_right_when_the_year_is_added(house):
    calendar = load_calendar()
    last = calendar.add_trading(calendar.end + dt.timedelta(days=1), -1)
    first = calendar.add_trading(last, -1)
    fund = Fund(house, "csi1000-enhanced")
    fund.open(1_000_000, str(first), A=1_000_000)
    fund.confirm(str(last), first, "subscribe", "A", 1_000, 1_000)
    fund.run(first, calendar.end)
    holiday, guessed, right = (calendar.add_trading(first, count) for count in (2, 3, 4))
    assert [row["due"] for row in fund.rows("dues", last)] == [str(guessed)]
    (house.path / "calendar.yaml").write_text(f"{holiday.year}: {{holidays: [{holiday}]}}")
    fund.run(guessed)
    assert [row["due"] for row in fund.rows("dues", guessed)] == [str(right)]
