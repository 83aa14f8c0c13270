"""An ex-date alone moves no NAV: what the price loses, the fund receives."""

from decimal import Decimal as D

from hypothesis import given, settings
from hypothesis import strategies as st

from fundops.model.decisions.books import Distribute
from fundops.model.rows.market import CorporateAction, Price
from tests.histories.history import play
from tests.histories.small import FREE, MONDAY, STOCK, TUESDAY, WEDNESDAY, with_stock


def decimals(low, high, places):
    return st.integers(low, high).map(lambda number: D(number).scaleb(-places))


def net_assets(history):
    """Of each day, in each book."""
    return [book.classes[0].net_assets for closed in play(history) for book in (closed.close, closed.custodian_close)]


def events(cash, bonus, rights=0, rights_price=0, split=1, pay_date=None):
    common = {"security": STOCK, "ex_date": TUESDAY, "pay_date": pay_date}
    yield CorporateAction(cash_per_share=cash, bonus_per_share=bonus, **common)
    if rights:
        yield CorporateAction(kind="rights", ratio=rights, price=rights_price, **common)
    if split != 1:
        yield CorporateAction(kind="split", ratio=D(split), **common)


@settings(max_examples=60)
@given(
    hundreds=st.integers(1, 10**6),
    after=decimals(100, 3000, 1),
    cash=decimals(0, 300, 2),
    bonus=decimals(0, 10, 1),
    rights=decimals(0, 3, 1),
    rights_price=decimals(10, 90, 1),
    split=st.sampled_from([1, 1, 2, 5]),
    trades=st.booleans(),
    pay_date=st.sampled_from([None, WEDNESDAY]),
)
def test_at_the_reference_price_nothing_moves(
    hundreds, after, cash, bonus, rights, rights_price, split, trades, pay_date
):
    before = after * split * (1 + bonus + rights) + cash - rights_price * rights
    history = with_stock(hundreds * 100, before, bank=10**9, shares=10**9)
    history.add(MONDAY, *events(cash, bonus, rights, rights_price, split, pay_date))
    if trades:
        history.add(TUESDAY, Price(security=STOCK, date=TUESDAY, close=after))
    assert net_assets(history) == [hundreds * 100 * before + 10**9] * 6


@settings(max_examples=40)
@given(
    quantity=st.integers(1, 10**7), close=decimals(500, 30000, 2), cash=decimals(0, 30000, 4), bonus=decimals(0, 999, 3)
)
def test_with_odd_figures_only_the_rounding_of_the_price_and_of_one_share_moves_it(quantity, close, cash, bonus):
    history = with_stock(quantity, close, bank=10**6, shares=10**6)
    history.add(MONDAY, *events(cash, bonus))
    slack = quantity * (1 + bonus) * D("0.005") + close + D("0.01")
    assert all(abs(amount - quantity * close - 10**6) <= slack for amount in net_assets(history))


@settings(max_examples=20)
@given(per_share=decimals(1000, 5000, 4), pay_date=st.sampled_from([TUESDAY, WEDNESDAY]))
def test_the_funds_own_ex_date_moves_no_cumulative_nav(per_share, pay_date):
    history = with_stock(10**5, D("5.00"), bank=10**6, shares=10**6)
    plan = {"share_class": "A", "per_share": per_share, "base_date": MONDAY, "pay_date": pay_date}
    history.decisions.append(Distribute(fund=FREE.id, date=TUESDAY, by="Li", reason="notice", **plan))
    figures = [book.classes[0] for closed in play(history) for book in (closed.close, closed.custodian_close)]
    assert [row.nav for row in figures] == [D("1.5")] * 2 + [D("1.5") - per_share] * 4
    assert {row.cumulative_nav for row in figures} == {D("1.5")}
