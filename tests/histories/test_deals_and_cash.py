"""Deals, the bank's accounts, payments, dealing, fees and VAT, in both books and the proof."""

import datetime as dt
from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from fundops.cash import flows
from fundops.model.decisions.books import CreditLoss, FairValue, FeeRebate
from fundops.model.rows.fund import KeptBack, Trade
from fundops.model.rows.market import Price, Security
from fundops.reports.periodic.statements import sides
from fundops.terms.accounting import ShareClass, Valuation
from fundops.terms.dated import Cited, Rate
from fundops.terms.parties import resembles
from tests.histories.dice import rounded
from tests.histories.fund import (
    BOND,
    FRI,
    LATER,
    MON,
    MONEY,
    NEXT_MON,
    NEXT_TUE,
    SAT,
    START,
    SUN,
    TARGET,
    THU,
    TUE,
    WED,
    Fund,
    earned,
)
from tests.histories.small import FREE

DEALS = [("deposit", "deposits", 1), ("reverse_repo", "reverse_repo", 1), ("repo", "repo", -1)]


@pytest.mark.parametrize(("kind", "line", "sign"), DEALS)
def test_a_deal_ends_in_part_twice_with_its_interest_paid_between(kind, line, sign):
    fund = Fund()
    fund.deal(TUE, kind, maturity=NEXT_TUE, fees=70)
    fund.cash(WED, "deal_end", 6_000_000 + 100, "D", principal=6_000_000)  # 600 had accrued on that part
    fund.cash(THU, "interest", 2 * 3_000, "D")
    fund.cash(SAT, "deal_end", 10_000_000 + 2 * 1_000, "D", principal=10_000_000)
    days = fund.run(NEXT_TUE)
    assert days[WED].close.lines[line] == sign * (30_000_000 + 2 * 3_000)
    assert days[FRI].close.lines[line] == sign * (30_000_000 + 2 * 3_000)
    assert days[NEXT_MON].close.lines[line] == sign * (20_000_000 + 5 * 2_000)
    assert days[NEXT_TUE].close.lines == {"bank": START - 70 + sign * (100 + 6_000 + 2_000 + 5 * 2_000)}
    for closed in list(days.values())[1:]:
        assert flows.total(flows.moved(closed.day, closed.close)) == closed.close.bank - closed.previous.bank


@pytest.mark.parametrize(("kind", "line", "sign"), DEALS)
def test_rows_of_the_weekend_reach_a_deal_that_matures_on_monday(kind, line, sign):
    fund = Fund()
    fund.deal(TUE, kind, maturity=NEXT_MON)
    fund.cash(SUN, "deal_end", 6_000_000 + 600, "D", principal=6_000_000)
    fund.cash(SAT, "interest", 4 * 3_600, "D")
    assert fund.run(NEXT_MON)[NEXT_MON].close.lines == {"bank": START + sign * (4 * 3_600 + 600 + 2 * 3_000)}


@pytest.mark.parametrize("kind", ["deposit", "repo"])
@pytest.mark.parametrize("amount", [8_000_800, D("35999999.99")])
def test_an_end_that_is_short_of_the_principal_holds_once(kind, amount):
    fund = Fund()
    fund.deal(TUE, kind)
    fund.cash(WED, "deal_end", amount, "D")
    assert [(hold.rule, hold.file, hold.row, hold.field) for hold in fund.holds(WED)] == [
        ("deal-short", "cash.csv", 1, "principal")
    ]


def test_interest_with_a_zero_too_many_holds_and_names_its_row():
    fund = Fund()
    fund.deal(TUE, "deposit")
    fund.cash(THU, "interest", 72_000, "D")
    assert [(hold.rule, hold.subject, hold.row) for hold in fund.holds(THU)] == [("proof-residual", "deal D", 1)]


@pytest.mark.parametrize(
    ("kind", "subject", "principal", "field"),
    [("deal_end", "D", 36_000_001, "principal"), ("deal_end", "D", 0, "principal"), ("interest", "E", None, "subject")],
)
def test_a_row_that_fits_no_deal_is_refused(kind, subject, principal, field):
    fund = Fund()
    fund.deal(TUE, "deposit")
    fund.cash(WED, kind, 100, subject, principal=principal)
    assert fund.refusal(WED).field == field


