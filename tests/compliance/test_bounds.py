"""Every limit of every example fund holds on its bound and is breached just past it.

The bounds here are read from the agreements and the regulations, never from the terms files.
"""

import datetime as dt
from decimal import Decimal as D

import pytest

from fundops.compliance.events import events, finding
from fundops.compliance.notices import notice, report
from fundops.documents.html import to_html
from fundops.model.rows.supervision import Bid, Collateral, Consent, Holders, Issuer, Listed
from fundops.terms.load import parse_terms
from tests.compliance.builder import ASSETS, EXAMPLES, NAV, PREVIOUS_NAV, TODAY, Fund, days

QUANT, CSI, RUIYUN, FOF, MONEY = "quant-hybrid", "csi1000-enhanced", "ruiyun-6m", "yuanxin-fof", "yinhua-money"
FUTURES_FUNDS = (QUANT, CSI, RUIYUN)
AGREED = (*FUTURES_FUNDS, FOF)
FEN, M = D("0.01"), D(1_000_000)
CASES = []  # fund, limit, how to build it, what holds, what breaches


def case(limit, funds, *pairs):
    def register(build):
        for fund in [funds] if isinstance(funds, str) else funds:
            CASES.extend((fund, limit, build, holds, breaches) for holds, breaches in pairs)
        return build

    return register


def most(percent, base=NAV, step=FEN):
    return D(percent) / 100 * base, D(percent) / 100 * base + step


def least(percent, base=NAV):
    return most(percent, base, -FEN)


def holding(kind, **fields):
    return lambda f, x: f.hold(kind, x, **fields)


def dealing(kind, **fields):
    return lambda f, x: f.deal(kind, x, **fields)


def kind_of(f, x):
    kind, code = x if isinstance(x, tuple) else (x, None)
    f.hold(kind, 1000, code)


HONG_KONG = ("stock", "00001.HK")
case("scope", QUANT, ("warrant", "bond_future"), ("convertible", "exchangeable"), ("stock", HONG_KONG))(kind_of)
case("scope", CSI, ("exchangeable", "warrant"), ("index_future", "bond_future"), ("ncd", "fund"))(kind_of)
case("scope", RUIYUN, ("bond_future", "warrant"), ("stock", HONG_KONG), ("abs", "fund"))(kind_of)
case("scope", FOF, (HONG_KONG, "index_future"), ("fund", "warrant"))(kind_of)
case("scope", MONEY, ("policy_bond", "convertible"), ("abs", "stock"))(lambda f, x: f.hold(x, 10, maturity=days(9)))
case("scope", MONEY, (397, 398))(lambda f, x: f.hold("corporate_bond", 10, maturity=days(x)))
case("scope", MONEY, (265, 266))(lambda f, x: f.hold("ncd", 10, maturity=days(x)))  # it began 100 days ago
case("scope", MONEY, (364, 365))(lambda f, x: f.deal("deposit", maturity=days(x)))  # it began yesterday

