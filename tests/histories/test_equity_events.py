"""Dividends in a currency, rights, elections and lock-ups, in both books and the proof."""

import datetime as dt
import math
from decimal import Decimal as D
from statistics import NormalDist, variance

import pytest
from msgspec.structs import replace

from fundops.calendar import DAY
from fundops.model.decisions.books import SidePocket
from fundops.model.findings import Held
from fundops.model.rows.fund import Deal, Election, Opening, Trade
from fundops.model.rows.market import CorporateAction, Fx, Price, Schedule, Security
from fundops.terms.dated import Cited
from tests.histories import invariants
from tests.histories.history import CALENDAR, History, play
from tests.histories.small import FREE, MONDAY, STOCK, TUESDAY, WEDNESDAY

THURSDAY, FRIDAY = WEDNESDAY + DAY, WEDNESDAY + 2 * DAY
HONG_KONG, FUND, BOND, LINE, INDEX = "00001.HK", "990001.OF", "219901.IB", "600000L1.SH", "000300.SH"
MILLION = D(10**6)


def holding(code, quantity, worth, kind="stock", last=WEDNESDAY, **terms):
    """A fund of ten million, of which the holding is `worth` with its interest."""
    history = History([FREE], MONDAY, last)
    history.add(
        MONDAY,
        Security(security=code, name="合成", type=kind, **terms),
        Opening(fund=FREE.id, item="bank", amount=10 * MILLION - worth),
        Opening(fund=FREE.id, item="position", id=code, quantity=D(quantity), amount=D(worth)),
        Opening(fund=FREE.id, item="class", id="A", quantity=10 * MILLION, amount=10 * MILLION),
    )
    return history


def quote(history, code, date, **figures):
    history.add(max(date, MONDAY), Price(security=code, date=date, **{key: D(text) for key, text in figures.items()}))


def elect(history, date, kind, code, quantity, price=None):
    fields = {"type": kind, "security": code, "quantity": D(quantity), "price": price and D(price)}
    history.add(date, Election(fund=FREE.id, ref=f"E{len(history.rows)}", date=date, **fields))


def closes(history):
    days = list(play(history))
    assert [fault for closed in days for fault in invariants.broken(closed)] == []
    return {closed.day.date: closed.close for closed in days}


def gains(days):
    return [close.net_assets - 10 * MILLION for close in days.values()]


def said(close):
    return [
        f"{finding.severity} {finding.rule}"
        for finding in close.findings
        if finding.rule not in ("stale-price", "no-index")
    ]


def held(history):
    with pytest.raises(Held) as trouble:
        list(play(history))
    return trouble.value.findings[0].says.key


def hong_kong(**action):
    history = holding(HONG_KONG, 100_000, 900_000, last=TUESDAY)
    quote(history, HONG_KONG, MONDAY, close="10")
    for date in (MONDAY, TUESDAY):
        history.add(date, Fx(date=date, currency="HKD", rate=D("0.9")), Fx(date=date, currency="USD", rate=D("7.2")))
    history.add(MONDAY, CorporateAction(security=HONG_KONG, ex_date=TUESDAY, pay_date=FRIDAY, **action))
    return history


@pytest.mark.parametrize("trades", [True, False])
@pytest.mark.parametrize(("cash", "currency"), [("0.80", "HKD"), ("0.10", "USD"), ("0.72", "CNY"), ("0.72", None)])
def test_a_dividend_is_converted_and_so_is_the_ex_price(cash, currency, trades):
    history = hong_kong(cash_per_share=D(cash), currency=currency)
    if trades:
        quote(history, HONG_KONG, TUESDAY, close="9.20")
    close = closes(history)[TUESDAY]
    assert (close.lines["dividends"], close.positions[0].price, close.net_assets) == (72_000, D("9.20"), 10 * MILLION)
    assert said(close) == ([] if currency else ["alert cash-currency"])


def test_a_redemption_in_a_currency_is_converted():
    close = closes(hong_kong(kind="redemption", cash_per_share=D(11), currency="HKD"))[TUESDAY]
    assert close.lines["settlement"] == 100_000 * 11 * D("0.9")


