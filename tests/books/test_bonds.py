import datetime as dt

import pytest

from fundops.model.rows.market import Security
from fundops.valuation.bonds import Bond
from tests.books.fund import FRI, MON, NEXT_MON, THU, TUE, WED, D, Fund, r

BOND, LISTED, SHARE = "250001.IB", "113001.SH", "600001.SH"
TERMS = {"coupon_rate": "0.0365", "frequency": 1, "interest_start": "2024-06-11", "maturity": "2027-06-11"}


@pytest.fixture
def fund(fund):
    """10,000 bonds at 100 clean, which earn 100 yuan a day and pay their coupon on Wednesday."""
    fund.hold(BOND, 10_000, 1_000_000, "corporate_bond", **TERMS)
    fund.price(MON, BOND, clean_price=100)
    fund.open(963_600, A=2_000_000)  # 364 days' interest makes up the rest
    return fund


def bond(code, start, maturity, rate, frequency):
    start, maturity = dt.date.fromisoformat(start), dt.date.fromisoformat(maturity)
    terms = {"interest_start": start, "maturity": maturity, "coupon_rate": D(rate), "frequency": frequency}
    return Bond(Security(security=code, name="", type="government_bond", **terms), [], start)


@pytest.mark.parametrize(
    ("code", "day", "accrued"),
    [
        ("180019.IB", "2022-10-17", D("1.77") * 63 / 184),
        ("019601.SH", "2022-10-18", D("3.54") * 64 / 365),
        ("180019.IB", "2024-03-01", D("1.77") * 15 / 182),
        ("019601.SH", "2024-03-01", D("3.54") * 14 / 365),  # without 29 February
        ("180019.IB", "2023-02-15", D("1.77")),
        ("180019.IB", "2023-02-16", D("1.77") / 181),
        ("180019.IB", "2018-08-15", 0),
    ],
)
def test_accrued_interest_in_both_markets(code, day, accrued):
    treasury = bond(code, "2018-08-16", "2028-08-16", "0.0354", 2)
    assert treasury.accrued(dt.date.fromisoformat(day)) == r(accrued, 8)


@pytest.mark.parametrize(
    ("maturity", "frequency", "last_coupon"),
    [("2025-09-28", 0, D(200) * 270 / 365), ("2025-12-31", 1, 200), ("2025-10-01", 2, D(100) * 92 / 184)],
)
def test_the_last_coupon_of_a_bill_a_convertible_and_a_short_period(maturity, frequency, last_coupon):
    *_, coupon, principal = bond(BOND, "2025-01-01", maturity, "0.02", frequency).payments(dt.date(2025, 1, 1))
    assert (coupon.coupon_on(D(100), D(1)), principal.principal) == (r(last_coupon), 100)


def test_a_step_up_leaves_the_coupon_that_ends_the_old_period_alone(fund):
    fund.add(MON, "schedules", security=BOND, date=WED, coupon_rate="0.073")
    fund.run(MON, THU)
    assert fund.lines(WED) == {"bank": 963_600 + 36_500}
    assert fund.position(THU, BOND, "interest") == (2 * 200,)


def test_a_floater_warns_until_its_fixing_comes(fund):
    fund.security(BOND, "corporate_bond", on=TUE, **TERMS, next_reset=WED)
    fund.add(THU, "schedules", security=BOND, date=WED, coupon_rate="0.01825")
    fund.run(MON, THU)
    assert [row["date"] for row in fund.findings("no-fixing")] == [WED]
    assert fund.position(THU, BOND, "interest") == (2 * 50,)


def test_an_instalment_reduces_face_cost_and_a_stale_price(fund):
    fund.add(MON, "schedules", security=BOND, date=WED, repayment=20)
    fund.run(MON, WED)
    assert fund.position(WED, BOND, "quantity", "cost", "market_value", "interest") == (10_000, 800_000, 800_000, 80)
    assert fund.lines(WED) == {"bank": 963_600 + 36_500 + 200_000}


