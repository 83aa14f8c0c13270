"""A fault in one book that leaves the NAV as it is still holds the fund, and the break names it."""

from decimal import Decimal as D

import pytest

from fundops.books import chart, dealing, holdings, trades
from fundops.calendar import DAY
from fundops.custodian import deals, futures, profit
from fundops.model.rows.fund import Confirmation
from fundops.model.rows.market import Price
from fundops.nav import classes, money
from tests.histories import invariants
from tests.histories.generate import generate
from tests.histories.history import play
from tests.histories.small import MONDAY, STOCK, TUESDAY, WEDNESDAY, with_stock
from tests.review import busy_day as busy


def wrapped(owner, name, spoil):
    real = getattr(owner, name)
    return lambda patch: patch.setattr(owner, name, lambda *given: spoil(real, *given))


def cost_kept_back(real, book, holding, part, of, proceeds):
    return (
        real(book, holding, part / 2, of, proceeds)
        if holding.security.security == busy.PAYER
        else real(book, holding, part, of, proceeds)
    )


def a_day_longer(real, account):
    real(account)
    account.kept.loans[-1].maturity += DAY


def gross_of_a_million(real, balances, dues):
    return real(balances, dues) | {("x", "asset"): D(1_000_000), ("x", "liability"): D(-1_000_000)}


FAULTS = {
    "cost": (wrapped(holdings, "release", cost_kept_back), f"{busy.PAYER} cost"),
    "a future's cost": (wrapped(futures, "yuan", lambda real, amount: real(amount) + 5), f"{busy.FUTURE} cost"),
    "total assets": (wrapped(chart, "gross", gross_of_a_million), "total_assets"),
    "a settle date": (wrapped(trades, "when_settled", lambda real, *given: 2), "settlement due 2025-06-13"),
    "a maturity": (wrapped(deals, "make_deals", a_day_longer), "repo repo due 2025-06-18"),
    "the realised split": (wrapped(classes, "_unrealised", lambda real, book: real(book) + 5000), "realised"),
}


@pytest.mark.parametrize(("plant", "line"), FAULTS.values(), ids=FAULTS)
def test_a_fault_that_leaves_the_nav_alone_is_a_break(monkeypatch, plant, line):
    plant(monkeypatch)
    closed = list(play(busy.history(busy.events())))[-1]
    assert closed.close.net_assets == sum(row.net_assets for row in closed.custodian_close.classes)
    assert (line, "error") in {(difference.line, difference.severity) for difference in closed.breaks}


def subscribed_after_a_gain():
    """1,000 shares at 10.00 rise to 12.00 in a fund of 20,000 shares, and 11,000 is subscribed at 1.1000."""
    history = with_stock(1000, D(10), 10_000, 20_000)
    history.add(MONDAY, *(Price(security=STOCK, date=day, close=D(12)) for day in (TUESDAY, WEDNESDAY)))
    dealt = {"trade_date": TUESDAY, "confirm_date": WEDNESDAY, "shares": D(10_000), "amount": D(11_000)}
    history.add(
        WEDNESDAY, Confirmation(serial="1", fund=history.funds[0].id, share_class="A", type="subscribe", **dealt)
    )
    return list(play(history))[-1]


def test_both_books_equalise_a_subscription():
    closed = subscribed_after_a_gain()
    (figures,) = closed.custodian_close.classes
    assert (figures.undistributed, figures.realised) == (3000, 3000 - 2000 - 11_000 * 2000 // 22_000)
    assert invariants.broken(closed) == []


@pytest.mark.parametrize(
    "plant",
    [wrapped(dealing, "_unrealised_part", lambda *given: D(0)), wrapped(profit, "equalise", lambda *given: None)],
    ids=["the manager's book", "the second book"],
)
def test_equalisation_left_out_of_one_book_is_a_break(monkeypatch, plant):
    plant(monkeypatch)
    (difference,) = subscribed_after_a_gain().breaks
    assert (difference.line, abs(difference.manager - difference.custodian)) == ("realised", 1000)


def test_a_deviation_that_differs_is_a_break(monkeypatch):
    wrapped(money, "deviation", lambda real, *given: real(*given) + D("0.000001"))(monkeypatch)
    opening = next(generate(1, ["yinhua-money"]))
    assert [(difference.line, difference.severity) for difference in opening.breaks] == [("deviation", "error")]
