"""The proof holds a day that both books get wrong in the same way, and names the line."""

from dataclasses import replace as with_fields
from decimal import Decimal as D
from functools import cache

import pytest
from msgspec.structs import replace

from fundops.books import deals
from fundops.custodian import deals as custodian_deals
from fundops.model.close import Due
from fundops.model.rows.market import Schedule
from fundops.model.tolerances import Tolerances
from fundops.review.proof import prove
from fundops.review.proof.findings import findings_of
from fundops.terms.dated import Rate
from tests.books.fund import MON, TUE, Fund
from tests.histories import invariants
from tests.histories.history import play
from tests.histories.small import TUESDAY, WEDNESDAY
from tests.review import busy_day as busy
from tests.review.busy_day import FUND, SECURITIES, events, history


@cache
def right_day():
    return list(play(history(events())))[-1]


def holds(closed):
    return {finding.subject: finding.rule for finding in closed.proof_findings if finding.severity == "hold"}


def test_a_busy_day_is_explained_line_by_line():
    closed = right_day()
    expected = {line.line: line.expected for line in closed.proof.lines}

    assert invariants.broken(closed) == []
    assert closed.proof.total.residual == 0
    # The bond's 1,000,000 move into 100,000 shares, which close at 10.50.
    assert expected[busy.STOCK] + expected.get(busy.CONVERTS, 0) == 1_000_000 * D("0.50") + 100_000 * D("0.30") + 50_000
    assert expected[busy.PAYER] == -20_000  # the dividend makes up for the price, and only the fees are left
    assert expected[busy.HONG_KONG] == 10_000_000 * D("0.01")
    assert busy.SPLITS not in expected and busy.MATURES not in expected
    assert expected[busy.COUPON] == 100_000 * D("0.01")
    assert expected[busy.MONEY_FUND] == 500
    assert expected["futures_account"] == 10 * 300 * 20
    assert expected["deal long"] == 72_000_000 * D("0.10") / 360
    assert expected["deal repo"] == -73_000_000 * D("0.06") / 365
    assert (expected["subscriptions"], expected["redemptions"]) == (3_000_000, -1_970_000)
    assert expected["bank"] == -50_000


def taken_as(name, **fields):
    return lambda rows: rows | {name: replace(rows[name], **fields)}


def missed(name):
    return lambda rows: {key: row for key, row in rows.items() if key != name}


def twice(name, key):
    return lambda rows: rows | {"again": replace(rows[name], **{key: "again"})}


def terms_taken_as(code, **fields):
    return lambda rows: rows | {"terms": replace(SECURITIES[code], **fields)}


DOUBLE_RATE = Schedule(security=busy.COUPON, date=SECURITIES[busy.COUPON].interest_start, coupon_rate=D("0.073"))

# A rule that is wrong in the manual is wrong in both books. Here both act as if the day's row said something else.
MISREAD = {
    "a coupon twice": (lambda rows: rows | {"rate": DOUBLE_RATE}, busy.COUPON),
    "a principal lost": (terms_taken_as(busy.MATURES, redemption_price=D(1)), busy.MATURES),
    "a stale close": (missed("close"), busy.STOCK),
    "a stale exchange rate": (missed("fx"), busy.HONG_KONG),
    "a dividend left out": (missed("dividend"), busy.PAYER),
    "bonus shares left out": (missed("bonus"), busy.SPLITS),
    "a buy booked twice": (twice("buy", "trade_id"), busy.STOCK),
    "the sign of a trade": (taken_as("sale", side="buy"), busy.PAYER),
    "trading fees left out": (taken_as("sale", fees=None), "settlement"),
    "a put at the wrong price": (taken_as("put", price=D(140)), "settlement"),
    "a conversion for too many shares": (taken_as("conversion", price=D(1)), busy.STOCK),
    "a future's result with the wrong sign": (taken_as("settle", settle=D(3980)), "futures_account"),
    "a money fund's income per 100 units": (taken_as("income per 10k", income_per_10k=D(50)), busy.MONEY_FUND),
    "a repo that earns": (taken_as("repo", type="reverse_repo"), "deal repo"),
    "a deposit's interest paid twice": (taken_as("early end", amount=D(18_030_000)), "deal ended"),
    "a payment taken for an expense": (taken_as("payment", type="expense", subject=None), "commission"),
    "the sign of an expense": (taken_as("expense", type="income"), "bank"),
    "a transfer taken for an expense": (taken_as("transfer", type="expense"), "reserve"),
    "a subscription twice": (twice("subscription", "serial"), "subscriptions"),
    "a redemption fee paid out": (taken_as("redemption", fee_to_fund=D(0)), "redemptions"),
    "shares issued short": (taken_as("subscription", shares=D(300_000)), "A"),
    "compensation left out": (missed("compensation"), "other_assets"),
}  # fmt: skip