case("stocks", QUANT, least(60, ASSETS), most(95, ASSETS))(holding("stock"))
case("stocks", CSI, least(80, ASSETS))(holding("stock"))
case("warrants", QUANT, most(3))(holding("warrant"))
case("abs", AGREED, most(20))(holding("abs"))
case("ncd", RUIYUN, most(20, ASSETS))(holding("ncd"))
case("ncd-custodian-banks", RUIYUN, most(20))(holding("ncd", tags=("custodian_bank",)))
case("ncd-other-banks", RUIYUN, most(5))(holding("ncd"))
case("index-long", FUTURES_FUNDS, most(10))(holding("index_future"))
case("treasury-long", RUIYUN, most(15))(holding("bond_future"))
case("funds", FOF, least(80, ASSETS))(holding("fund"))
case("single-fund", FOF, most(20))(holding("fund"))
case("closed-funds", FOF, most(10))(holding("fund", listing="closed"))
case("money-funds", FOF, most(15, ASSETS))(holding("fund", fund_type="money"))
case("repo", FUTURES_FUNDS, most(40))(dealing("repo"))
case("repo", MONEY, most(20))(dealing("repo", market="SH"))
case("reverse-repo", FUTURES_FUNDS, most(40))(dealing("reverse_repo"))
case("repo-term", FUTURES_FUNDS, (364, 365))(lambda f, x: f.deal("repo", maturity=days(x)))
case("repo-term", FUTURES_FUNDS, ((), ("rollover",)))(lambda f, x: f.deal("reverse_repo", tags=x))
case("abs-rating", (QUANT, CSI, FOF), ("BBB", "BBB-"), ("BBBsf", "BB+sf"))(lambda f, x: f.hold("abs", 10, rating=x))
case("target-kind", FOF, ("reit", "fof"), ("qdii", "structured"))(lambda f, x: f.hold("fund", 10, fund_type=x))
case("target-age", FOF, (-365, -364))(lambda f, x: f.trade(f.hold("fund", 10, inception=days(x))))
case("target-size", FOF, least(100))(lambda f, x: f.trade(f.hold("fund", 10, net_assets=x)))
case("warrant-buys", QUANT, most("0.5", PREVIOUS_NAV))(lambda f, x: f.trade(f.security("warrant"), value=x))
case("abs-tranche", AGREED, (100, 101))(lambda f, x: f.hold("abs", 10, quantity=x, outstanding=D(1000)))
case("leverage", (*AGREED, MONEY), most(140))(lambda f, x: setattr(f, "total_assets", x))


@case("stocks", RUIYUN, least(10, ASSETS), most(30, ASSETS))
def stocks_with_convertibles(f, x):
    f.hold("stock", x - 2 * M), f.hold("convertible", M), f.hold("exchangeable", M), f.hold("corporate_bond", M)


@case("constituents", CSI, least(80, ASSETS - 25 * M))
def constituents(f, x):
    f.bank, f.futures_account = 20 * M, 5 * M
    f.hold("stock", x, tags=("csi1000",)), f.hold("stock", M)


@case("cash", AGREED, least(5))
def cash(f, x):
    f.hold("government_bond", 2 * M, maturity=days(365)), f.hold("government_bond", M, maturity=days(366))
    f.hold("policy_bond", M, maturity=days(30))
    f.hold("index_future", -30 * M)  # needs 3m of margin, of which the account lacks 1m
    f.bank, f.futures_account, f.lines = x - 2 * M + M, 2 * M, {"reserve": M, "margin": M}


@case("issuer", AGREED, most(10))
def one_company(f, x):
    f.hold("stock", x - 3 * M, issuer="甲"), f.hold("stock", M, "00001.HK", issuer="甲")
    f.hold("corporate_bond", M, issuer="甲"), f.hold("ncd", M, issuer="甲")
    for exempt in ("government_bond", "policy_bond", "central_bank_bill", "abs", "fund"):
        f.hold(exempt, 11 * M, issuer="甲")


@case("issuer", MONEY, most(10))
def one_issuer_with_its_abs(f, x):
    f.hold("corporate_bond", x - M, issuer="甲"), f.hold("abs", M, originator="甲"), f.hold("ncd", M, issuer="甲")


@case("abs-originator", AGREED, most(10))
def one_originator(f, x):
    f.hold("abs", x - M, originator="甲"), f.hold("abs", M, originator="甲"), f.hold("abs", M, originator="乙")


def across(kind, counted, left_out, **fields):
    """The fund holds 10 of 1,000. Each of the others is a kind of portfolio, and whether its custodian is ours."""

    def build(f, x):
        code = f.hold(kind, 10, quantity=10, **fields)
        f.add(Issuer(issuer=code, abs_outstanding=D(1000)))
        for number, (what, ours) in enumerate((*counted, *left_out)):
            size = x - 10 - (len(counted) - 1) if number == 0 else 1
            f.peer(code, size, size, what, None if ours else "另一托管人")

    return build