def test_a_rights_price_is_in_the_shares_own_currency():
    days = closes(hong_kong(kind="rights", ratio=D("0.25"), price=D(5)))
    assert (days[TUESDAY].positions[0].price, gains(days)) == ((10 + 5 * D("0.25")) / D("1.25"), [0, 0])


@pytest.mark.parametrize(
    ("action", "key"),
    [
        ({"cash_per_share": D(1), "currency": "EUR"}, "no-fx.action"),
        ({"kind": "rights", "ratio": D(1), "price": D(1), "currency": "CNY"}, "rights.currency"),
        ({"ratio": D("0.25"), "price": D(5)}, "unknown-event.unread-column"),  # rights with no `kind`
        ({"bonus_per_share": D("0.1"), "into": HONG_KONG}, "unknown-event.unread-column"),
    ],
)
def test_an_action_that_cannot_be_booked_as_stated_holds(action, key):
    history = hong_kong(**action)
    quote(history, HONG_KONG, TUESDAY, close="9.20")
    assert held(history) == key


def with_rights(arrives=MONDAY):
    """90,000 shares at 10.00 are offered 22,500 at 5.00, to be paid on Tuesday. On Thursday they go ex, at 9.00."""
    history = holding(STOCK, 90_000, 900_000, last=FRIDAY)
    quote(history, STOCK, MONDAY, close="10")
    quote(history, STOCK, THURSDAY, close="9")
    terms = {"kind": "rights", "ratio": D("0.25"), "price": D(5)}
    history.add(arrives, CorporateAction(security=STOCK, ex_date=THURSDAY, pay_date=TUESDAY, **terms))
    return history


@pytest.mark.parametrize(
    ("waived_on", "waived", "paid"),
    [(None, 0, 112_500), (TUESDAY, 2_500, 100_000), (TUESDAY, 22_500, 0), (THURSDAY, 2_500, 112_500)],
)
def test_rights_paid_before_the_ex_date_are_an_asset_until_then(waived_on, waived, paid):
    history = with_rights()
    if waived:
        elect(history, waived_on, "waive_rights", STOCK, waived)
    days, cost = closes(history), (22_500 - waived) * 5
    assert [close.lines.get("other_assets", 0) for close in days.values()] == [0, paid, paid, 0, 0]
    assert [9_100_000 - close.bank for close in days.values()] == [0, paid, paid, cost, cost]
    assert [(row.quantity, row.cost) for row in days[FRIDAY].positions] == [(112_500 - waived, 900_000 + cost)]
    assert gains(days) == [0, 0, 0, *[-waived * (9 - 5)] * 2]


def test_rights_that_are_announced_after_their_pay_date_are_paid_then():
    days = closes(with_rights(arrives=WEDNESDAY))
    assert [9_100_000 - close.bank for close in days.values()] == [0, 0, 112_500, 112_500, 112_500]
    assert "alert rights" in said(days[WEDNESDAY])


def test_the_shares_that_were_paid_for_come_even_if_the_old_ones_are_sold():
    history = with_rights()
    sale = {"security": STOCK, "side": "sell", "quantity": D(90_000), "price": D(10)}
    history.add(WEDNESDAY, Trade(fund=FREE.id, trade_id="1", date=WEDNESDAY, **sale))
    days = closes(history)
    assert [(row.quantity, row.cost) for row in days[THURSDAY].positions] == [(22_500, 112_500)]
    assert "alert rights" in said(days[WEDNESDAY])


def test_a_waiver_between_the_two_dates_holds():
    history = with_rights()
    elect(history, WEDNESDAY, "waive_rights", STOCK, 100)
    assert held(history) == "election.no-rights"


def test_a_side_pocket_pays_for_rights_on_the_ex_date_and_takes_none_that_are_paid_for():
    def pocketed(date, pay_date):
        history = with_rights()
        history.funds = [replace(FREE, tools={"side_pocket": Cited()})]
        history.rows[-1] = (MONDAY, replace(history.rows[-1][1], pay_date=pay_date))
        history.decisions.append(SidePocket(fund=FREE.id, date=date, by="Li", reason="halted", securities=(STOCK,)))
        return history

    days = closes(pocketed(TUESDAY, WEDNESDAY))
    assert [days[date].pockets[0].bank for date in (WEDNESDAY, THURSDAY)] == [0, -112_500]
    assert held(pocketed(WEDNESDAY, TUESDAY)) == "rights.to-side-pocket"


