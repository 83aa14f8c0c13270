import pytest

from tests.books.fund import MON, THU, TUE, WED, D, Fund, r

NCD = "112501.IB"
MATURITY = "2025-09-18"  # 100 days after Tuesday


@pytest.fixture
def fund(house):
    fund = Fund(house, "yinhua-money")
    fund.hold(NCD, 500_000, 49_750_000, "ncd", issuer="示例银行", maturity=MATURITY)
    fund.price(MON, NCD, full_price="99.5")
    fund.open(50_250_000, A=60_000_000, B=40_000_000)
    return fund


def amortised(worth, days, of=100, face=50_000_000):
    """A single payment grows by the same factor every day."""
    return r(worth * (D(face) / worth) ** (D(days) / of))


def test_a_discount_is_amortised_and_carried_to_shares_whatever_the_shadow_price(fund):
    fund.price(TUE, NCD, full_price="99.3")
    fund.run(MON, TUE)
    book = amortised(49_750_000, 1)
    income = book - 49_750_000
    a, b = fund.nav(TUE, "A"), fund.nav(TUE, "B")
    assert (b["shares"], b["nav"]) == (40_000_000 + r(income * D("0.4")), 1)
    assert a["shares"] + b["shares"] == 100_000_000 + income
    assert b["income_per_10k"] == r(r(income * D("0.4")) / 4_000, 4)
    assert a["deviation"] == r((49_650_000 - book) / (100_000_000 + income), 6)


def test_the_yield_of_the_first_day_uses_the_six_days_taken_on(fund):
    for day in range(4, 10):
        fund.opening("income_per_10k", "B", amount="0.4000", date=f"2025-06-{day:02}")
    fund.run(MON, TUE)
    b = fund.nav(TUE, "B")
    assert b["yield_7d"] == r(((D("1.00004") ** 6 * (1 + b["income_per_10k"] / 10_000)) ** (D(365) / 7) - 1) * 100, 3)


def test_holders_move_between_classes_without_cash(fund):
    fund.confirm(TUE, MON, "class_out", "A", 10_000_000, 10_000_000)
    assert "differ by" in fund.held(MON, TUE)
    fund.confirm(TUE, MON, "class_in", "B", 10_000_000, 10_000_000)
    fund.run(TUE)
    assert abs(fund.nav(TUE, "A")["shares"] - fund.nav(TUE, "B")["shares"]) <= D("0.01")
    assert fund.lines(TUE) == {"bank": 50_250_000}


def test_the_move_to_fair_value_takes_shares_away_and_amortising_resumes_from_there(fund):
    fund.prices(NCD, {TUE: "98.3", WED: "98.3"}, "full_price")
    fund.decide("mark-to-market", WED, f"--until {WED}")
    fund.run(MON, THU)
    assert fund.nav(TUE)["deviation"] < D("-0.005")
    assert (fund.nav(WED)["deviation"], fund.nav(WED)["nav"]) == (0, 1)
    assert fund.nav(WED)["shares"] + fund.nav(WED, "B")["shares"] == 50_250_000 + 49_150_000
    assert fund.position(THU, NCD, "market_value") == (amortised(49_150_000, 1, of=98),)


def test_the_mandatory_fee_is_required_of_large_redemptions_and_goes_to_those_who_stay(fund):
    fund.price(TUE, NCD, full_price="99.3")
    fund.decide("mandatory-fee", TUE)
    fund.confirm(WED, TUE, "redeem", "A", 900_000, 900_000)
    fund.confirm(WED, TUE, "redeem", "B", 5_000_000, 5_000_000)
    assert "owes 50000.00" in fund.held(MON, WED)
    fund.files[WED, "confirmations"].pop()
    fund.confirm(WED, TUE, "redeem", "B", 5_000_000, 5_000_000, fee_to_fund=50_000)
    fund.run(WED)
    assert fund.lines(WED) == {"bank": 50_250_000 - 900_000 - 4_950_000}
    assert fund.net_assets(WED) == 44_400_000 + amortised(49_750_000, 2)


def test_the_mandatory_fee_needs_a_negative_deviation(fund):
    fund.price(TUE, NCD, full_price="99.6")
    fund.decide("mandatory-fee", TUE)
    assert "needs a negative deviation" in fund.held(MON, TUE)


def test_a_large_redemption_alerts_and_may_be_paid_up_to_twenty_working_days_late(fund):
    fund.confirm(TUE, MON, "redeem", "B", 12_000_000, 12_000_000)
    late = fund.decide("defer-payment", TUE, f"--trade-date {MON} --pay-date 2025-07-09").stdout.strip()
    assert "by 2025-07-08" in fund.held(MON, TUE)
    fund.house.fundops("decide", "withdraw", late, "--by", "accountant", "--reason", "too late")
    fund.decide("defer-payment", TUE, f"--trade-date {MON} --portion 0.6 --pay-date {THU}")
    fund.run(TUE, THU)
    assert "12.00%" in fund.findings("large-redemption")[0]["message"]
    assert fund.lines(WED) == {"bank": 50_250_000 - 4_800_000, "redemptions": -7_200_000}
    assert fund.lines(THU) == {"bank": 50_250_000 - 12_000_000}