OURS, OTHER, ACCOUNT, REPLICATOR = ("open", True), ("open", False), ("account", True), ("replicator", True)
CLOSED, SPECIAL = ("closed", True), ("special", True)
ISSUE, FLOAT = {"outstanding": D(1000)}, {"float_shares": D(1000)}
case("house-security", QUANT, (100, 101))(across("stock", [CLOSED, REPLICATOR], [OTHER, ACCOUNT], **ISSUE))
case("house-security", CSI, (100, 101))(across("stock", [CLOSED, OTHER], [REPLICATOR, ACCOUNT], **ISSUE))
case("house-security", (RUIYUN, MONEY), (100, 101))(across("ncd", [OTHER, REPLICATOR], [ACCOUNT], **ISSUE))
case("house-security", FOF, (100, 101))(across("stock", [OURS], [OTHER, REPLICATOR, ACCOUNT], **ISSUE))
case("house-float-open", QUANT, (150, 151))(across("stock", [OURS, REPLICATOR], [OTHER, CLOSED], **FLOAT))
case("house-float-open", CSI, (150, 151))(across("stock", [OTHER], [REPLICATOR, CLOSED], **FLOAT))
case("house-float-open", RUIYUN, (150, 151))(across("stock", [OTHER, REPLICATOR], [CLOSED, ACCOUNT], **FLOAT))
case("house-float-open", FOF, (150, 151))(across("stock", [OURS], [OTHER, REPLICATOR, CLOSED], **FLOAT))
case("house-float-all", QUANT, (300, 301))(across("stock", [ACCOUNT, REPLICATOR, SPECIAL], [OTHER], **FLOAT))
case("house-float-all", CSI, (300, 301))(across("stock", [ACCOUNT, OTHER], [REPLICATOR, SPECIAL], **FLOAT))
case("house-float-all", RUIYUN, (300, 301))(across("stock", [ACCOUNT, OTHER, REPLICATOR], [], **FLOAT))
case("house-float-all", FOF, (300, 301))(across("stock", [ACCOUNT], [OTHER, REPLICATOR, SPECIAL], **FLOAT))
case("house-warrant", QUANT, (100, 101))(across("warrant", [OTHER], [ACCOUNT], **ISSUE))
case("house-abs-originator", FUTURES_FUNDS, (100, 101))(across("abs", [OTHER], [ACCOUNT]))
case("house-abs-originator", FOF, (100, 101))(across("abs", [OURS], [OTHER]))
NOT_OUR_FOFS = [("fof", False), ("feeder", True), OURS]
case("house-target", FOF, most(20, 1000))(across("fund", [("fof", True)], NOT_OUR_FOFS, net_assets=D(1000)))


@case("house-security", FOF, (100, 101))
def a_and_h_shares_together(f, x):
    f.hold("stock", 10, quantity=x - 50, issuer="甲", outstanding=D(800))
    f.hold("stock", 10, "00001.HK", quantity=50, issuer="甲", outstanding=D(200))


@case("house-bank", MONEY, most(10, 1000 * M))
def all_money_funds_in_one_bank(f, x):
    f.add(Issuer(issuer="甲", net_assets=1000 * M))
    f.deal("deposit", M, "甲"), f.hold("corporate_bond", M, issuer="甲")
    code = f.hold("ncd", M, issuer="甲")
    f.peer(code, 1, x - 3 * M, "money", "另一托管人"), f.peer(code, 1, M)


def bid(f, quantity, price, offered):
    common = {"bid_id": "B1", "fund": f.terms.id, "date": TODAY, "security": "688999.SH"}
    f.add(Bid(quantity=D(quantity), price=D(price), offered=D(offered), **common))


case("ipo-bid", AGREED, most(100, ASSETS))(lambda f, x: bid(f, 1, x, 10))
case("ipo-bid-shares", AGREED, (5000, 5001))(lambda f, x: bid(f, x, 1, 5000))


