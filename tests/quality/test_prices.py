import datetime as dt
from decimal import Decimal

import pytest

from fundops.model.decisions.books import FairValue
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Fx, Schedule
from tests.quality.scene import MON, TUE, WED, Scene

S = "600000.SH"
LIMIT, PRE_CLOSE, MOVE = "hold price-limit", "hold pre-close", "hold price-move"


@pytest.mark.parametrize(
    ("code", "low", "high"),
    [
        (S, "8.99", "11.01"),
        ("002001.SZ", "8.99", "11.01"),
        ("301001.SZ", "7.99", "12.01"),
        ("689009.SH", "7.99", "12.01"),
        ("920001.BJ", "6.99", "13.01"),
    ],
)
def test_a_close_may_lie_one_fen_outside_its_boards_limit(code, low, high):
    fen = Decimal("0.01")
    closes = (Decimal(low) - fen, low, high, Decimal(high) + fen)
    assert [Scene().hold(code, "10").quote(code, close=close).verdict() for close in closes] == [LIMIT, "", "", LIMIT]


def test_a_finding_names_its_fund_file_row_and_field():
    (finding,) = Scene().hold(S, "10").quote(S, close="101", row=7).findings()
    assert (finding.fund, finding.subject) == ("quant-hybrid", S)
    assert str(finding).startswith("2025-06-11/prices.csv, row 7, field close: 600000.SH closed at 101")


def test_thresholds_are_settings():
    assert Scene().hold(S, "10").quote(S, close="11.5").verdict(main_board_limit=Decimal("0.15")) == ""


@pytest.mark.parametrize(
    ("action", "close", "pre_close", "verdict"),
    [
        ({"bonus_per_share": "1"}, "10.30", "10", ""),
        ({"kind": "split", "ratio": "4"}, "5.10", "5", ""),
        ({"kind": "rights", "ratio": "0.25", "price": "10"}, "16.30", "18", ""),  # (20 + 2.5) / 1.25
        (None, "10.30", None, LIMIT),  # a bonus issue that the books lack
        (None, "10.30", "10", PRE_CLOSE),
        (None, "19.90", "19.70", PRE_CLOSE),  # a dividend that they lack, well within the limit
        (None, "19.90", "19.99", "warning pre-close"),
        ({"cash_per_share": "0.30"}, "19.90", "19.73", "warning pre-close"),
        ({"cash_per_share": "0.30"}, "21.72", "19.74", "warning pre-close"),  # limit up from the exchange's figure
        ({"cash_per_share": "0.30"}, "18.00", "17.91", PRE_CLOSE),  # and one for ten besides
        ({"cash_per_share": "0.50"}, "19.90", "19.95", PRE_CLOSE),  # given for ten shares
        ({"cash_per_share": "3"}, "19.70", None, LIMIT),
        ({"bonus_per_share": "3"}, "15.40", None, LIMIT),
        ({"bonus_per_share": "0.1"}, "19.90", "20", PRE_CLOSE),  # dated a day early
        ({"cash_per_share": "-0.30"}, "19.90", None, "hold implausible-value"),
    ],
)
def test_corporate_actions_against_a_last_close_of_20(action, close, pre_close, verdict):
    scene = Scene().hold(S, "20").quote(S, close=close, pre_close=pre_close)
    assert (scene.action(S, **action) if action else scene).verdict() == verdict


def test_a_dividend_that_is_missing_does_not_hold_a_fund_that_buys_ex():
    scene = Scene().know(S).quote(S, TUE, close="20").quote(S, close="10", pre_close="10")
    assert scene.add(Trade, trade_id="1", date=WED, security=S, side="buy", quantity=1, price=10).verdict() == ""


def test_a_dividend_announced_again_for_another_date_alerts():
    scene = Scene().hold(S, "20").quote(S, close="19.8").action(S, TUE, cash_per_share="0.2")
    assert scene.action(S, cash_per_share="0.2").verdict() == "alert action-repeated"


@pytest.mark.parametrize("last_quoted", [MON, dt.date(2025, 3, 3)])
def test_after_a_gap_a_move_is_a_warning_and_a_misplaced_decimal_point_an_alert(last_quoted):
    verdicts = [Scene().hold(S, "10", last_quoted).quote(S, close=close).verdict() for close in ("13", "101")]
    assert verdicts == ["warning price-limit", "alert price-limit"]


def test_pre_close_after_a_suspension_reveals_an_action_but_after_a_lost_row_need_not():
    lost = Scene().hold(S, "10", MON).quote(S, close="9.7", pre_close="9.6")
    assert lost.verdict() == "alert pre-close"
    assert lost.quote(S, TUE, close="10", suspended=True).verdict() == PRE_CLOSE


def test_a_close_that_came_late_is_checked_when_it_is_first_used():
    assert Scene().hold(S, "10", MON).quote(S, TUE, close="101").verdict() == LIMIT


def test_a_new_listing_has_no_limit_for_five_trading_days():
    def listed(date):
        return Scene().hold(S, "10", list_date=date).quote(S, close="14").verdict()

    assert [listed(dt.date(2025, 6, 5)), listed(dt.date(2025, 6, 4))] == ["warning price-limit", LIMIT]
    unstated = Scene().hold(S, "10").quote(S, close="14").quote("600001.SH", MON, close="5")
    assert unstated.verdict() == "warning price-limit"
    assert unstated.quote(S, close="101").verdict() == LIMIT  # a guess does not excuse a misplaced decimal point