@pytest.mark.parametrize(("misread", "line"), MISREAD.values(), ids=MISREAD)
def test_an_event_that_both_books_get_wrong_is_held(misread, line):
    wrong = list(play(history(misread(events()))))[-1]
    assert wrong.breaks == []
    assert wrong.close.classes != right_day().close.classes
    assert line in holds(with_fields(wrong, day=right_day().day))


def test_a_fee_at_ten_times_its_rate_in_both_books_is_held():
    rates = (*FUND.fees.management, Rate(start=WEDNESDAY, rate=FUND.fees.management[-1].rate * 10))
    wrong = list(play(history(events(), replace(FUND, fees=replace(FUND.fees, management=rates)))))[-1]
    assert wrong.breaks == []
    assert holds(with_fields(wrong, day=right_day().day))["management_fee"] == "proof-residual"


def found(**changes):
    """The findings of the right day, with its close changed."""
    closed = right_day()
    close = replace(closed.close, **changes)
    findings = findings_of(closed.day, closed.previous, close, prove(closed.day, closed.previous, close), Tolerances())
    return {(finding.severity, finding.rule, finding.subject) for finding in findings}


def moved(source, target, amount):
    lines = right_day().close.lines
    return lines | {source: lines.get(source, 0) - amount, target: lines.get(target, 0) + amount}


@pytest.mark.parametrize(
    ("source", "target", "line"),
    [("bank", "commission", "commission"), ("dividends", "bank", "dividends"), ("bank", "coupons", "coupons")],
    ids=["a payable in debit", "a receivable in credit", "interest on nothing"],
)
def test_a_balance_that_cannot_be_holds(source, target, line):
    assert ("hold", "impossible-balance", line) in found(lines=moved(source, target, 900_000))


def test_the_threshold_is_half_of_the_last_digit_on_any_line():
    half_a_digit = (right_day().close.net_assets * D("0.00005")).quantize(D("0.01"))
    assert found(lines=moved("bank", "reserve", half_a_digit - D("0.01"))) == set()
    assert ("hold", "proof-residual", "reserve") in found(lines=moved("bank", "reserve", half_a_digit + D("0.01")))


def test_small_residuals_that_add_up_hold_the_total():
    lines = right_day().close.lines
    more = lines | {line: lines[line] + 6000 for line in ("bank", "reserve")}
    assert found(lines=more) == {("hold", "proof-residual", "total")}


def test_what_is_overdue_alerts_and_holds_nothing():
    late = Due("subscription", "A", WEDNESDAY, D(100), TUESDAY)
    assert found(dues=[*right_day().close.dues, late]) == {("alert", "overdue-balance", "subscription A")}


def interest_doubled(patch, ours=deals.interest_through, theirs=custodian_deals.interest):
    patch.setattr(deals, "interest_through", lambda *given: 2 * ours(*given))
    patch.setattr(custodian_deals, "interest", lambda *given: 2 * theirs(*given))


def test_a_residual_holds_the_fund_until_a_named_person_accepts_it(house, monkeypatch):
    fund = Fund(house)
    fund.open(bank=100_000_000, A=100_000_000)
    fund.deal(TUE, "deposit", 90_000_000, "0.036", "2025-12-10")
    with monkeypatch.context() as patch:
        interest_doubled(patch)
        said = fund.held(MON, TUE)
        assert "On deal deposit, 9,000.00 of the day's result is not explained" in said  # 90,000,000 x 3.6% / 360
        assert house.show("nav", date=TUE) == house.show("breaks") == []
        row = house.one("proof", line="total")
        assert [row[name] for name in ("expected", "actual", "status")] == ["9000.00", "18000.00", "held"]

        fund.decide("accept", TUE, f"--finding {house.one('findings', rule='proof-residual')['id']}")
        fund.run(TUE)
    assert house.one("proof", line="total")["status"] == "published"
    assert "proof: 9,000.00 is not explained" in house.fundops("explain", fund.id, TUE).stdout
