import pytest

from tests.books.fund import FRI, MON, NEXT_MON, NEXT_TUE, SAT, SUN, THU, TUE, WED, D, Fund, r

TARGET, MONEY = "990001.OF", "990009.OF"
OTHERS = {"manager": "示例", "custodian": "示例"}


@pytest.fixture
def fund(house):
    return Fund(house, "yuanxin-fof", valuation={"lag": "0"})


def test_a_missing_nav_allows_for_a_distribution_and_a_split(fund):
    fund.hold(TARGET, "1000000.00", 1_000_000, "fund", fund_type="bond", listing="otc", **OTHERS)
    fund.price(MON, TARGET, nav="1.2345")
    fund.open(0, A=1_234_500)
    fund.action(TUE, TARGET, cash_per_share="0.0345", pay_date=THU)
    fund.action(WED, TARGET, kind="split", ratio="1.20000001")
    fund.run(MON, WED)
    assert fund.position(TUE, TARGET, "method", "price") == ("last-nav", D("1.2"))
    assert fund.position(WED, TARGET, "quantity", "price") == (D("1200000.01"), 1)
    assert fund.lines(WED) == {"dividends": 34_500}


def test_money_fund_units_change_what_earns_from_the_next_trading_day(fund):
    fund.hold(MONEY, 1_000_000, 1_000_000, "fund", THU, fund_type="money", listing="otc", **OTHERS)
    fund.open(0, THU, A=1_000_000)
    fund.prices(MONEY, {THU: 1, FRI: 1, NEXT_MON: 1}, "income_per_10k")
    fund.price(SAT, MONEY, income_per_10k=1, arrives=NEXT_MON)
    fund.price(SUN, MONEY, income_per_10k=2, arrives=NEXT_TUE)
    fund.price(NEXT_TUE, MONEY, income_per_10k="-0.5")
    fund.trade(FRI, "sell", 400_000, MONEY, 1)
    fund.run(THU, NEXT_TUE)
    saturday = r(D(1_000_100) / 10_000)
    monday = 600_100 + saturday + r((600_100 + saturday) / 10_000)
    assert fund.position(NEXT_MON, MONEY, "quantity") == (monday,)
    assert SUN in fund.findings("no-income")[0]["message"]
    caught_up = monday + r((1_000_100 + saturday) * 2 / 10_000)
    assert fund.position(NEXT_TUE, MONEY, "quantity") == (caught_up - r(caught_up / 20_000),)


def test_a_listed_money_fund_stands_at_a_hundred(fund):
    fund.hold("511990.SH", 10_000, 1_000_000, "fund", fund_type="money", listing="etf", **OTHERS)
    fund.open(0, A=1_000_000)
    fund.price(MON, "511990.SH", "100.010", income_per_10k="0.5")
    fund.price(TUE, "511990.SH", "100.020", income_per_10k="0.5")
    fund.run(MON, TUE)
    assert fund.position(TUE, "511990.SH", "quantity", "market_value") == (D("10000.50"), 1_000_050)


def test_the_fee_kept_back_is_not_paid_monthly_and_leaves_with_the_redemption(house):
    fund = Fund(house, "yuanxin-fof", fees=True, valuation={"lag": "0"})
    first, last = "2025-06-27", "2025-07-03"
    fund.open(36_500_000, first, C=36_500_000)
    fund.add(first, "kept_back", fund=fund.id, class_="C", shares=14_600_000)
    fund.confirm("2025-07-01", "2025-06-30", "redeem", "C", 1_000_000, 999_900, fee_refund="24.66")
    fund.run(first, last)
    # June's three days cost the class 0.30%: 300 a day, of which 40% is kept back.
    assert fund.lines("2025-07-01")["redemptions"] == -D("999924.66")
    assert fund.ledger("2025-07-01")["2208.kept_back"] == -(
        3 * 120 + r(r(D(36_496_850) * D("0.003") / 365) * D("0.4"))
    ) + D("24.66")
    paid = [row["debit"] for row in fund.rows("journal", last, account="2208", cause="settlement")]
    assert paid == [3 * 180]