@pytest.mark.parametrize(
    ("action", "lent"),
    [
        ({"bonus_per_share": D("0.25")}, 100_000),
        ({"kind": "split", "ratio": D("0.5")}, 40_000),
        ({"kind": "merger", "into": "600001.SH", "ratio": D(2)}, 160_000),
    ],
)
def test_the_quantity_on_loan_changes_with_the_holding(action, lent):
    history = holding(STOCK, 90_000, 900_000)
    quote(history, STOCK, MONDAY, close="10")
    quote(history, "600001.SH", MONDAY, close="5")
    loan = {"type": "lending", "counterparty": "证金", "principal": D(800_000), "rate": D("0.018"), "maturity": FRIDAY}
    history.add(TUESDAY, Deal(fund=FREE.id, deal_id="L", date=TUESDAY, security=STOCK, quantity=D(80_000), **loan))
    history.add(MONDAY, Security(security="600001.SH", name="合成", type="stock"))
    history.add(MONDAY, CorporateAction(security=STOCK, ex_date=WEDNESDAY, **action))
    assert closes(history)[WEDNESDAY].positions[0].lent == lent


def with_bond(start, interest, kind="corporate_bond", **terms):
    """10,000 units with 60 of their face left. They earn 60 yuan a day."""
    terms |= {"coupon_rate": D("0.0365"), "frequency": 1, "interest_start": start, "maturity": start.replace(year=2028)}
    history = holding(BOND, 10_000, 600_000 + interest, kind, last=TUESDAY, **terms)
    history.add(MONDAY, Schedule(security=BOND, date=start.replace(year=2024), repayment=D(40)))
    for date in (MONDAY, TUESDAY):
        quote(history, BOND, date, clean_price="60")
    return history


@pytest.mark.parametrize(("start", "days"), [(dt.date(2022, 6, 10), 365), (dt.date(2022, 5, 31), 10)])
def test_a_put_brings_the_face_that_is_left_and_the_interest(start, days):
    history = with_bond(start, days * 60)
    elect(history, TUESDAY, "put", BOND, 10_000)
    assert closes(history)[TUESDAY].lines == {"bank": 10 * MILLION}


def test_a_put_at_a_stated_price_that_leaves_out_the_interest_alerts():
    history = with_bond(dt.date(2022, 5, 31), 600)
    elect(history, TUESDAY, "put", BOND, 10_000, "60")
    days = closes(history)
    assert (gains(days), said(days[TUESDAY])) == ([0, -600], ["alert put-interest"])