def test_an_agreed_value_replaces_a_wrong_close_today_and_tomorrow():
    scene = Scene().hold(S, "10").quote(S, close="101")
    scene.decisions.append(FairValue(fund="", date=WED, by="Li", reason="slip", security=S, price=Decimal(10)))
    assert scene.verdict() == ""
    after = Scene().hold(S, "10", method="fair-value").quote(S, TUE, close="101").quote(S, close="10.1")
    assert after.verdict() == ""


def test_a_locked_up_line_is_held_by_its_listed_shares_close():
    scene = Scene().hold("600000L1.SH", "9", field="nav", underlying=S).know(S)
    assert scene.quote(S, TUE, close="10").quote(S, close="101").verdict() == LIMIT


@pytest.mark.parametrize(
    ("code", "security", "field", "bound"),
    [
        ("240001.IB", {"type": "government_bond"}, "clean_price", 10),
        ("240001.IB", {"type": "ncd"}, "full_price", 10),
        ("113001.SH", {"type": "convertible"}, "close", 25),
        ("000001.OF", {"type": "fund"}, "nav", 20),
        ("510300.SH", {"type": "fund", "listing": "etf"}, "close", 20),
        ("IF2506.CFE", {"type": "index_future"}, "settle", 20),
        ("00700.HK", {}, "close", 50),
    ],
)
def test_other_instruments_may_move_as_far_as_their_bound(code, security, field, bound):
    def moved(price):
        return Scene().hold(code, "100", field=field, **security).quote(code, **{field: price}).verdict()

    prices = (99 - bound, 100 - bound, 100 + bound, 101 + bound)
    assert list(map(moved, prices)) == [MOVE, "", "", MOVE]


def test_a_bonds_second_price_and_its_accrued_interest_are_checked_too():
    def quoted(**today):
        scene = Scene().hold("1.IB", "100", field="clean_price", type="abs")
        scene.quote("1.IB", TUE, clean_price="100", full_price="102", accrued="2")
        return scene.quote("1.IB", clean_price="100", **today).verdict()

    assert quoted(full_price="102.01", accrued="2.01") == ""
    assert quoted(full_price="1020.1") == MOVE
    assert quoted(accrued="20.1") == "hold accrued-jump"


def test_an_instalment_of_principal_explains_a_bonds_fall():
    scene = Scene().hold("1.IB", "100", field="clean_price", type="abs").quote("1.IB", clean_price="70")
    assert scene.verdict() == MOVE
    assert scene.add(Schedule, security="1.IB", date=WED, repayment="30").verdict() == ""


def test_an_etfs_pre_close_reveals_its_distribution():
    scene = Scene().hold("510300.SH", "4", type="fund", listing="etf").quote("510300.SH", close="3.9", pre_close="3.91")
    assert scene.verdict() == PRE_CLOSE
    assert scene.action("510300.SH", cash_per_share="0.09").verdict() == ""


@pytest.mark.parametrize(("rate", "verdict"), [("0.927", ""), ("0.928", "hold fx-move"), ("0.872", "hold fx-move")])
def test_an_exchange_rate_may_move_three_percent(rate, verdict):
    scene = Scene().add(Fx, currency="HKD", date=TUE, rate="0.9").add(Fx, currency="HKD", date=WED, rate=rate)
    assert scene.hold(S, "10").quote(S, close="10").verdict() == ""
    assert scene.hold("00700.HK", "500").quote("00700.HK", close="501").verdict() == verdict


@pytest.mark.parametrize(
    ("late", "today", "verdict"), [("0.09", None, "hold fx-move"), ("0.09", "0.9", ""), ("0.91", None, "")]
)
def test_a_late_exchange_rate_is_checked_against_the_one_that_was_used(late, today, verdict):
    scene = Scene().hold("00700.HK", "500").quote("00700.HK", close="501")
    scene.held["00700.HK"].fx = Decimal("0.9")
    for date, rate in ((MON, "0.9"), (TUE, late), (WED, today)):
        if rate:
            scene.add(Fx, currency="HKD", date=date, rate=rate)
    assert scene.verdict() == verdict


def stocks(count, unquoted, today="10.1", scene=None, market="SH", **absent):
    scene = scene or Scene()
    for number in range(count):
        code = f"{600000 + number}.{market}"
        scene.hold(code, "10")
        if number >= unquoted or absent:
            scene.quote(code, **({"close": today} if number >= unquoted else absent))
    return scene


@pytest.mark.parametrize(("count", "unquoted", "held"), [(20, 4, False), (20, 5, True), (5, 3, False), (5, 4, True)])
@pytest.mark.parametrize("absent", [{}, {"close": "0"}, {"close": "10", "suspended": True}])
def test_more_than_a_fifth_and_more_than_three_without_a_quote(count, unquoted, held, absent):
    assert stocks(count, unquoted, **absent).verdict() == ("hold quotes-missing" if held else "")


def test_holdings_that_were_already_suspended_or_have_matured_do_not_count():
    scene = stocks(2, 0)
    for number in range(4):
        scene.hold(f"00000{number}.SZ", "10", MON).hold(
            f"{number}.IB", "100", TUE, "clean_price", type="ncd", maturity=WED
        )
    assert scene.verdict() == ""


@pytest.mark.parametrize(
    ("count", "unquoted", "verdict"),
    [(3, 3, "alert market-missing"), (4, 4, "hold market-missing"), (15, 14, "hold quotes-missing")],
)
def test_hong_kongs_file_is_missing_or_cut_short(count, unquoted, verdict):
    assert stocks(count, unquoted, scene=stocks(40, 0), market="HK").verdict() == verdict


def test_yesterdays_closes_under_todays_date():
    assert [stocks(count, 0, "10").verdict() for count in (3, 4)] == ["", "hold prices-unchanged"]
    assert stocks(4, 0, "10").hold("000001.SZ", "10").quote("000001.SZ", close="10.01").verdict() == ""
