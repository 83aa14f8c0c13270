"""A breach from its first day to its cure."""

import datetime as dt
from decimal import Decimal as D
from types import SimpleNamespace

import pytest

from fundops.compliance.events import events
from fundops.compliance.holdings import behind
from tests.compliance.builder import EXAMPLES, TODAY, Fund, days

STOCK, M = "600001.SH", 1_000_000
TENTH_TRADING_DAY = dt.date(2025, 6, 26)


def holding(millions, date=TODAY, trade=None, **options):
    fund = Fund(date=date, **options)
    fund.hold("stock", D(millions) * M, STOCK)
    if trade:
        fund.trade(STOCK, trade)
    return fund


def breach_state(result):
    return result.status, result.cause, result.since, result.cure_by


@pytest.mark.parametrize(("millions", "status"), [("9.49", "ok"), ("9.5", "warning"), ("10", "warning")])
def test_it_warns_within_a_twentieth_of_the_bound(millions, status):
    assert holding(millions).result("issuer").status == status


def test_a_passive_breach_is_overdue_after_its_tenth_trading_day():
    first = holding(11).scan()
    assert breach_state(holding(11, TENTH_TRADING_DAY).result("issuer", first)) == (
        "breach",
        "passive",
        TODAY,
        TENTH_TRADING_DAY,
    )
    assert breach_state(holding(11, days(15)).result("issuer", first)) == (
        "overdue",
        "passive",
        TODAY,
        TENTH_TRADING_DAY,
    )


def test_a_sale_leaves_it_passive_and_a_purchase_turns_it_active_permanently():
    assert holding(11, trade="sell").result("issuer").cause == "passive"
    bought = holding(11, days(1), "buy").scan(holding(11).scan())
    assert breach_state(holding(11, days(40)).result("issuer", bought)) == ("breach", "active", TODAY, None)


def test_an_overdue_breach_stays_overdue_when_it_turns_active():
    bought = holding(11, days(15), "buy").scan(holding(11).scan())
    assert breach_state(holding(11, days(18)).result("issuer", bought)) == ("overdue", "active", TODAY, None)


def test_buying_another_company_leaves_it_passive():
    fund = holding(11)
    fund.trade(fund.hold("stock", M))
    assert fund.result("issuer").cause == "passive"


@pytest.mark.parametrize(("side", "cause"), [("sell", "active"), ("buy", "passive")])
def test_a_floor_is_worsened_by_selling(side, cause):
    assert holding(50, trade=side).result("stocks").cause == cause


@pytest.mark.parametrize(
    ("side", "cause"), [("open_short", "active"), ("close_long", "active"), ("close_short", "passive")]
)
def test_net_stocks_are_lowered_by_going_short(side, cause):
    fund = holding(50)
    fund.trade(fund.hold("index_future", -M), side)
    assert fund.result("net-stocks").cause == cause


def test_cash_has_no_cure_period_and_any_purchase_or_borrowing_makes_it_active():
    assert breach_state(holding(1, trade="sell").result("cash")) == ("breach", "passive", TODAY, None)
    assert holding(1, trade="buy").result("cash").cause == "active"
    borrower = Fund()
    borrower.deal("repo", start=TODAY)
    assert borrower.result("cash").cause == "active"


@pytest.mark.parametrize(("days_left", "cause"), [(121, "active"), (120, "passive")])
def test_only_a_long_purchase_worsens_the_average_maturity(days_left, cause):
    fund = Fund("yinhua-money")
    fund.hold("ncd", 90 * M, maturity=days(200))
    fund.trade(fund.hold("ncd", M, maturity=days(days_left)))
    assert fund.result("wam").cause == cause


def test_a_day_within_the_limit_ends_it():
    first = holding(11).scan()
    within = holding(9, days(1))
    second = within.scan(first)
    assert [(event.kind, event.result.key) for event in events(within.portfolio(), first, second)] == [
        ("cured", ("issuer", STOCK))
    ]
    assert holding(11, days(4)).result("issuer", second).since == days(4)


def test_crossing_to_the_other_bound_is_a_new_breach():
    assert holding(120, days(1)).result("stocks", holding(50).scan()).since == days(1)


def test_each_subject_in_breach_has_a_row_and_its_own_start_date():
    fund = holding(11, days(1))
    other = fund.hold("stock", 12 * M)
    fund.hold("stock", 10 * M)
    assert [(result.subject, result.since) for result in fund.results("issuer", holding(11).scan())] == [
        (other, days(1)),
        (STOCK, TODAY),
    ]


@pytest.mark.parametrize(("start", "status"), [("2024-12-12", "building"), ("2024-12-11", "breach")])
def test_ratios_have_six_months_to_be_built_and_bans_have_none(start, status):
    fund = holding(11, terms=EXAMPLES["quant-hybrid"] + f"start: {start}\n".encode())
    fund.hold("fund", 1)
    assert (fund.result("issuer").status, fund.result("scope").status) == (status, "breach")