def test_a_put_on_the_coupon_date_is_paid_par_and_the_coupon(fund):
    fund.elect(WED, "put", 4_000, BOND)
    fund.run(MON, WED)
    assert fund.position(WED, BOND, "quantity", "interest") == (6_000, 60)
    assert fund.lines(WED) == {"bank": 963_600 + 36_500 + 400_000}


def test_a_default_stops_interest_and_needs_a_new_price(fund):
    fund.security(BOND, "corporate_bond", on=WED, **TERMS, default_date=WED)
    assert "has had no price since" in fund.held(MON, WED)
    fund.decide("fair-value", WED, f"--security {BOND} --price 92 --until {FRI}")
    fund.action(THU, BOND, kind="redemption", cash_per_share=93)
    fund.run(WED, THU)
    assert fund.position(WED, BOND, "market_value", "interest") == (920_000, 0)
    assert fund.lines(WED) == {"bank": 963_600}
    assert fund.net_assets(THU) == 963_600 + 930_000


def test_a_conversion_gives_whole_shares_and_the_rest_in_cash(fund):
    fund.security(SHARE)
    fund.security(LISTED, "convertible", **TERMS | {"interest_start": "2025-06-01"}, underlying=SHARE)
    fund.trade(TUE, "buy", 1_000, LISTED, "120.100")
    fund.price(TUE, LISTED, "120.100")
    fund.elect(WED, "convert", 1_000, LISTED, price="7.30")
    fund.price(WED, SHARE, "8.80")
    fund.run(MON, WED)
    assert fund.position(TUE, LISTED, "cost", "market_value", "interest") == (120_000, 120_000, 100)
    left_over = 100_000 - 13_698 * D("7.30")
    assert fund.position(WED, SHARE, "quantity", "cost") == (13_698, 120_000 - left_over)
    assert fund.lines(WED)["settlement"] == left_over


def test_a_coupon_that_the_terms_do_not_show_holds_the_fund(fund):
    fund.security("250002.IB", "corporate_bond")
    fund.trade(TUE, "buy", 1_000, "250002.IB", 100, interest=3_000)
    fund.price(TUE, "250002.IB", clean_price=100, accrued=3)
    fund.price(WED, "250002.IB", clean_price=100, accrued="0.01")
    assert "paid a coupon that its terms do not show" in fund.held(MON, WED)


def test_a_repo_spreads_its_costs_and_a_deposit_can_end_early(fund):
    fund.deal(TUE, "reverse_repo", 365_000, "0.02", FRI, fees="9.00")
    fund.deal(TUE, "deposit", 360_000, "0.03", "2025-12-10")
    fund.cash(THU, "deal_end", "360007.00", subject="deposit")
    fund.run(MON, FRI)
    bank = 963_600 + 36_500 - 9
    assert fund.lines(WED) == {"bank": bank - 725_000, "reverse_repo": 365_040, "deposits": 360_060, "other_assets": 3}
    assert fund.lines(FRI) == {"bank": bank + 3 * 20 + 7}


def test_the_current_account_earns_every_calendar_day_until_the_bank_credits_it(house):
    fund = Fund(house, valuation={"current_account": [{"rate": "0.0036"}], "clearing_accounts": [{"rate": "0.018"}]})
    fund.opening("reserve", amount=100_000, on=THU)
    fund.open(1_000_000, on=THU, A=1_100_000)
    fund.cash(NEXT_MON, "interest", "30.20")  # for Friday to Sunday
    fund.run(THU, NEXT_MON)
    assert fund.lines(FRI)["other_assets"] == 10 + 5
    assert fund.lines(NEXT_MON) == {"bank": D("1000030.20"), "reserve": 100_000, "other_assets": 10 + 4 * 5}


def test_an_instalment_that_arrives_late_holds_the_fund(fund):
    fund.add(THU, "schedules", security=BOND, date=WED, repayment=20)
    assert "with a face of 100, and its terms now make that 80" in fund.held(MON, THU)


def test_a_default_that_is_known_late_alerts(fund):
    fund.security(BOND, "corporate_bond", on=FRI, **TERMS, default_date=THU)
    fund.price(FRI, BOND, full_price=95)
    fund.run(MON, FRI)
    assert [row["date"] for row in fund.findings("late-default")] == [FRI]
