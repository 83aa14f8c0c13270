import pytest

from tests.books.fund import MON, THU, TUE, WED, D, Fund

STOCK = "600001.SH"


def test_a_fund_opens_mid_life_with_all_that_it_carries(house):
    fund = Fund(house, "csi1000-enhanced")
    fund.hold(STOCK, 100_000, 800_000)
    fund.price(MON, STOCK, 10)
    for item, id, amount, date in [
        ("settlement", "SH", -50_000, TUE),
        ("dividends", STOCK, 7_000, WED),
        ("subscriptions", "A", 20_000, WED),
        ("redemptions", "C", 30_000, THU),
        ("reserve", "", 40_000, ""),
        ("other_assets", "swap", 6_000, ""),
        ("commission", "", 1_000, ""),
        ("management_fee", "", 2_000, ""),
    ]:
        fund.opening(item, id, amount=amount, date=date)
    fund.opening(
        "deposits", "D1", amount=360_000, date="2025-06-01", rate="0.02", maturity=WED, counterparty="示例银行"
    )
    fund.opening("realised", "A", amount=150_000)
    fund.opening("distributed", "A", amount="0.35")
    fund.open(649_820, A=(1_000_000, 1_250_000), C=(600_000, 750_000))
    fund.cash(TUE, "receipt", 6_000)
    fund.run(MON, THU)
    assert fund.lines(MON)["deposits"] == 360_000 + 9 * 20
    assert fund.nav(MON)["cumulative_nav"] == D("1.60")
    profit = {row["class"]: row["distributable"] for row in fund.rows("distributable", MON)}
    assert profit == {"A": 150_000, "C": 150_000 - 200_000 * D("0.375")}
    bank = 649_820 - 50_000 + 7_000 + 20_000 - 30_000 + 6_000 + 360_200
    assert fund.lines(THU) == {"bank": bank, "reserve": 40_000, "commission": -1_000, "management_fee": -2_000}


def test_a_holding_is_carried_at_its_agreed_figure_until_a_later_price(fund):
    fund.security(STOCK)
    fund.opening("position", STOCK, 30_000, 90_000, value=100_000)
    fund.open(0, A=100_000)
    fund.price(THU, STOCK, "3.40")
    fund.decide("fair-value", TUE, f"--security {STOCK} --price 3")
    fund.run(MON, THU)
    values = [fund.position(day, STOCK, "method", "market_value") for day in (MON, TUE, WED, THU)]
    assert values == [("carried", 100_000), ("fair-value", 90_000), ("carried", 100_000), ("close", 102_000)]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (("reserve", "", "", "0.01"), "0.01 apart (reserve 0.01, bank 1000.00)"),
        (("goodwill", "", "", 1), "unknown item 'goodwill'"),
        (("realised", "C", "", 1), "unknown class 'C'"),
    ],
)
def test_a_faulty_opening_holds_the_fund(fund, row, said):
    fund.opening(*row)
    fund.open(1_000, A=1_000)
    assert said in fund.held(MON)