def test_a_downgrade_gives_three_months_from_the_first_report():
    def downgraded(date, rating, reported):
        fund = Fund(date=date)
        fund.hold("abs", M, "261001.SH", rating=rating, rating_date=reported)
        return fund

    first = downgraded(TODAY, "BB+", dt.date(2025, 5, 31)).scan()
    again = downgraded(dt.date(2025, 9, 1), "B", dt.date(2025, 8, 20)).result("abs-rating", first)
    assert breach_state(again) == ("overdue", "passive", TODAY, dt.date(2025, 8, 31))


def test_over_the_illiquid_limit_only_a_new_purchase_is_active():
    fund = Fund()
    fund.hold("stock", 16 * M, quoted=False)
    fund.trade(fund.hold("stock", M))
    assert breach_state(fund.result("illiquid")) == ("breach", "passive", TODAY, None)
    fund.deal("deposit", start=TODAY, maturity=days(60))
    assert fund.result("illiquid").cause == "active"


def test_a_side_pocket_gives_twenty_trading_days():
    fund = holding(11)
    fund.pockets = [SimpleNamespace(opened=TODAY)]
    assert fund.result("issuer").cure_by == dt.date(2025, 7, 10)


def test_a_cure_date_past_the_calendar_is_marked_provisional():
    end = Fund().portfolio().day.calendar.end
    assert "provisional" in holding(11, end).result("issuer").detail


@pytest.mark.parametrize(
    ("back", "shares", "status"),
    [(1, 111, "breach"), (1, 112, "ok"), (3, 124, "breach"), (3, 125, "ok"), (7, 142, "breach"), (7, 143, "ok")],
)
def test_heavy_redemptions_lift_the_money_funds_repo_cap(back, shares, status):
    """Down to 100m shares: by over 10% in a day, by 20% in three trading days, or by 30% in five."""
    fund = Fund("yinhua-money")
    fund.deal("repo", 21 * M)
    for number in range(1, 8):
        fund.published(days(-number), shares=(shares if number >= back else 100) * M)
    assert fund.result("repo").status == status


def test_the_shadow_price_has_five_trading_days():
    fund = Fund("yinhua-money")
    fund.deviate("-0.003")
    fund.trade(fund.hold("ncd", M))
    assert breach_state(fund.result("deviation-negative")) == ("breach", "passive", TODAY, days(7))


def test_a_limit_changes_and_is_lifted_on_its_dates():
    dated = "  issuer: [{clause: a}, {from: 2025-06-13, max: 0.08, clause: b}, {from: 2025-06-16, lifted: true}]"
    terms = EXAMPLES["quant-hybrid"].replace("  issuer: {clause: 三(一)2(3)}".encode(), dated.encode())
    by_day = [
        [(result.status, result.clause) for result in holding(9, days(n), terms=terms).results("issuer")]
        for n in (0, 1, 4)
    ]
    assert by_day == [[("ok", "a")], [("breach", "b")], []]


def test_the_amount_to_cure_is_sold_from_the_largest_holding_in_whole_lots():
    fund = Fund()
    fund.hold("stock", 9_000_000, STOCK, quantity=300_000, issuer="甲")  # 30 yuan a share
    fund.hold("corporate_bond", 2_000_000, issuer="甲")
    assert (fund.result("issuer").to_cure, fund.result("issuer").value) == (M, D("0.11"))
    assert [(part.ratio, part.sell) for part in behind(fund.portfolio(), "issuer", "甲")] == [
        (D("0.09"), 33_400),
        (D("0.02"), None),
    ]


def test_a_sale_that_shrinks_the_base_too_takes_more():
    fund = Fund("yuanxin-fof")
    fund.hold("stock", 6 * M, "00001.HK"), fund.hold("stock", 4 * M)
    assert fund.result("hk-connect").to_cure == 2 * M  # 4 of 8, where 5 of 9 would still be over


@pytest.mark.parametrize("name", ["quant-hybrid", "yuanxin-fof"])
def test_a_restricted_line_counts_with_its_listed_share_and_cannot_be_sold(name):
    fund = Fund(name)
    fund.hold("stock", 4 * M, STOCK, quantity=400, issuer=None, outstanding=D(10_000))
    restricted = {"issuer": None, "outstanding": None, "underlying": STOCK, "lockup_end": days(30)}
    fund.hold("stock", 7 * M, "600001L1.SH", quantity=700, quoted=False, **restricted)
    values = [
        (fund.result(limit).subject, fund.result(limit).value) for limit in ("issuer", "house-security", "illiquid")
    ]
    assert values == [(STOCK, D("0.11")), (STOCK, D("0.11")), ("", D("0.07"))]
    assert [(part.line, part.sell) for part in behind(fund.portfolio(), "issuer")] == [
        ("600001L1.SH", None),
        (STOCK, 100),
    ]
