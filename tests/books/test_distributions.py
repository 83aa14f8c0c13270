import pytest

from tests.books.fund import FRI, MON, THU, TUE, WED, D

STOCK = "600001.SH"


@pytest.fixture
def fund(fund):
    """A NAV of 1.30: 100,000 of valuation gain, and 200,000 of realised profit."""
    fund.hold(STOCK, 100_000, 900_000)
    fund.price(MON, STOCK, 10)
    fund.open(300_000, A=(1_000_000, 1_300_000))
    return fund


def propose(fund, per_share, day=TUE, base=MON, pay=THU, status=0):
    return fund.decide(
        "distribute", day, f"--class A --per-share {per_share} --base-date {base} --pay-date {pay}", status
    )


def test_a_subscription_buys_its_share_of_each_kind_of_profit(fund):
    fund.confirm(TUE, MON, "subscribe", "A", 100_000, 130_000)
    fund.price(TUE, STOCK, "9.00")
    fund.price(WED, STOCK, "8.50")
    fund.run(MON, WED)
    ledger = fund.ledger(TUE)
    assert (ledger["4001"], ledger["4011.unrealised"], ledger["4011.realised"]) == (-1_100_000, -10_000, -20_000)
    assert fund.rows("distributable", TUE)[0]["distributable"] == 220_000
    # An unrealised loss leaves less undistributed profit than its realised part.
    assert fund.rows("distributable", WED)[0]["distributable"] == 180_000


def test_ex_date_reinvestment_and_payment(fund):
    fund.run(MON)
    propose(fund, "0.10")
    fund.confirm(TUE, MON, "subscribe", "A", 100_000, 130_000)
    fund.price(TUE, STOCK, "10.55")
    fund.confirm(WED, TUE, "reinvest", "A", 32_000, 40_000)
    fund.run(TUE, THU)
    assert (fund.nav(TUE)["nav"], fund.nav(TUE)["cumulative_nav"]) == (D("1.25"), D("1.35"))
    assert fund.rows("returns", TUE)[0]["growth"] == D("0.038462")  # 1.35 ÷ 1.30 − 1
    assert fund.lines(WED)["distributions"] == -(110_000 - 40_000)
    assert fund.lines(THU) == {"bank": 300_000 + 130_000 - 70_000}
    assert (fund.nav(THU)["shares"], fund.nav(THU)["cumulative_nav"]) == (1_132_000, D("1.35"))


def test_a_proposal_that_breaks_a_rule_is_refused(fund):
    fund.run(MON)
    assert "more than the distributable profit of 200000" in propose(fund, "0.21", status=2).stderr
    assert "less than 20%" in propose(fund, "0.03", status=2).stderr
    assert "below par" in propose(fund, "0.31", status=2).stderr
    assert "paid by 2025-06-30" in propose(fund, "0.10", pay="2025-07-01", status=2).stderr


def test_a_seventh_distribution_in_the_year_holds_the_fund(fund):
    fund.opening("distributed", "A", 6, "0.30")
    fund.run(MON)
    propose(fund, "0.10")
    assert "has made 6 this year" in fund.held(TUE)


def test_the_same_profit_is_not_paid_twice(fund):
    fund.run(MON)
    propose(fund, "0.15")
    propose(fund, "0.15", day=WED, pay=FRI)
    assert "paid from the same profit" in fund.held(TUE, WED)


def test_a_reinvestment_without_a_distribution_holds_the_fund(fund):
    fund.confirm(TUE, MON, "reinvest", "A", 1_000, 1_300)
    assert "fundops decide distribute" in fund.held(MON, TUE)
