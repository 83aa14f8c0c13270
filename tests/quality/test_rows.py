import datetime as dt
from decimal import Decimal

import pytest
from msgspec.structs import replace

from fundops.model.close import Payout
from fundops.model.findings import Finding
from fundops.model.rows import Frame, feeds
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Trade
from fundops.model.rows.market import Fx, Price, Security
from fundops.model.tolerances import Tolerances
from fundops.quality.checks import check_nav
from fundops.quality.report import render
from fundops.quality.rules import RULES, Between
from fundops.quality.scope import touching
from fundops.quality.suites import check_frames
from tests.quality.scene import MON, TUE, WED, Scene, close, nav, row

S = "600000.SH"
TRADE = {"trade_id": "T1", "date": WED, "security": S, "side": "buy", "quantity": "10000", "price": "10"}
DEALT = {"serial": "C1", "class": "A", "trade_date": TUE, "confirm_date": WED, "type": "redeem", "shares": "100000"}
DEAL = {"deal_id": "D", "date": WED, "type": "deposit", "counterparty": "B", "principal": 1, "maturity": "2025-07-01"}
VALID = [
    row(Price, security=S, date=WED, close="0.1"),
    row(Fx, currency="HKD", date=WED, rate="0.91"),
    row(Security, security=S, name="", type="abs", coupon_rate="0.25"),
    row(Trade, fund="f", **TRADE),
    row(Deal, fund="f", rate="0.018", **DEAL),
    row(CashMovement, fund="f", ref="R", date=WED, type="expense", amount="5"),
    row(Confirmation, fund="f", amount="100", **DEALT),
]


@pytest.mark.parametrize(
    ("feed", "field", "value"),
    [
        ("prices", "close", Decimal("-0.01")),
        ("prices", "income_per_10k", Decimal(4500)),
        ("fx", "rate", Decimal("91.3")),
        ("fx", "rate", Decimal(0)),
        ("securities", "coupon_rate", Decimal("0.2500000000000000001")),
        ("trades", "quantity", Decimal(-100)),
        ("trades", "fees", Decimal(-5)),
        ("trades", "settle_date", TUE),
        ("deals", "rate", Decimal("1.8")),
        ("deals", "maturity", TUE),
        ("cash", "amount", Decimal(-5)),
        ("confirmations", "confirm_date", MON),
        ("confirmations", "amount", Decimal(-100)),
    ],
)
def test_a_suite_finds_the_one_bad_row_among_valid_ones(feed, field, value):
    (valid,) = (candidate for candidate in VALID if candidate.feed == feed)
    (finding,) = check_frames([Frame(feed, [valid, replace(valid, row=3, **{field: value}), valid])])
    assert (finding.severity, finding.file, finding.row, finding.field) == ("hold", valid.file, 3, field)
    assert finding.fund == getattr(valid, "fund", "")


def test_every_bad_row_is_found_however_many():
    rows = [replace(VALID[0], row=number, close=Decimal(-1)) for number in range(2, 302)]
    assert [finding.row for finding in check_frames([Frame("prices", rows), Frame("trades", [])])] == list(
        range(2, 302)
    )


def test_every_rule_names_real_columns():
    for feed, rules in RULES.items():
        named = {
            name for rule in rules for name in ([rule.field] if isinstance(rule, Between) else [rule.field, rule.other])
        }
        assert named <= set(feeds()[feed].__struct_fields__)


def test_a_trade_dated_next_year_alerts():
    (finding,) = check_frames([Frame("trades", [replace(VALID[3], date=dt.date(2026, 6, 11))])])
    assert (finding.rule, finding.severity, finding.field) == ("dated-ahead", "alert", "date")


@pytest.mark.parametrize(
    ("place", "touches"),
    [
        ({}, True),
        ({"fund": "quant-hybrid", "subject": "000002.SZ"}, True),
        ({"fund": "other", "subject": S}, False),
        ({"feed": "prices"}, True),
        ({"feed": "prices", "subject": S}, True),
        ({"feed": "prices", "subject": "000001.SZ"}, True),  # what a locked-up line is priced from
        ({"feed": "prices", "subject": "000002.SZ"}, False),
        ({"feed": "trades", "subject": "000002.SZ"}, True),  # of no known fund
        ({"feed": "fx", "subject": "HKD"}, True),
        ({"feed": "fx", "subject": "USD"}, False),
    ],
)
def test_which_findings_affect_a_fund(place, touches):
    scene = Scene().hold("00700.HK", "1").hold("000001L1.SZ", "1", underlying="000001.SZ").add(Trade, **TRADE)
    assert bool(touching([Finding("x", "hold", "", **place)], *scene.day())) == touches


def traded(security=None, **fields):
    scene = Scene().know(S, **security or {}).quote(S, TUE, close="10").quote(S, close="10")
    return scene.add(Fx, currency="HKD", date=WED, rate="0.9").add(Trade, **TRADE | fields).verdict()


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"price": "5"}, ""),
        ({"price": "20"}, ""),
        ({"price": "4.99"}, "hold trade-price"),
        ({"price": "20.01", "side": "sell"}, "hold trade-price"),
        ({"fees": "5000"}, ""),
        ({"fees": "4000", "commission": "1000.01"}, "hold trade-fees"),
        ({"interest": "1"}, "hold trade-interest"),
        ({"fx_rate": "0.92"}, ""),
        ({"fx_rate": "92"}, "hold trade-fx"),
    ],
)
def test_a_trade_against_a_close_of_10(fields, verdict):
    assert traded(**fields) == verdict