@case("index-short", FUTURES_FUNDS, most(20, 50 * M))
def short_against_stocks(f, x):
    f.hold("stock", 50 * M), f.hold("convertible", M), f.hold("index_future", -x), f.hold("index_future", M)


@case("treasury-short", RUIYUN, most(30, 50 * M))
def short_against_bonds(f, x):
    f.hold("policy_bond", 50 * M), f.hold("stock", M), f.hold("bond_future", -x)


def opened(kind):
    def build(f, x):
        code = f.security(kind)
        f.trade(code, "open_long", x - M), f.trade(code, "open_short", M), f.trade(code, "close_long", M)

    return build


case("index-opened", FUTURES_FUNDS, most(20, PREVIOUS_NAV))(opened("index_future"))
case("treasury-opened", RUIYUN, most(30, PREVIOUS_NAV))(opened("bond_future"))


def securities(f, x):
    f.hold("stock", x - 3 * M), f.hold("abs", M), f.hold("government_bond", M, maturity=days(366))
    f.deal("reverse_repo", M, tags=("outright",))
    f.hold("government_bond", M, maturity=days(365)), f.deal("reverse_repo", M)


@case("long-exposure", FUTURES_FUNDS, most(95))
def long_exposure(f, x):
    securities(f, x - M), f.hold("index_future", M), f.hold("index_future", -M)


@case("margin-financing", CSI, most(95))
def on_margin(f, x):
    securities(f, x), f.deal("margin_loan")


@case("net-stocks", QUANT, least(60, ASSETS), most(95, ASSETS))
@case("net-stocks", CSI, least(80, ASSETS))
@case("net-stocks", RUIYUN, least(10, ASSETS), most(30, ASSETS))
def net_stocks(f, x):
    f.hold("stock", x + 2 * M), f.hold("index_future", M), f.hold("index_future", -3 * M)


@case("net-bonds", RUIYUN, least(50, ASSETS), most(90, ASSETS))
def net_bonds_once_the_terms_have_the_range(f, x):
    text = EXAMPLES[RUIYUN].replace(b"awaits: the fund contract's range for bonds", b"min: 0.5, max: 0.9")
    f.terms = parse_terms(RUIYUN, text)
    f.hold("policy_bond", x + 2 * M), f.hold("bond_future", M), f.hold("bond_future", -3 * M)
    f.hold("government_bond", M, maturity=days(365))


@case("illiquid", AGREED, most(15))
@case("illiquid", MONEY, most(10))
@case("restricted-assets", MONEY, most(30))
def illiquid(f, x):
    tenth_trading_day = dt.date(2025, 6, 26)
    f.hold("stock", x - 6 * M, quoted=False), f.hold("stock", M, lockup_end=TODAY, tags=("illiquid",))
    f.hold("abs", M), f.hold("corporate_bond", M, default_date=TODAY), f.hold("fund", M, tags=("illiquid",))
    f.deal("deposit", M, maturity=tenth_trading_day), f.deal("reverse_repo", M, maturity=tenth_trading_day)
    f.hold("stock", M, lockup_end=days(-1)), f.deal("deposit", M, maturity=dt.date(2025, 6, 25))


@case("collateral", AGREED, ("corporate_bond", "warrant"))
def collateral(f, x):
    kind = "fund" if (f.terms.id, x) == (QUANT, "warrant") else x
    f.add(Issuer(issuer="某私募", tags=("private",)))
    f.add(Collateral(fund=f.terms.id, deal_id=f.deal("reverse_repo", party="某私募"), security=f.security(kind)))


@case("related-party", AGREED, (0, 1))
def consent_must_come_first(f, x):
    f.trade(f.security("corporate_bond", issuer="示例股东"), "sell")
    f.add(Consent(fund=f.terms.id, related="示例股东", granted=days(x)))


@case("pool", (QUANT, RUIYUN, FOF), ("600001.SH", "600002.SH"))
def pool(f, x):
    f.add(Listed(fund=f.terms.id, list="pool", member="600001.SH"))
    f.trade(f.security("stock", x)), f.trade(f.security("stock"), "sell")