@pytest.mark.parametrize(("kind", "line", "sign"), DEALS)
def test_a_deal_with_no_rate_holds_after_the_opening_unless_it_is_cleared(kind, line, sign):
    left, cleared = Fund(), Fund()
    for fund in (left, cleared):
        fund.opening(line, 5_000_000, sign)
    cleared.cash(TUE, "receipt" if sign > 0 else "payment", 5_000_000, line)
    assert [(hold.rule, hold.subject) for hold in left.holds(TUE)] == [("deal-without-rate", line)]
    assert cleared.holds(TUE) == []


def test_each_account_is_credited_by_itself_through_the_day_before():
    rates = {"current_account": (Rate(rate=D("0.0036")),), "clearing_accounts": (Rate(rate=D("0.0072")),)}
    fund = Fund(THU, valuation=Valuation(**rates))
    fund.opening("reserve", 20_000_000)
    fund.opening("margin", 10_000_000)
    fund.cash(SUN, "interest", 2 * 700 + 1)
    fund.cash(NEXT_MON, "interest", 3 * 400, "reserve")
    days = fund.run(NEXT_MON)
    assert days[FRI].close.account_interest == {"bank": 700, "reserve": 400, "margin": 200}
    assert days[NEXT_MON].close.account_interest == {"bank": 2 * 700, "reserve": 400, "margin": 4 * 200}
    assert earned(days[NEXT_MON]) == 4 * 1_300 + 1


def test_a_close_states_the_banks_accrual_only_from_its_first_credit():
    fund = Fund(valuation=Valuation(current_account=(Rate(rate=D("0.0036")),)))
    fund.opening("bank_interest", 50_000)
    fund.opening("other_assets", 9_950_000)
    fund.cash(WED, "interest", 50_000 + 900)
    days = fund.run(THU)
    stated = [closed.close.account_interest for closed in days.values()]
    assert stated == [None, None, {"bank": 900}, {"bank": 900 + rounded(D(90_050_900) / 100_000)}]


@pytest.mark.parametrize(
    ("kind", "line", "sign"),
    [
        ("payment", "commission", -1),
        ("payment", "taxes", -1),
        ("payment", "other_liabilities", -1),
        ("payment", "accrued_expenses", -1),
        ("receipt", "other_assets", 1),
        ("receipt", "deposits", 1),
    ],
)
@pytest.mark.parametrize("excess", [10_000, 10_001, 7_200_000])
def test_a_payment_or_receipt_holds_once_beyond_a_ten_thousandth_of_net_assets(kind, line, sign, excess):
    fund = Fund()
    fund.opening(line, 800_000, sign)
    fund.cash(TUE, kind, 800_000 + excess, line)
    found = [(hold.rule, hold.subject, hold.file, hold.row, "C1" in hold.message) for hold in fund.holds(TUE)]
    assert found == [("beyond-line", line, "cash.csv", 1, True)] * (excess > 10_000)


def test_a_transfer_that_overdraws_the_reserve_holds_once():
    fund = Fund()
    fund.cash(TUE, "from_reserve", D("0.01"))
    assert [hold.subject for hold in fund.holds(TUE)] == ["reserve"]


@pytest.mark.parametrize(("refund", "held"), [("1001.00", False), ("1001.01", True), ("90000", True)])
def test_a_refund_holds_once_when_it_is_over_a_yuan_beyond_the_fee_kept_back(refund, held):
    share_class = ShareClass(code="990901", sales_service=(Rate(rate=D("0.00365")),), keeps_back=Cited())
    fund = Fund(classes={"A": share_class})
    fund.add(MON, KeptBack, share_class="A", shares=START)
    fund.redeem(TUE, 1_000_000, 1_000_000, fee_refund=D(refund))
    assert [(hold.rule, hold.field) for hold in fund.holds(TUE)] == [("refund-beyond-fee", "fee_refund")] * held


