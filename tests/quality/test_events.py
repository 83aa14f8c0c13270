"""Elections, subscriptions and `pre_close`, against what the market says."""

import datetime as dt

import pytest

from fundops.model.rows.fund import Election, Trade
from tests.quality.scene import TERMS, WED, Scene

STOCK, BOND, FUND = "600000.SH", "113001.SH", "990001.OF"
VALUE = "hold election-value"


def elect(scene, kind, code, **fields):
    return scene.add(Election, ref="E1", date=WED, type=kind, security=code, quantity=100, **fields).verdict()


@pytest.mark.parametrize(("price", "verdict"), [("10", ""), ("5", ""), ("20", ""), ("4.9", VALUE), ("21", VALUE)])
def test_a_conversion_must_bring_between_half_and_double(price, verdict):
    scene = Scene().hold(BOND, "100", type="convertible", underlying=STOCK).know(STOCK).quote(STOCK, close="10")
    assert elect(scene, "convert", BOND, price=price) == verdict


@pytest.mark.parametrize(("price", "verdict"), [(None, ""), ("103", ""), ("1.03", VALUE), ("1030", VALUE)])
def test_so_must_a_put(price, verdict):
    scene = Scene().hold(BOND, "100", field="clean_price", type="corporate_bond")
    assert elect(scene, "put", BOND, price=price) == verdict


@pytest.mark.parametrize(("price", "verdict"), [("1.25", ""), ("12.5", VALUE)])
def test_so_must_a_reinvestment(price, verdict):
    scene = Scene().hold(FUND, "1.25", field="nav", type="fund", listing="otc")
    assert elect(scene, "reinvest", FUND, price=price) == verdict


@pytest.mark.parametrize(
    ("code", "security", "last", "known", "pre_close", "verdict"),
    [
        (STOCK, {}, "10", "0.05", "9.50", "hold pre-close"),  # the dividend is a tenth of the real one
        (STOCK, {}, "10", "0.50", "9.49", ""),
        (STOCK, {}, "10", "0.50", "9.48", "hold pre-close"),
        (STOCK, {}, "10", "0.50", "9.52", "warning pre-close"),  # the company holds its own shares
        ("510300.SH", {"type": "fund", "listing": "etf"}, "4", "0.01", "3.900", "hold pre-close"),
        ("510300.SH", {"type": "fund", "listing": "etf"}, "4", "0.10", "3.900", ""),
    ],
)
def test_a_pre_close_below_what_the_known_actions_give_holds(code, security, last, known, pre_close, verdict):
    scene = Scene().hold(code, last, **security).action(code, cash_per_share=known)
    assert scene.quote(code, close=pre_close, pre_close=pre_close).verdict() == verdict


@pytest.mark.parametrize(
    ("code", "listing", "manager", "fees", "verdict"),
    [
        (FUND, "otc", f"{TERMS.manager}基金管理有限公司", "10", "hold own-fund-fee"),
        (FUND, "otc", TERMS.manager, None, ""),
        (FUND, "otc", "合成", "10", ""),
        ("510300.SH", "etf", TERMS.manager, "900", ""),
        ("160001.SZ", "lof", TERMS.manager, "30", ""),  # a broker's commission
        ("160001.SZ", "lof", TERMS.manager, "900", "hold own-fund-fee"),
    ],
)
def test_a_subscription_fee_on_the_managers_own_fund_holds(code, listing, manager, fees, verdict):
    scene = Scene().know(code, "fund", listing=listing, manager=manager).quote(code, nav="1", close="1")
    scene.add(Trade, trade_id="1", date=WED, security=code, side="buy", quantity=100_000, price=1, fees=fees)
    assert scene.verdict() == verdict


@pytest.mark.parametrize(("nav", "verdict"), [("1", ""), ("0.9995", ""), ("0.45", "hold money-fund-nav")])
def test_an_unlisted_money_funds_nav_far_below_par_holds(nav, verdict):
    scene = Scene().hold(FUND, nav, field="nav", type="fund", fund_type="money", listing="otc")
    assert scene.quote(FUND, nav=nav).verdict() == verdict


@pytest.mark.parametrize(("merged", "verdict"), [(False, "hold old-code"), (True, "")])
def test_a_beijing_stock_holds_under_its_old_code_until_a_merger_moves_it(merged, verdict):
    eve, day = dt.date(2025, 9, 30), dt.date(2025, 10, 9)
    scene = Scene().hold("830001.BJ", "10", on=eve).know("920001.BJ")
    if merged:
        scene.action("830001.BJ", day, kind="merger", into="920001.BJ")
    assert scene.verdict(day) == verdict
