"""Bond trades that settle later, restated terms, taxes and subscriptions, in both books and the proof."""

import datetime as dt
from decimal import Decimal as D
from itertools import pairwise

import pytest
from msgspec.structs import replace

from fundops.model.decisions.books import SidePocket
from fundops.model.rows.fund import Election, Trade
from fundops.model.rows.market import CorporateAction, Price, Schedule, Security
from fundops.terms.accounting import Valuation
from fundops.terms.dated import Cited
from tests.histories.fund import (
    FRI,
    MON,
    MONEY,
    NEXT_MON,
    NEXT_TUE,
    SAT,
    SUN,
    TARGET,
    THU,
    TUE,
    WED,
    Fund,
    earned,
    holds,
)
from tests.histories.history import CALENDAR

BOND, STOCK = "240001.IB", "600000.SH"
UNITS, A_DAY = 250_000, 2_500  # 3.65% on 25,000,000
DAYS = (MON, TUE, WED, THU, FRI, NEXT_MON, NEXT_TUE)


def with_bond(coupon_on, held=0, code=BOND, kind="policy_bond", years=1, **options):
    """A bond at par, whose coupon year of 365 days ends on that day."""
    fund = Fund(**options)
    start, maturity = coupon_on.replace(year=2024), coupon_on.replace(year=2025 + years)
    terms = {"coupon_rate": D("0.0365"), "frequency": 1, "interest_start": start, "maturity": maturity}
    fund.bond = Security(security=code, name="合成", type=kind, **terms)
    fund.history.add(MON, fund.bond)
    for date in DAYS:
        fund.add(date, Price, security=code, date=date, clean_price=100)
    if held:
        interest = D(held) / 100 * ((MON - start).days + 1)
        fund.opening("position", held * 100 + interest * fund.terms.valuation.daily_income, id=code, quantity=held)
        fund.bank -= 0 if fund.terms.valuation.daily_income else interest
    return fund


def trade(fund, side, date, settles=None, quantity=UNITS, code=BOND, price=100, **fields):
    ticket = {"trade_id": f"T{next(fund.refs)}", "security": code, "side": side, "quantity": quantity, "price": price}
    fund.add(CALENDAR.trading_from(date), Trade, date=date, settle_date=settles, **ticket, **fields)


def incomes(days):
    return [after.close.net_assets - before.close.net_assets for before, after in pairwise(days.values())]


@pytest.mark.parametrize(
    ("coupon_on", "dealt", "settles", "days_paid_for"),
    [
        (WED, TUE, WED, 0),
        (THU, TUE, WED, 364),
        (WED, TUE, THU, 1),
        (WED, WED, WED, 0),
        (SAT, FRI, NEXT_MON, 2),
        (NEXT_MON, FRI, NEXT_MON, 0),
    ],
)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_an_interbank_trade_earns_or_stops_from_its_settle_date(side, coupon_on, dealt, settles, days_paid_for):
    fund = with_bond(coupon_on, held=UNITS * (side == "sell"))
    trade(fund, side, dealt, settles, interest=days_paid_for * A_DAY)
    for date, closed in fund.run(NEXT_TUE).items():
        bought_for = max((date - settles).days + 1, 0)
        assert earned(closed) == A_DAY * (bought_for if side == "buy" else (date - MON).days - bought_for)


def test_a_trade_on_a_working_weekend_gets_the_coupon_of_monday():
    fund = with_bond(NEXT_MON)
    trade(fund, "buy", SUN, interest=364 * A_DAY)
    close = fund.run(NEXT_MON)[NEXT_MON]
    assert (earned(close), close.close.bank) == (2 * A_DAY, 75_000_000 + A_DAY)


def test_a_sale_that_settles_on_the_eve_of_maturity_leaves_nothing_behind():
    fund = with_bond(THU, held=UNITS, years=0)
    trade(fund, "sell", TUE, WED, interest=364 * A_DAY)
    assert fund.run(FRI)[FRI].close.lines == {"bank": 100_000_000 + A_DAY}