@pytest.mark.parametrize("unpaid", [400, -400])
def test_a_redemption_takes_shares_for_its_unpaid_income(unpaid):
    fund = Fund(valuation=MONEY)
    fund.cash(TUE, "income", 4_000)
    fund.redeem(TUE, 10_000_000, 10_000_000 + unpaid, unpaid_income=unpaid)
    close = fund.run(TUE)[TUE].close
    assert close.classes[0].shares == 90_000_000 - unpaid + 4_000
    assert close.classes[0].income_per_10k == rounded(D(4_000 * 10_000) / (90_000_000 - unpaid), 4)
    assert close.lines["redemptions"] == -10_000_000 - unpaid


def test_only_a_money_fund_has_unpaid_income():
    fund = Fund()
    fund.redeem(TUE, 1_000, 1_004, unpaid_income=4)
    assert fund.refusal(TUE).field == "unpaid_income"


@pytest.mark.parametrize(
    ("first", "gains", "owed"),
    [
        ("2025-06-26", {"2025-06-27": 2, "2025-06-30": -1, "2025-07-01": -1, "2025-07-02": 3}, [2, 1, 1, 3]),
        ("2025-06-27", {"2025-06-30": -2, "2025-07-01": 1, "2025-07-02": 2}, [0, 0, 1]),
        ("2024-12-30", {"2024-12-31": -2, "2025-01-02": 1}, [0, 1]),
    ],
)
def test_a_loss_meets_its_own_months_gains_and_goes_forward_within_the_year(first, gains, owed):
    fund, future = Fund(start := dt.date.fromisoformat(first), taxes=True), "IM2512.CFE"
    fund.add(start, Security, security=future, name="合成", type="index_future", multiplier=200, maturity=LATER)
    for text, gain in gains.items():  # in units of 20,600, which bear 600 of VAT and 72 of surcharges
        date = dt.date.fromisoformat(text)
        fund.add(date, Price, security=future, date=date, settle=6_000)
        for side, price in (("open_long", 6_000), ("close_long", 6_000 + 103 * gain)):
            fund.add(date, Trade, trade_id=text + side, date=date, security=future, side=side, quantity=1, price=price)
    days = list(fund.run(date).values())[1:]
    assert [closed.close.lines.get("taxes", 0) for closed in days] == [-672 * units for units in owed]


@pytest.mark.parametrize(
    ("manager", "tags", "fee", "alerts"),
    [
        ("永赢基金管理有限公司", (), 635, []),
        ("永赢资产管理有限公司", (), 1_000, ["similar-party"]),
        ("永赢资产管理有限公司", ("other_manager",), 1_000, []),
        ("示例基金", (), 1_000, []),
    ],
)
def test_a_fund_of_funds_knows_its_own_manager_by_any_legal_form(manager, tags, fee, alerts):
    fees = replace(FREE.fees, management=(Rate(rate=D("0.00365")),), exclude_own_funds=True)
    fund = Fund(manager="永赢基金", custodian="农业银行", fees=fees)
    fund.target(manager=manager, custodian="中国银行", tags=tags)
    closed = fund.run(TUE)[TUE]
    assert earned(closed) == -fee
    assert [finding.rule for finding in closed.close.findings if finding.severity == "alert"] == alerts


@pytest.mark.parametrize(
    ("name", "house", "expected"),
    [
        ("农行", "中国农业银行", True),
        ("上海浦东发展银行股份有限公司", "浦发银行", True),
        ("中国银行上海分行", "中国银行", True),
        ("中国农业银行股份有限公司", "农业银行", False),
        ("中国农业银行", "中国银行", False),
        ("中信证券", "中信银行", False),
    ],
)
def test_which_names_resemble_each_other(name, house, expected):
    assert resembles(name, house) is expected


def test_a_rebate_accrues_each_calendar_day_until_it_is_received():
    fund = Fund()
    fund.target()
    fund.decide(THU, FeeRebate, security=TARGET, rate=D("0.004"))
    fund.decide(NEXT_MON, FeeRebate, security=TARGET, rate=D("0.001"))
    fund.decide(NEXT_TUE, FeeRebate, security=TARGET, rate=D(0))
    fund.cash(NEXT_TUE, "receipt", 4 * 400 + 100)
    days = fund.run(NEXT_TUE)
    assert [earned(closed) for closed in days.values()] == [0, 0, 0, 400, 800, 1_700, 1_700]
    assert "other_assets" not in days[NEXT_TUE].close.lines


