import pytest

from tests.books.fund import FRI, MON, NEXT_MON, THU, TUE, WED, D, Fund, r

STOCK = "600001.SH"


def opened(house, **terms):
    """Two classes at a NAV of 1.25, with a million in one stock."""
    fund = Fund(house, "csi1000-enhanced", **terms)
    fund.hold(STOCK, 100_000, 800_000)
    fund.price(MON, STOCK, 10)
    fund.open(9_000_000, A=(6_000_000, 7_500_000), C=(2_000_000, 2_500_000))
    return fund


@pytest.fixture
def fund(house):
    return opened(house)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("swing", "--factor 0.005"),
        ("extra-decimals", ""),
        ("side-pocket", f"--securities {STOCK}"),
        ("mandatory-fee", ""),
        ("mark-to-market", ""),
        ("defer-payment", f"--trade-date {MON} --pay-date {FRI}"),
    ],
)
def test_a_tool_that_the_terms_lack_is_refused(house, kind, options):
    assert "do not allow this" in house.decide(kind, "quant-hybrid", TUE, *options.split(), status=2).stderr


def test_compensation_is_owed_until_it_is_paid(fund):
    fund.decide("compensation", TUE, f"--to-fund 1200.50 --to-investors 200.50 --pay-date {WED}")
    fund.run(MON, WED)
    assert fund.nav(TUE, "C")["net_assets"] == 2_500_250
    assert fund.lines(TUE) == {"bank": 9_000_000, "other_assets": D("1200.50"), "other_liabilities": -D("200.50")}
    assert fund.lines(WED) == {"bank": 9_001_000}


def test_extra_decimals_keep_a_large_redemption_from_moving_the_nav(fund):
    fund.decide("extra-decimals", TUE)
    fund.cash(TUE, "income", "444.44")
    fund.confirm(WED, TUE, "redeem", "C", 1_999_000, r(1_999_000 * D("1.25005556")))
    fund.run(MON, WED)
    assert fund.nav(TUE, "C")["nav"] == r(D("2500111.11") / 2_000_000, 8)
    # At 1.2501 those who left would have taken 89 yuan, 7%, from those who stay.
    assert str(fund.nav(WED, "C")["nav"]) in ("1.2500", "1.2501")


def test_a_swung_nav_leaves_the_cost_of_dealing_with_those_who_go(fund):
    fund.decide("swing", TUE, "--factor -0.008")
    fund.confirm(WED, TUE, "redeem", "A", 3_000_000, 3_720_000)
    fund.run(MON, WED)
    assert (fund.nav(TUE)["nav"], fund.nav(TUE)["net_assets"]) == (D("1.24"), 7_500_000)
    assert (fund.nav(WED)["nav"], fund.nav(WED, "C")["nav"]) == (D("1.26"), D("1.25"))


def test_nothing_is_published_in_a_suspension_and_each_day_is_caught_up_after_it(house):
    fund = opened(house, fees=True)
    fund.decide("suspend-valuation", TUE)
    assert f"resume-valuation --fund {fund.id} --date {TUE}" in fund.held(MON, WED)
    assert {row["date"] for row in house.show("nav")} == {MON}
    fund.decide("resume-valuation", TUE)
    fund.run(TUE, WED)

    def fees(whole, class_c):
        return r(whole * D("0.008") / 365) + r(whole * D("0.0015") / 365) + r(class_c * D("0.004") / 365)

    tuesday = 10_000_000 - fees(10_000_000, 2_500_000)
    assert fund.net_assets(WED) == tuesday - fees(tuesday, fund.nav(TUE, "C")["net_assets"])


def test_a_side_pocket_from_split_to_payout(house):
    fund = opened(house, fees=True)
    house.amend(fund.id, classes={"C": {"code": "990202"}}, fees={"custody": [{"rate": "0"}]})
    fund.action(TUE, STOCK, cash_per_share="0.20", pay_date=WED)
    fund.decide("side-pocket", TUE, f"--securities {STOCK}")
    fund.trade(WED, "sell", 100_000, STOCK, "6.00", fees=300)
    fund.decide("side-payout", THU, "--costs 1700")
    fund.run(MON, FRI)
    main = 9_000_000 - r(D(10_000_000) * D("0.008") / 365)
    assert fund.net_assets(TUE) == main
    assert fund.rows("positions", TUE) == []
    assert {row["line"]: row["amount"] for row in fund.rows("side-pockets", TUE)} == {
        STOCK: 980_000,
        "dividends": 20_000,
    }
    assert fund.net_assets(WED) == main - r(main * D("0.008") / 365)
    cash = 20_000 + 600_000 - 300 - 1_700
    paid = [(row["rank"], row["subject"], row["amount"]) for row in fund.rows("payouts", THU)]
    assert paid == [("costs", "", 1_700), ("holders", "A", cash * D("0.75")), ("holders", "C", cash * D("0.25"))]
    assert fund.rows("side-pockets", FRI) == []