@pytest.mark.parametrize(("coupon_on", "dealt", "settles", "days"), [(WED, TUE, WED, 0), (SAT, FRI, NEXT_MON, 2)])
@pytest.mark.parametrize(("side", "held"), [("buy", 0), ("buy", UNITS), ("sell", UNITS), ("sell", 2 * UNITS)])
def test_a_money_fund_earns_on_what_has_settled(side, held, coupon_on, dealt, settles, days):
    """At par the yield is about the coupon. Compounded by the day, it is up to 2% less."""
    fund = with_bond(coupon_on, held, valuation=MONEY)
    trade(fund, side, dealt, settles, interest=days * A_DAY)
    closes = fund.run(NEXT_TUE)
    for date, income in zip(list(closes)[1:], incomes(closes), strict=True):
        earning = held + (UNITS if side == "buy" else -UNITS) * (date >= settles)
        slack = D("0.02") * A_DAY * (2 if side == "buy" else 6 if date == dealt else 2)
        assert abs(income - A_DAY * earning // UNITS) <= slack * (2 if held > UNITS else 1), date


def test_a_money_fund_that_turns_an_exchange_bond_round_in_a_day_has_only_its_margin():
    fund = with_bond(NEXT_TUE, code="019001.SH", valuation=MONEY)
    trade(fund, "buy", TUE, code="019001.SH", interest=359 * A_DAY)
    trade(fund, "sell", TUE, code="019001.SH", price=D("100.01"), interest=359 * A_DAY)
    assert incomes(fund.run(THU)) == [2_500, 0, 0]


def test_a_price_that_leaves_out_an_instalment_before_the_settle_date_holds():
    fund = with_bond(WED)
    fund.add(MON, Schedule, security=BOND, date=WED, repayment=40)
    trade(fund, "buy", TUE, WED, price=60, interest=0)
    assert [finding.rule for finding in fund.holds(TUE)] == ["trade-over-instalment"]


@pytest.mark.parametrize(("price", "held"), [("100", ["proof-residual"]), ("103.58", [])])
def test_a_trade_that_states_no_interest_holds_unless_its_price_contains_it(price, held):
    fund = with_bond(NEXT_TUE)
    trade(fund, "buy", TUE, price=D(price))
    assert [finding.rule for finding in fund.holds(TUE)] == held


def test_a_bond_cannot_go_to_a_side_pocket_before_its_trade_settles():
    fund = with_bond(WED, tools={"side_pocket": Cited()})
    trade(fund, "buy", TUE, WED, interest=0)
    fund.decide(TUE, SidePocket, securities=(BOND,))
    assert fund.refusal(TUE).says.key == "side-pocket.unsettled"


@pytest.mark.parametrize(("coupon_on", "restated"), [(WED, WED), (SAT, NEXT_MON)])
@pytest.mark.parametrize("valuation", [Valuation(), MONEY])
def test_a_restated_rate_leaves_the_period_that_has_ended(valuation, coupon_on, restated):
    fund = with_bond(coupon_on, held=UNITS, valuation=valuation)
    fund.history.add(restated, replace(fund.bond, coupon_rate=D("0.073")))
    close = fund.run(restated)[restated].close
    assert close.bank - fund.bank == 365 * A_DAY
    assert close.positions[0].interest == 2 * A_DAY * ((restated - coupon_on).days + 1)


@pytest.mark.parametrize("years", [0, 1])
def test_a_default_that_is_known_after_a_payment_was_booked_holds(years):
    fund = with_bond(TUE, held=UNITS, years=years)
    fund.history.add(WED, replace(fund.bond, default_date=TUE))
    assert "default-after-payment" in [finding.rule for finding in fund.holds(WED)]


@pytest.mark.parametrize(("side", "held"), [("buy", 0), ("sell", UNITS)])
def test_vat_falls_on_the_interest_earned_and_not_on_what_a_trade_pays(side, held):
    fund = with_bond(NEXT_TUE, held, kind="corporate_bond", taxes=True)
    fund.bank += D(held) / 100 * 358 / 5  # the opening's interest is after tax
    trade(fund, side, TUE, interest=358 * A_DAY)
    day = A_DAY * D("0.8") * (side == "buy")
    vat = round(day * D("0.03") / D("1.03"), 2)
    assert fund.run(TUE)[TUE].close.lines.get("taxes", 0) == -vat - round(vat * D("0.12"), 2)


@pytest.mark.parametrize("kind", ["corporate_bond", "convertible"])
def test_a_taxed_bond_with_its_interest_is_worth_its_full_price(kind):
    fund = with_bond(NEXT_TUE, code="113001.SH", kind=kind, taxes=True, valuation=Valuation(bond_price="full"))
    fund.history.rows = [(date, row) for date, row in fund.history.rows if not isinstance(row, Price)]
    fund.add(TUE, Price, security="113001.SH", date=TUE, full_price=103, close=103 if kind == "convertible" else None)
    trade(fund, "buy", TUE, code="113001.SH", interest=359 * A_DAY)
    (position,) = fund.run(TUE)[TUE].close.positions
    assert (position.market_value + position.interest, position.interest) == (103 * UNITS, 359 * A_DAY * D("0.8"))


@pytest.mark.parametrize(("bought_back", "tax"), [(0, 100_000), (800_000, 20_000), (1_200_000, 0)])
def test_dividend_tax_falls_on_the_days_net_sale(bought_back, tax):
    fund = Fund(taxes=True)
    fund.add(MON, Security, security=STOCK, name="合成", type="stock")
    fund.add(MON, Price, security=STOCK, date=MON, close=10)
    fund.add(MON, CorporateAction, security=STOCK, ex_date=TUE, cash_per_share=D("0.5"))
    fund.opening("position", 10_000_000, id=STOCK, quantity=1_000_000, date=dt.date(2025, 6, 2))
    trade(fund, "sell", WED, quantity=1_000_000, code=STOCK, price=D("9.5"))
    if bought_back:
        trade(fund, "buy", WED, quantity=bought_back, code=STOCK, price=D("9.5"))
    assert earned(fund.run(WED)[WED]) == -tax


def test_a_dividend_taken_in_shares_replaces_the_cash():
    fund = Fund()
    fund.add(MON, Security, security=STOCK, name="合成", type="stock")
    fund.add(MON, Price, security=STOCK, date=MON, close=10)
    fund.add(MON, CorporateAction, security=STOCK, ex_date=TUE, pay_date=THU, cash_per_share=D("0.5"))
    fund.opening("position", 10_000_000, id=STOCK, quantity=1_000_000)
    fund.add(WED, Election, ref="E", date=WED, type="reinvest", security=STOCK, quantity=50_000, price=D("9.5"))
    closed = fund.run(THU)[THU]
    assert (earned(closed), closed.close.bank - fund.bank) == (0, 500_000 - 475_000)


def test_an_amount_buys_units_at_its_own_days_nav():
    fund = Fund()
    fund.target()
    fund.add(TUE, Price, security=TARGET, date=TUE, nav=D("1.03"))
    trade(fund, "buy", TUE, quantity=999_000, code=TARGET, price=1, amount=1_000_000, fees=1_000)
    close = fund.run(WED)[WED].close
    assert (close.positions[0].quantity - 36_500_000, fund.bank - close.bank) == (D("969902.91"), 1_000_000)


def test_an_amount_with_no_nav_of_its_day_is_refused():
    fund = Fund()
    fund.target()
    trade(fund, "buy", TUE, quantity=1_000_000, code=TARGET, price=1, amount=1_000_000)
    assert fund.refusal(TUE).says.key == "trade-by-amount.no-nav"


def test_a_money_funds_income_that_comes_after_its_nav_is_earned_then():
    fund = Fund()
    fund.add(MON, Security, security=TARGET, name="合成", type="fund", fund_type="money", listing="otc")
    fund.opening("position", 10_000_000, id=TARGET, quantity=10_000_000)
    for date in (MON, TUE):
        fund.add(date, Price, security=TARGET, date=date, nav=1)
    fund.add(WED, Price, security=TARGET, date=TUE, nav=1, income_per_10k=D("0.5"))
    fund.add(WED, Price, security=TARGET, date=WED, nav=1, income_per_10k=D("0.5"))
    days = fund.run(WED)
    assert incomes(days) == [0, 500 + D("500.03")]
    assert [finding.rule for finding in days[TUE].close.findings] == ["no-income"]


def test_a_coupon_on_a_bond_in_an_outright_repo_holds():
    fund = with_bond(WED)
    fund.deal(TUE, "reverse_repo", tags=("outright",), security=BOND, quantity=UNITS)
    assert [finding.rule for finding in holds(fund.run(WED, held=True)[WED])] == ["outright-payment"]