def test_a_rebate_on_an_unknown_fund_is_refused():
    fund = Fund()
    fund.decide(TUE, FeeRebate, security=TARGET, rate=D("0.004"))
    assert fund.refusal(TUE).rule == "fee-rebate"


@pytest.mark.parametrize(("kind", "code"), [("deposit", "1002"), ("reverse_repo", "1202")])
def test_an_allowance_stands_beside_its_deal_and_goes_with_it(kind, code):
    fund = Fund()
    fund.deal(TUE, kind)
    fund.decide(TUE, CreditLoss, subject="D", allowance=D(600_000))
    fund.decide(WED, CreditLoss, subject="D", allowance=D(900_000))
    fund.cash(THU, "deal_end", 12_000_000 + 2 * 1_200, "D", principal=12_000_000)
    fund.cash(FRI, "deal_end", 24_000_000 + 3 * 2_400, "D")
    days = fund.run(FRI)
    assert [closed.close.lines.get("credit_loss", 0) for closed in days.values()] == [0, -6e5, -9e5, -6e5, 0]
    close = days[WED].close
    assert (close.total_assets, close.liabilities) == (START + 2 * 3_600 - 900_000, 0)
    assets, liabilities = sides(close)
    assert assets[code] - (close.bank if code == "1002" else 0) == 36_000_000 + 2 * 3_600 - 900_000
    assert not liabilities
    assert earned(days[FRI]) == 2 * 1_200 + 3 * 2_400


def test_the_repayment_of_a_deal_with_an_allowance_must_be_confirmed():
    fund = Fund()
    fund.deal(TUE, "deposit", maturity=THU)
    fund.decide(WED, CreditLoss, subject="D", allowance=D(600_000))
    assert [(hold.rule, hold.subject) for hold in fund.holds(THU)] == [("repaid-in-doubt", "D")]


def with_bond(valuation):
    """It has no coupon and stands at par, so it earns nothing."""
    fund = Fund(valuation=valuation)
    fund.add(MON, Security, security=BOND, name="合成", type="government_bond", maturity=LATER)
    fund.add(MON, Price, security=BOND, date=MON, clean_price=100)
    fund.opening("position", 10_000_000, id=BOND, quantity=100_000)
    fund.decide(TUE, CreditLoss, subject=BOND, allowance=D(500_000))
    return fund


def test_a_bonds_allowance_falls_with_a_sale_and_ends_when_a_price_takes_over():
    fund = with_bond(Valuation(method="amortised_cost"))
    sale = {"side": "sell", "quantity": 40_000, "price": 100, "interest": 0, "settle_date": WED}
    fund.add(WED, Trade, trade_id="T", date=WED, security=BOND, **sale)
    fund.decide(THU, FairValue, security=BOND, price=D(90))
    days = fund.run(THU)
    assert [earned(closed) for closed in days.values()] == [0, -500_000, -300_000, -60_000 * 10]
    close = days[TUE].close
    assert (close.positions[0].market_value, close.total_assets) == (10_000_000, START - 500_000)
    assert sides(close)[0]["1112"] == 9_500_000


@pytest.mark.parametrize("valuation", [Valuation(), MONEY])
def test_a_bond_at_a_market_price_or_in_a_money_fund_takes_no_allowance(valuation):
    assert "fair-value" in with_bond(valuation).refusal(TUE).remedy


@pytest.mark.parametrize(
    ("date", "kind", "allowance"), [(TUE, "deposit", 36_003_601), (TUE, "repo", 1), (MON, "deposit", 1)]
)
def test_an_allowance_that_cannot_be_booked_is_refused(date, kind, allowance):
    fund = Fund()
    fund.deal(TUE, kind)
    fund.decide(date, CreditLoss, subject="D", allowance=D(allowance))
    assert fund.refusal(TUE).rule == "credit-loss"