def test_a_conversion_is_of_the_face_that_is_left():
    history = with_bond(dt.date(2022, 5, 31), 600, "convertible", underlying=STOCK)
    history.add(MONDAY, Security(security=STOCK, name="合成", type="stock"))
    quote(history, STOCK, TUESDAY, close="7")
    elect(history, TUESDAY, "convert", BOND, 10_000, "7")
    close = closes(history)[TUESDAY]
    assert (close.positions[0].quantity, close.net_assets) == (600_000 // 7, 10 * MILLION - 600)


def with_dividend(units, pay_date=THURSDAY):
    """50,000 is receivable from Tuesday, and is reinvested on Wednesday at 1.2000."""
    history = holding(FUND, MILLION, 1_250_000, "fund", last=THURSDAY, fund_type="bond", listing="otc")
    quote(history, FUND, MONDAY, nav="1.25")
    history.add(MONDAY, CorporateAction(security=FUND, ex_date=TUESDAY, pay_date=pay_date, cash_per_share=D("0.05")))
    elect(history, WEDNESDAY, "reinvest", FUND, units, "1.2")
    return history


@pytest.mark.parametrize(
    ("units", "cash", "gain"), [("41666.66", 0, "-0.01"), ("41666.68", 0, "0.02"), ("10000", 38_000, "0")]
)
def test_reinvested_units_replace_the_dividend(units, cash, gain):
    days = closes(with_dividend(units))
    assert (days[WEDNESDAY].lines.get("dividends", 0), days[THURSDAY].bank) == (cash, 8_750_000 + cash)
    assert (days[THURSDAY].positions[0].quantity, gains(days)[-1]) == (MILLION + D(units), D(gain))


@pytest.mark.parametrize(("units", "pay_date"), [("41666.70", THURSDAY), ("41666.66", None)])
def test_a_reinvestment_of_more_than_is_receivable_holds(units, pay_date):
    assert held(with_dividend(units, pay_date)) == "election.no-dividend"


def with_line(price, end=dt.date(2025, 12, 9), **share):
    history = holding(LINE, 100_000, 100_000 * D(price), underlying=STOCK, lockup_end=end)
    history.add(MONDAY, Security(security=STOCK, name="合成", type="stock", **share))
    return history


@pytest.mark.parametrize(("first", "next_under"), [(LINE, LINE), (LINE, STOCK), (STOCK, LINE)])
def test_a_discount_stands_until_the_next_under_either_code(first, next_under):
    history = with_line("8.8")
    for date, code, discount in ((MONDAY, first, "0.12"), (TUESDAY, None, ""), (WEDNESDAY, next_under, "0.10")):
        quote(history, STOCK, date, close="10", **({"discount": discount} if code == STOCK else {}))
        if code == LINE:
            quote(history, LINE, date, discount=discount)
    days = closes(history)
    assert gains(days) == [0, 0, 20_000]
    assert [said(close) for close in days.values()] == [[], ["warning stale-discount"], []]


def test_a_discount_under_the_listed_code_of_two_lines_holds():
    history = with_line("8.8")
    other = {"underlying": STOCK, "lockup_end": dt.date(2026, 6, 9)}
    history.add(MONDAY, Security(security="600000L2.SH", name="合成", type="stock", **other))
    quote(history, STOCK, MONDAY, close="10", discount="0.12")
    assert held(history) == "lock-up.which-line"


def test_a_locked_up_line_stands_at_cost_until_its_share_lists():
    days = closes(with_line("8.8", list_date=FRIDAY))
    assert (gains(days), days[WEDNESDAY].positions[0].method) == ([0, 0, 0], "cost")


@pytest.mark.parametrize("index_returns", [25, 19])
def test_the_returns_that_a_new_share_lacks_are_its_indexs(index_returns):
    returns = [math.log(1.1) * (-1) ** day for day in range(4)] + [math.log(1.01) * (-1) ** day for day in range(16)]
    x = variance(returns) * 250 * 14 / 365
    w = math.sqrt(x + math.log(2 * (math.exp(x) - x - 1)) - 2 * math.log(math.exp(x) - 1))
    price = round(11 * (1 - round(D(NormalDist().cdf(w / 2) - NormalDist().cdf(-w / 2)), 6)), 4)
    history = with_line(price, MONDAY + 14 * DAY, index=INDEX)
    history.last = MONDAY
    for back in range(index_returns + 1):
        date = CALENDAR.add_trading(MONDAY, -back) if back else MONDAY
        quote(history, INDEX, date, close="4000" if back % 2 else "4040")
        if back < 5:
            quote(history, STOCK, date, close="10" if back % 2 else "11")
    if index_returns < 20:
        assert held(history) == "lock-up.few-returns"
    else:
        assert closes(history)[MONDAY].positions[0].price == price


@pytest.mark.parametrize(("level", "alerts"), [("3840", ["alert suspended-stock"]), ("3920", [])])
@pytest.mark.parametrize("code", [STOCK, LINE])
def test_a_suspended_stock_with_no_index_is_tested_against_the_benchmarks(code, level, alerts):
    """A tenth of the fund: a fall of 4% is 0.4% of net assets, and one of 2% is 0.2%."""
    history = with_line("10", MONDAY) if code == LINE else holding(STOCK, 100_000, MILLION)
    quote(history, STOCK, MONDAY, close="10")
    quote(history, INDEX, MONDAY, close="4000")
    quote(history, INDEX, TUESDAY, close=level)
    assert said(closes(history)[TUESDAY]) == alerts