def test_half_the_fund_cannot_go_to_a_side_pocket(house):
    fund = Fund(house, "csi1000-enhanced")
    fund.hold(STOCK, 100_000, 800_000)
    fund.price(MON, STOCK, 10)
    fund.open(1_000_000, A=2_000_000)
    fund.decide("side-pocket", TUE, f"--securities {STOCK}")
    assert "suspend valuation" in fund.held(MON, TUE)


def test_a_new_class_follows_another_until_it_has_shares(house):
    fund = Fund(house)
    fund.open(1_250_000, A=(1_000_000, 1_250_000))
    fund.run(MON)
    house.amend(fund.id, classes={"C": {"code": "990102", "sales_service": [{"from": TUE, "rate": "0.00365"}]}})
    fund.decide("launch-class", TUE, "--class C --follows A")
    fund.confirm(WED, TUE, "subscribe", "C", 800_000, 1_000_000)
    fund.run(TUE, THU)
    assert (fund.nav(TUE, "C")["shares"], fund.nav(TUE, "C")["nav"]) == (0, D("1.25"))
    assert (fund.nav(THU)["net_assets"], fund.nav(THU, "C")["net_assets"]) == (1_250_000, 1_000_000 - 10)


def test_a_class_redeemed_to_zero_leaves_its_remains_to_the_others_and_can_come_back(fund):
    fund.confirm(TUE, MON, "redeem", "C", 2_000_000, 2_500_000, fee_to_fund=6_000)
    fund.confirm(THU, WED, "subscribe", "C", 80_000, 100_000)
    fund.run(MON, THU)
    assert (fund.nav(WED, "C")["net_assets"], fund.nav(WED, "C")["nav"]) == (0, D("1.25"))
    assert fund.nav(WED)["net_assets"] == 7_506_000
    assert (fund.nav(THU, "C")["net_assets"], fund.nav(THU, "C")["nav"]) == (100_000, D("1.25"))


def test_when_every_holder_leaves_what_is_left_is_owed(house):
    fund = Fund(house)
    fund.open("1000040.00", A=(1_000_000, "1000040.00"))
    fund.confirm(TUE, MON, "redeem", "A", 1_000_000, 1_000_000)
    fund.run(MON, WED)
    assert fund.lines(WED) == {"bank": 1_000_040, "redemptions": -1_000_000, "other_liabilities": -40}
    assert len(fund.findings("no-shares")) == 1


def test_liquidation_pays_costs_then_taxes_then_debts_then_holders(house):
    fund = Fund(house, fees=True)
    fund.hold(STOCK, 100_000, 800_000)
    fund.price(MON, STOCK, 10)
    fund.opening("taxes", amount=3_000)
    fund.opening("management_fee", amount=20_000)
    fund.opening("reserve", amount=8_000)
    fund.open(15_000, A=(800_000, 1_000_000))
    fund.decide("liquidate", TUE)
    fund.decide("liquidation-payout", TUE, "--costs 5000")
    fund.trade(TUE, "sell", 90_000, STOCK, 10)
    fund.decide("liquidation-payout", WED)
    fund.trade(THU, "sell", 10_000, STOCK, 9)
    fund.decide("liquidation-payout", FRI)
    fund.run(MON, NEXT_MON)
    assert [(row["date"], row["rank"], D(row["amount"])) for row in house.show("payouts")] == [
        (TUE, "costs", 5_000),
        (TUE, "taxes", 3_000),  # the 15,000 that is left does not cover the debts
        (WED, "debts", 20_000),
        (WED, "holders", 895_000),
        (FRI, "holders", 90_000),
    ]
    assert (fund.nav(WED)["shares"], fund.nav(WED)["nav"]) == (800_000, D("0.125"))
    assert (fund.nav(FRI)["shares"], fund.nav(FRI)["nav"]) == (0, D("0.1125"))
    assert house.show("fees") == fund.rows("nav", NEXT_MON) == []


def test_no_one_deals_in_a_liquidation(fund):
    fund.decide("liquidate", TUE)
    fund.confirm(WED, TUE, "redeem", "A", 800, 1_000)
    assert "in the liquidation from" in fund.held(MON, WED)