def test_an_allotment_may_be_cheap_but_not_expensive():
    assert traded({"list_date": WED}, price="3") == traded({"lockup_end": "2025-12-11"}, price="3") == ""
    assert traded({"list_date": WED}, price="30") == traded({"list_date": MON}, price="3") == "hold trade-price"


@pytest.mark.parametrize(
    ("kind", "quote", "verdict"),
    [
        ("stock", {"close": "100"}, ""),
        ("stock", {"close": "100", "pre_close": "10"}, ""),  # a first day's pre_close is the issue price
        ("stock", {"close": "100", "pre_close": "99"}, "hold trade-price"),
        ("corporate_bond", {"clean_price": "100"}, "hold trade-price"),
    ],
)
def test_a_cheap_purchase_on_the_day_of_the_first_quote(kind, quote, verdict):
    assert Scene().know(S, kind).quote(S, **quote).add(Trade, **TRADE).verdict() == verdict


def test_what_is_bought_and_sold_in_one_day_needs_a_price_too():
    scene = Scene().know(S, "corporate_bond").add(Trade, **TRADE | {"price": "100"})
    scene.add(Trade, **TRADE | {"trade_id": "T2", "side": "sell", "price": "1000"})
    assert scene.verdict() == "hold no-price"
    assert scene.quote(S, clean_price="100").verdict() == "hold trade-price"


def test_a_trade_on_a_day_without_a_close_allows_for_the_bonus_since():
    scene = Scene().hold(S, "10", MON).action(S, TUE, bonus_per_share="1")
    assert scene.add(Trade, **TRADE | {"price": "4.75", "side": "sell"}).verdict() == ""


def test_a_wrong_multiplier_alerts():
    def opened(multiplier):
        scene = Scene().know("IM2506.CFE", "index_future", multiplier=multiplier)
        return scene.add(Trade, **TRADE | {"security": "IM2506.CFE", "side": "open_long"}).verdict()

    assert [opened(200), opened(300)] == ["", "alert multiplier"]


@pytest.mark.parametrize(("amount", "verdict"), [("5000", ""), ("5000.01", "alert large-movement")])
def test_an_expense_against_net_assets_of_a_million(amount, verdict):
    assert Scene().add(CashMovement, ref="R", date=WED, type="expense", amount=amount).verdict() == verdict


def test_an_unknown_security_cannot_be_accepted():
    (finding,) = Scene().add(Trade, **TRADE).findings()
    assert (finding.rule, finding.firm, finding.file) == ("unknown-security", True, f"{WED}/trades.csv")


def test_a_coupon_in_percent_holds_the_fund_that_buys_the_bond_later():
    assert traded({"type": "corporate_bond", "coupon_rate": "2.5"}) == "hold implausible-value"


@pytest.mark.parametrize(
    ("published", "fields", "verdict"),
    [
        (["2"], {"amount": "200000.03"}, ""),  # 0.01 x (2 + 1)
        (["2"], {"amount": "200004.99"}, ""),  # a sum of many orders, which rounds to 2.0000
        (["2"], {"amount": "200005.00"}, "hold confirmation-nav"),
        (["2"], {"amount": "200400", "unpaid_income": "400"}, ""),
        (["2", "2.1"], {"amount": "200000"}, ""),  # dealt before a correction
        ([], {"amount": "200000"}, "hold confirmation-nav"),
        (None, {"amount": "123"}, ""),  # dealt before the opening
        (["2"], {"amount": "200000", "class": "C"}, "hold unknown-class"),
        (["2"], {"amount": "200000", "fee_to_fund": "30000"}, "hold confirmation-fee"),
    ],
)
def test_a_confirmation_must_fit_a_published_nav(published, fields, verdict):
    scene = Scene().add(Confirmation, **DEALT | fields)
    scene.navs[TUE] = published and list(map(Decimal, published))
    assert scene.verdict() == verdict


@pytest.mark.parametrize(
    ("now", "fields", "verdict"),
    [
        (nav("1.2"), {}, []),
        (nav("1.2001"), {}, ["hold"]),
        (nav("0.7999"), {}, ["hold"]),
        (nav("0.7", distributed=Decimal("0.3")), {}, []),
        (nav("0.1"), {"payouts": [Payout("holders", "A", Decimal(900))]}, []),
        (nav("1", income_per_10k=Decimal("0.45")), {}, []),
        (nav("1", income_per_10k=Decimal(-6)), {}, ["alert"]),
        (nav("1", income_per_10k=Decimal(101)), {}, ["hold"]),
    ],
)
def test_a_class_against_a_last_nav_of_1(now, fields, verdict):
    findings = check_nav(Scene().day()[0], close(WED, (), [now], **fields), close(TUE, (), [nav("1")]), Tolerances())
    assert [finding.severity for finding in findings] == verdict


def test_the_report_lists_a_finding_once_and_keeps_text_as_text():
    findings = [Finding("price-limit", "hold", "<b>odd</b>", fund=fund, file="p.csv") for fund in ("one", "two")]
    page = render(WED, [("p.csv", "plain prices file")], findings).decode()
    assert page.count("&lt;b&gt;odd") == 1
    assert "one\ntwo" in page
    assert "http" not in page.replace("http-equiv", "")