@case("counterparty", (RUIYUN, FOF), ("甲", "乙"))
def counterparty(f, x):
    f.add(Listed(fund=f.terms.id, list="counterparty", member="甲"))
    f.trade(f.security("policy_bond", "250001.IB"), "sell", counterparty=x), f.trade(f.security("stock"))


@case("deposit-bank", RUIYUN, (0, -1))
def deposit_bank(f, x):
    f.add(Listed(fund=f.terms.id, list="deposit_bank", member="甲", until=days(x)))
    f.deal("deposit", party="甲", start=TODAY)


@case("deposits", (RUIYUN, MONEY), most(30))
def fixed_deposits(f, x):
    f.deal("deposit", x), f.deal("deposit", M, callable=True)


def lend(f, value, lent, **fields):
    f.deal("lending", 1, security=f.hold("stock", value, quantity=1000), quantity=D(lent), **fields)


case("lending", CSI, most(30))(lambda f, x: lend(f, 4 * x, 250))
case("lending-single", CSI, (500, 501))(lambda f, x: lend(f, M, x))


@case("lending-term", CSI, (M, M + FEN))
def average_term(f, x):
    lend(f, 3 * M, 1000, maturity=days(20)), lend(f, x, 1000, maturity=days(60))


@case("lending-size", CSI, (200 * M, 200 * M - FEN))
def average_size(f, x):
    lend(f, M, 1)
    f.net_assets = x
    f.published(dt.date(2024, 12, 11), M), f.published(dt.date(2024, 12, 12), 200 * M)


@case("equity", FOF, least(5, ASSETS), most(40, ASSETS))
def equity(f, x):
    f.hold("stock", x - 2 * M, "00001.HK"), f.hold("fund", M, fund_type="equity")
    f.hold("fund", M, fund_type="equity_hybrid"), f.hold("fund", M, fund_type="hybrid")


@case("domestic-equity", FOF, least(5, ASSETS))
def domestic_equity(f, x):
    f.hold("stock", x - M), f.hold("fund", M, fund_type="equity"), f.hold("stock", M, "00001.HK")


@case("overseas-funds", FOF, most(20, ASSETS))
def overseas(f, x):
    f.hold("fund", x - M, fund_type="qdii"), f.hold("fund", M, fund_type="hk_recognised")


@case("hk-connect", FOF, (M, M + FEN))
def hong_kong(f, x):
    f.hold("stock", x, "00001.HK"), f.hold("stock", M)


def top_ten(f, share):
    f.rows["holders"] = [Holders(fund=MONEY, top_ten=D(share))]


def average_days(bound, share, floats):
    """Half in the bank and half at twice the bound; a floater counts to its reset for WAM alone."""

    def build(f, x):
        top_ten(f, share)
        f.bank = 50 * M
        f.deal("repo", 10 * M, maturity=days(7))
        dates = (days(2 * bound), days(2000)) if floats else (days(1), days(2 * bound))
        f.hold("policy_bond", x, next_reset=dates[0], maturity=dates[1])

    return build


def five_days(share):
    def build(f, x):
        top_ten(f, share)
        f.bank = x - 3 * M
        f.hold("policy_bond", M), f.hold("ncd", M, maturity=days(7)), f.deal("reverse_repo", M, maturity=days(7))
        f.hold("ncd", M, maturity=days(8)), f.deal("deposit", M, maturity=days(8))

    return build


for tier, share, wam, wal, liquid in (
    ("", "0.2", 120, 240, 10),
    ("-top20", "0.2001", 90, 180, 20),
    ("-top50", "0.5001", 60, 120, 30),
):
    case(f"wam{tier}", MONEY, most(50))(average_days(wam, share, floats=True))
    case(f"wal{tier}", MONEY, most(50))(average_days(wal, share, floats=False))
    case(f"five-day-liquidity{tier}", MONEY, least(liquid))(five_days(share))
