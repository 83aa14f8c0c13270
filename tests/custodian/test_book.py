"""The second book by itself. tests/histories holds it against the manager's."""

import csv
import datetime as dt
from dataclasses import replace
from decimal import Decimal as D

import pytest
from msgspec import structs

from fundops.custodian.book import calculate_closes
from fundops.custodian.classes import annualised
from fundops.custodian.units import column, nearest, nearest_each
from fundops.model.rows.fund import Confirmation, Trade
from fundops.model.rows.market import CorporateAction, Price
from tests.histories.history import CALENDAR
from tests.histories.small import FREE, MONDAY, STOCK, TERMS, TUESDAY, WEDNESDAY, open_with_stock, with_stock


def run(history, change=lambda day: day):
    """By date, the one fund's close in the second book."""
    last, custodian_closes = {}, {}
    for date in filter(CALENDAR.is_valuation, history.dates()):
        days = history.on(date, {fund: closed.date for fund, closed in last.items()})
        last, held = calculate_closes([change(day) for day in days], last, {})
        assert not held
        (custodian_closes[date],) = last.values()
    return custodian_closes


def trade(fund, side, quantity, security=STOCK, **more):
    return Trade(
        trade_id=side, fund=fund, date=TUESDAY, security=security, side=side, quantity=D(quantity), price=D(10), **more
    )


@pytest.mark.parametrize(("numerator", "rounded"), [(14, 1), (15, 2), (25, 3), (-14, -1), (-15, -2), (-25, -3), (0, 0)])
def test_halves_round_away_from_zero(numerator, rounded):
    assert nearest(numerator, 10) == nearest_each(column([numerator]), column([10]))[0] == rounded


def test_a_holding_beyond_int64_and_a_floats_digits_is_exact():
    history = with_stock(987_654_321_987, D("1234.57"), bank=0, shares=10**15)
    history.add(TUESDAY, Price(security=STOCK, date=TUESDAY, close=D("1234.567891")))
    exact = D(987_654_321_987 * 1_234_567_891).scaleb(-6)
    assert run(history)[TUESDAY].holdings[0].market_value == exact.quantize(D("0.01"), "ROUND_HALF_UP")


def test_the_flows_explain_the_change_in_net_assets():
    history = with_stock(10**6, D(10), bank=26_500_000, shares=36_500_000, terms=TERMS)
    dealt = {"share_class": "A", "trade_date": MONDAY, "confirm_date": TUESDAY, "shares": D(5000), "amount": D(5000)}
    history.add(TUESDAY, Price(security=STOCK, date=TUESDAY, close=D("10.10")))
    history.add(TUESDAY, Confirmation(serial="1", fund=TERMS.id, type="subscribe", **dealt))
    day = run(history)[TUESDAY]
    # 36,500,000 x 1.2% / 365 and x 0.2% / 365
    assert day.flows == {"gross_income": 100_000, "management_fee": -1200, "custody_fee": -200, "subscriptions": 5000}
    assert day.classes[0].net_assets == 36_500_000 + 100_000 - 1400 + 5000


def test_fees_accrue_on_the_net_assets_that_were_published():
    history = with_stock(10**6, D(10), bank=26_500_000, shares=36_500_000, terms=TERMS)
    monday = run(history)[MONDAY]
    published = [structs.replace(monday.classes[0], net_assets=D(73_000_000))]
    custodian_closes, _ = calculate_closes(
        history.on(TUESDAY, {TERMS.id: MONDAY}), {TERMS.id: monday}, {TERMS.id: published}
    )
    assert custodian_closes[TERMS.id].lines["management_fee"] == -2400
    assert custodian_closes[TERMS.id].classes[0].net_assets == 36_500_000 - 2400 - 400


def test_a_fee_already_paid_stands_and_the_difference_goes_with_the_next_payment():
    first, july, august = dt.date(2025, 6, 27), dt.date(2025, 7, 3), dt.date(2025, 8, 5)
    history = with_stock(10**6, D(10), bank=26_500_000, shares=36_500_000, terms=TERMS, first=first, last=august)
    paid = {("management", ""): D(3000), ("custody", ""): D(600)}  # June's three days came to 3 x 1200 and 3 x 200
    clean, corrected = run(history), run(history, lambda day: replace(day, fees_paid=paid) if day.date == july else day)
    assert (clean[july].lines["bank"], corrected[july].lines["bank"]) == (26_500_000 - 4200, 26_500_000 - 3600)
    assert corrected[july].classes == clean[july].classes
    assert corrected[august].lines == clean[august].lines


def test_a_long_suspension_is_searched_once():
    last = dt.date(2025, 9, 30)
    history = with_stock(1000, D("10.00"), bank=0, shares=10_000, last=last)
    history.add(MONDAY, CorporateAction(security=STOCK, ex_date=WEDNESDAY, cash_per_share=D("0.25")))
    for date in history.dates()[1:]:
        history.add(date, Price(security=STOCK, date=date, close=D(0)))
    markets = []
    custodian_closes = run(history, lambda day: markets.append(day.market) or day)
    assert custodian_closes[last].holdings[0].price == D("9.75")
    assert min(markets[-1]._prices) > last - dt.timedelta(days=32)


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (
            trade("troubled", "sell", 1001, file="2025-06-10/trades.csv", row=7),
            "trades.csv, row 7: .* 1001 of 600000.SH",
        ),
        (trade("troubled", "buy", 1, "600999.SH"), "600999.SH is in no securities file"),
        (trade("troubled", "open_long", 1), "cannot be traded as open_long"),
        (trade("troubled", "buy", "1e-13"), "more than 12 decimals"),
    ],
)
def test_one_funds_trouble_holds_it_alone(row, says):
    history = with_stock(1000, D(10), bank=0, shares=10_000)
    history.funds.insert(0, structs.replace(FREE, id="troubled"))
    open_with_stock(history, history.funds[0], 1000, D(10), bank=0, shares=10_000)
    history.add(TUESDAY, row, Price(security=STOCK, date=TUESDAY, close=D(11)))
    monday, _ = calculate_closes(history.on(MONDAY, {}), {}, {})
    custodian_closes, held = calculate_closes(history.on(TUESDAY, dict.fromkeys(monday, MONDAY)), monday, {})
    assert {fund: close.classes[0].nav for fund, close in custodian_closes.items()} == {FREE.id: D("1.1")}
    with pytest.raises(type(held["troubled"]), match=says):
        raise held["troubled"]


def test_it_never_builds_on_a_day_other_than_the_previous_one():
    history = with_stock(1000, D(10), bank=0, shares=10_000)
    custodian_closes, held = calculate_closes(
        history.on(WEDNESDAY, {FREE.id: TUESDAY}), {FREE.id: run(history)[MONDAY]}, {}
    )
    assert not custodian_closes
    assert "fundops run 2025-06-10" in str(held[FREE.id])


def test_the_published_seven_day_yields_of_a_real_money_fund(shared):
    with (shared / "real/mmf_yuebao/mfd_day_share_interest.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    incomes = [D(row["mfd_daily_yield"]) for row in rows]
    yields = [annualised(incomes[start : start + 7]) for start in range(len(rows) - 6)]
    assert len(yields) == 421
    assert yields == [D(row["mfd_7daily_yield"]) for row in rows[6:]]
