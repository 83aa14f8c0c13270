import datetime as dt

import pytest

from fundops.fees.accrual import daily_fee
from tests.books.fund import MON, THU, TUE, WED, D, Fund, r

STOCK, BOND = "600001.SH", "250001.IB"
COUPON = {"coupon_rate": "0.0365", "frequency": 1, "maturity": "2030-06-11"}


@pytest.fixture
def fund(fund):
    fund.house.set(taxes=True)
    return fund


def with_surcharges(taxable):
    vat = r(taxable / D("1.03") * D("0.03"))
    return vat + r(vat * D("0.12"))


@pytest.mark.parametrize(("day", "days"), [(dt.date(2024, 12, 31), 366), (dt.date(2025, 1, 1), 365)])
def test_a_fee_divides_by_the_days_of_its_own_year(day, days):
    assert daily_fee(D(10**9), D("0.012"), day) == r(D(12_000_000) / days)


@pytest.mark.parametrize(("bought", "rate"), [("2025-05-11", "0.2"), ("2025-05-10", "0.1"), ("2024-06-10", "0")])
def test_dividend_tax_is_by_holding_period_oldest_shares_first(fund, bought, rate):
    fund.security(STOCK)
    fund.opening("position", STOCK, 10_000, 100_000, date=bought)
    fund.price(MON, STOCK, 10)
    fund.open(100_000, A=200_000)
    fund.action(TUE, STOCK, cash_per_share="0.50", bonus_per_share=1)
    fund.trade(TUE, "buy", 5_000, STOCK, "4.75")  # too late for the dividend
    fund.trade(WED, "sell", 15_000, STOCK, "4.75")
    fund.price(WED, STOCK, "4.75")
    fund.run(MON, THU)
    assert fund.net_assets(TUE) == 200_000
    assert fund.net_assets(WED) == 200_000 - 5_000 * D("0.75") * D(rate)
    assert list(fund.lines(THU)) == ["bank"]


def test_a_hong_kong_dividend_is_paid_net(fund):
    fund.hold("00700.HK", 1_000, 450_000)
    fund.add(MON, "fx", date=MON, currency="HKD", rate="0.9")
    fund.price(MON, "00700.HK", 500)
    fund.open(0, A=450_000)
    fund.action(TUE, "00700.HK", cash_per_share="4.50")
    fund.run(MON, TUE)
    assert fund.position(TUE, "00700.HK", "price") == (495,)
    assert fund.lines(TUE) == {"bank": 3_600}


def test_corporate_interest_accrues_net_of_withholding_and_bears_vat(fund):
    fund.hold(BOND, 100_000, 10_000_000, "corporate_bond", interest_start="2024-06-11", **COUPON)
    fund.price(MON, BOND, clean_price=100)
    fund.open(0, A=10_000_000 + 364 * 800)
    fund.cash(THU, "payment", 2 * with_surcharges(800), subject="taxes")
    fund.run(MON, THU)
    assert fund.position(TUE, BOND, "market_value", "interest") == (10_000_000, 365 * 800)
    assert fund.lines(WED) == {"bank": 365 * 800, "taxes": -2 * with_surcharges(800)}
    assert fund.lines(THU)["taxes"] == -with_surcharges(800)


@pytest.mark.parametrize(("less", "a_day"), [("interest_after_tax", 800), ("interest", 1000)])
def test_the_terms_say_which_interest_comes_out_of_a_full_price(house, less, a_day):
    house.set(taxes=True)
    fund = Fund(house, "csi1000-enhanced", valuation={"full_price_less": less})
    fund.hold(BOND, 100_000, 10_000_000, "corporate_bond", interest_start="2024-06-11", **COUPON)
    fund.price(MON, BOND, full_price="103.64")
    fund.open(0, A=10_364_000 - 364 * (a_day - 800))
    fund.run(MON)
    assert fund.position(MON, BOND, "market_value", "interest") == (10_364_000 - 364 * a_day, 364 * 800)


@pytest.mark.parametrize(("issued", "taxed"), [("2025-08-07", 0), ("2025-08-08", 1_000)])
def test_treasury_interest_bears_vat_only_if_issued_from_8_august_2025(fund, issued, taxed):
    first, second = "2025-08-11", "2025-08-12"
    fund.hold(BOND, 100_000, 10_000_000, "government_bond", first, interest_start=issued, **COUPON)
    fund.price(first, BOND, clean_price=100)
    fund.open(0, first, A=10_000_000 + (4_000 if taxed else 5_000))
    fund.run(first, second)
    assert fund.lines(second).get("taxes", 0) == -with_surcharges(taxed)


def test_gains_on_futures_net_against_the_years_losses(fund):
    fund.security("IF2509.CFE", "index_future", multiplier=300, margin_rate="0.12", maturity="2025-09-19")
    fund.opening("position", "IF2509.CFE", 1)
    fund.opening("futures_account", amount=500_000)
    fund.opening("taxable_gains", amount=-12_000)
    fund.open(1_500_000, A=2_000_000)
    fund.prices("IF2509.CFE", {MON: 3800, TUE: 3830, WED: 3900, THU: 3700}, "settle")
    fund.run(MON, THU)
    assert [fund.lines(day).get("taxes", 0) for day in (TUE, WED, THU)] == [0, -with_surcharges(30_000 - 12_000), 0]


def test_a_yearly_expense_is_spread_to_the_fen_and_may_be_prepaid(fund):
    fund.house.amend(fund.id, fees={"expenses": {"audit": [{"amount": "100000"}]}})
    fund.open(10_000_000, A=10_000_000)
    fund.cash(WED, "payment", 1_000, subject="accrued_expenses")
    fund.run(MON, WED)
    spread = r(D(100_000) * 162 / 365) - r(D(100_000) * 160 / 365)  # 11 June is the 162nd day
    assert fund.lines(WED) == {"bank": 9_999_000, "accrued_expenses": 1_000 - spread}


def test_fees_paid_when_reported_go_oldest_first_and_never_beyond_what_is_owed(house):
    fund = Fund(house, fees=True)
    house.amend(fund.id, fees={"paid": "when_reported"})
    fund.opening("management_fee", amount=30_000, date="2025-05-31")
    fund.opening("custody_fee", amount=5_000, date="2025-05-31")
    fund.open(36_535_000, A=36_500_000)
    fund.cash(TUE, "fee_payment", 35_000)
    fund.cash(WED, "fee_payment", 500, subject="custody")
    assert "more than the fees owed" in fund.held(MON, WED)
    assert fund.lines(TUE) == {"bank": 36_500_000, "management_fee": -1_200, "custody_fee": -200}


def test_a_correction_leaves_a_fee_that_was_paid_and_the_difference_owed(house):
    fund = Fund(house, fees=True)
    first, pay_day = "2025-06-26", "2025-07-03"
    fund.open(36_500_000, first, A=36_500_000)
    fund.run(first, pay_day)
    paid = 36_500_000 - fund.lines(pay_day)["bank"]
    fund.cash("2025-06-27", "income", 365_000)
    house.fundops("correct", "2025-06-27", "--reason", "income was missed")
    assert fund.lines(pay_day)["bank"] == 36_865_000 - paid
    accrued = sum(D(row["amount"]) for row in house.show("fees") if row["date"] < "2025-07-01")
    assert accrued - paid == 3 * (12 + 2)  # 1.2% and 0.2% of the income, for 28 to 30 June
    july = sum(D(row["amount"]) for row in house.show("fees") if row["date"] >= "2025-07-01")
    assert fund.lines(pay_day)["management_fee"] + fund.lines(pay_day)["custody_fee"] == -july - 3 * 14
