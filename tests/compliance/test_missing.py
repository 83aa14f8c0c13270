"""Missing data is never ok: the limit is unchecked, and says what it lacks."""

import datetime as dt
from decimal import Decimal as D

import pytest

from fundops.compliance.holdings import behind
from fundops.compliance.house import Member
from fundops.model.rows.market import Price
from fundops.model.rows.supervision import Listed, OutsideHolding
from tests.compliance.builder import TODAY, Fund, days

M = 1_000_000


def interbank_trade_with_nobody(f):
    f.add(Listed(fund=f.terms.id, list="counterparty", member="甲"))
    f.trade(f.security("ncd", "112001.IB"))


@pytest.mark.parametrize(
    ("fund", "limit", "build", "named"),
    [
        ("quant-hybrid", "issuer", lambda f: f.hold("corporate_bond", 1, issuer=None), "issuer of 000001.SH"),
        ("quant-hybrid", "issuer", lambda f: f.hold("stock", 1, "00001.HK", issuer=None), "issuer of 00001.HK"),
        ("quant-hybrid", "abs-originator", lambda f: f.hold("abs", 1, originator=None), "originator of"),
        ("quant-hybrid", "abs-rating", lambda f: f.hold("abs", 1, rating=None), "rating of"),
        ("quant-hybrid", "abs-rating", lambda f: f.hold("abs", 1, rating="A-1"), "long-term rating"),
        ("quant-hybrid", "house-security", lambda f: f.hold("stock", 1, outstanding=None), "outstanding of"),
        ("quant-hybrid", "house-float-all", lambda f: f.hold("stock", 1, float_shares=D(0)), "float_shares of"),
        ("quant-hybrid", "house-abs-originator", lambda f: f.hold("abs", 1), "abs_outstanding of"),
        ("quant-hybrid", "cash", lambda f: f.hold("government_bond", 6 * M, maturity=None), "maturity of"),
        ("quant-hybrid", "repo", lambda f: f.deal("repo", market=None), "market of D1 in deals.csv"),
        ("quant-hybrid", "ipo-bid", lambda f: setattr(f, "bids_sent", False), "ipo_bids.csv"),
        ("quant-hybrid", "related-party", lambda f: f.rows["related_parties"].pop(), "中国银行 in related_parties.csv"),
        ("quant-hybrid", "collateral", lambda f: f.deal("reverse_repo"), "示例银行 in issuers.csv"),
        ("quant-hybrid", "collateral", lambda f: f.deal("reverse_repo", tags=("private",)), "D1 in collateral.csv"),
        ("ruiyun-6m", "net-bonds", lambda f: f.hold("bond_future", M), "range for bonds"),
        ("ruiyun-6m", "counterparty", interbank_trade_with_nobody, "counterparty of T1"),
        ("csi1000-enhanced", "lending-size", lambda f: f.deal("lending"), "net assets from 2024-12-13"),
        ("yuanxin-fof", "money-funds", lambda f: f.hold("fund", 1, fund_type=None), "fund_type of"),
        ("yuanxin-fof", "target-age", lambda f: f.trade(f.hold("fund", 1, inception=None)), "inception of"),
        ("yinhua-money", "wam", lambda f: f.hold("ncd", 1, maturity=None), "maturity of"),
        ("yinhua-money", "five-day-liquidity-top50", lambda f: f.rows["holders"].clear(), "holders.csv"),
        ("yinhua-money", "below-aaa", lambda f: f.deal("deposit"), "rating of 示例银行 in issuers.csv"),
        ("yinhua-money", "house-bank", lambda f: f.deal("deposit"), "net_assets of 示例银行 in issuers.csv"),
        ("yinhua-money", "deviation-negative", lambda f: setattr(f, "deviation", None), "shadow price"),
    ],
)
def test_it_names_what_is_missing(fund, limit, build, named):
    build(fund := Fund(fund))
    assert fund.result(limit).status == "unchecked"
    assert named in fund.result(limit).detail


def test_what_is_over_on_the_known_data_is_still_a_breach():
    fund = Fund()
    fund.hold("stock", 11 * M), fund.hold("corporate_bond", 1, issuer=None)
    assert fund.result("issuer").status == "breach"
    assert "incomplete" in fund.result("issuer").detail


def test_a_breach_stays_open_through_a_day_that_cannot_be_checked():
    scan = None
    for number, issuer, status in ((0, "甲", "breach"), (1, None, "unchecked"), (4, "甲", "breach")):
        fund = Fund(date=days(number))
        fund.hold("corporate_bond", 11 * M, issuer=issuer)
        assert (fund.result("issuer", scan).status, fund.result("issuer", scan).since) == (status, TODAY)
        scan = fund.scan(scan)


def test_a_gap_in_another_security_does_not_keep_a_breach_open():
    first, second = Fund(), Fund(date=days(1))
    first.hold("abs", 1, quantity=11, outstanding=D(100))
    second.hold("abs", 1, quantity=9, outstanding=D(100)), second.hold("abs", 1, outstanding=None)
    assert [old.limit for old in second.scan(first.scan()).cured] == ["abs-tranche"]


def test_a_held_fund_of_the_house_leaves_the_sum_incomplete():
    fund = Fund()
    fund.hold("stock", 1)
    fund.peers.append(Member("other", "open", "另一托管人", missing="other, which is held"))
    assert fund.result("house-security").status == "ok"  # it adds up only this custodian's funds
    fund.peers.append(Member("sister", "open", "中国银行", missing="sister, which is held"))
    assert fund.result("house-security").detail == "incomplete, missing: sister, which is held"


def test_outside_portfolios_count_as_at_their_latest_date():
    fund = Fund("ruiyun-6m")
    code = fund.hold("stock", 1, quantity=100, float_shares=D(1000))
    for name, date, manager, security, quantity in (
        ("专户1", TODAY, "农银汇理", code, 201),
        ("专户2", days(-1), "农银汇理", code, 500),  # sold since
        ("专户2", TODAY, "农银汇理", "600999.SH", 1),
        ("专户3", TODAY, "别家", code, 500),
    ):
        fund.add(
            OutsideHolding(
                portfolio=name, date=date, manager=manager, kind="account", security=security, quantity=D(quantity)
            )
        )
    assert (fund.result("house-float-all").value, fund.result("house-float-open").value) == (D("0.301"), D("0.1"))
    parts = behind(fund.portfolio(), "house-float-all")
    assert [(part.portfolio, part.sell) for part in parts] == [("专户1", None), ("ruiyun-6m", 100)]


def test_a_hong_kong_holiday_suspends_no_stock():
    fund = Fund("yuanxin-fof", dt.date(2025, 7, 1))
    fund.hold("stock", M, "00001.HK", quoted=False)
    fund.add(Price(security="00001.HK", date=dt.date(2025, 6, 30), close=D(1)))
    assert fund.result("illiquid").value == 0

    fund = Fund("yuanxin-fof")
    fund.hold("stock", M, "00001.HK", quoted=False)
    fund.add(Price(security="00002.HK", date=TODAY, close=D(1)))
    assert fund.result("illiquid").value == D("0.01")