case("five-day-liquidity-top20", MONEY, ("0.2", "0.2001"))(top_ten)
case("five-day-liquidity-top50", MONEY, ("0.5", "0.5001"))(top_ten)


@case("liquid-assets", MONEY, least(5))
def liquid_assets(f, x):
    f.bank = x - 3 * M
    for kind in ("government_bond", "central_bank_bill", "policy_bond", "ncd"):
        f.hold(kind, M, maturity=days(1))


def one_bank(*tags):
    def build(f, x):
        f.add(Issuer(issuer="甲", rating="AA+", tags=tags), Issuer(issuer="乙", rating="AAA"))
        f.deal("deposit", x - M, "甲"), f.hold("ncd", M, issuer="甲"), f.hold("ncd", M, issuer="乙")

    return build


case("custodian-bank", MONEY, most(20))(one_bank("custodian_bank"))
case("other-bank", MONEY, most(5))(one_bank())
case("below-aaa", MONEY, most(10))(one_bank())
case("below-aaa-issuer", MONEY, most(2))(one_bank())


@case("bond-rating", MONEY, ("AA+", "AA"))
def issuer_rating(f, x):
    f.add(Issuer(issuer="甲", rating=x)), f.hold("corporate_bond", M, issuer="甲")


@case("deposit-rate-floaters", MONEY, (90, 89))
def floater(f, x):
    f.hold("policy_bond", M, tags=("deposit_rate",), next_reset=days(x), maturity=days(90))


# The text says 达到 for three of the steps, so there the bound itself is a breach; for the fourth it says 超过.
@case("deviation-negative", MONEY, ("-0.0024999", "-0.0025"))
@case("deviation-reserve", MONEY, ("-0.0049999", "-0.005"))
@case("deviation-positive", MONEY, ("0.0049999", "0.005"))
def deviation(f, x):
    f.deviate(x)


@case("deviation-fair-value", MONEY, (("-0.005", "-0.006"), ("-0.005001", "-0.006")))
@case("deviation-fair-value", MONEY, (("-0.006", "-0.005"), ("-0.006", "-0.0050001")))
def two_days_running(f, x):
    f.published(days(-1), deviation=x[0])
    f.deviate(x[1])


@pytest.mark.parametrize(
    ("fund", "limit", "build", "holds", "breaches"), CASES, ids=[f"{fund}:{limit}" for fund, limit, *_ in CASES]
)
def test_holds_on_the_bound_and_breaches_just_past_it(fund, limit, build, holds, breaches):
    on, past = Fund(fund), Fund(fund)
    build(on, holds), build(past, breaches)
    assert on.result(limit).status in ("ok", "warning")
    assert past.result(limit).status == "breach"


@pytest.mark.parametrize("fund", EXAMPLES)
def test_every_limit_has_a_case_for_each_of_its_bounds(fund):
    limits = parse_terms(fund, EXAMPLES[fund]).limits
    wanted = {(rule.id, True) for rule in limits if rule.min is None or rule.max is not None}
    wanted |= {(rule.id, False) for rule in limits if rule.min is not None}
    tested = set()
    for _, limit, build, _, breaches in (entry for entry in CASES if entry[0] == fund):
        build(past := Fund(fund), breaches)
        tested.add((limit, past.result(limit).above))
    assert wanted - tested == set()


@pytest.mark.parametrize(
    ("fund", "limit", "build", "breaches"), {entry[1]: (*entry[:3], entry[4]) for entry in CASES}.values()
)
def test_every_kind_of_breach_has_a_message_and_a_notice(fund, limit, build, breaches):
    build(past := Fund(fund), breaches)
    portfolio, scan = past.portfolio(), past.scan()
    (event,) = (event for event in events(portfolio, None, scan) if event.limit.id == limit)
    assert event.limit.clause in finding(fund, TODAY, event).message
    assert event.limit.clause in to_html(notice(portfolio, [event])).decode()
    assert event.limit.title in to_html(report(portfolio, scan)).decode()
