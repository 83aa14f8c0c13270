"""No ordinary day of real prices is held, and real corporate actions are caught when they are left out."""

import csv
import datetime as dt
from collections import Counter, defaultdict
from decimal import Decimal

from fundops.model.close import Position
from fundops.model.rows.market import Price
from tests.quality.scene import ZERO, Scene


def read(shared, name):
    with (shared / "real" / name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def date(text):
    return dt.date.fromisoformat(text.replace("/", "-"))


def holds(prices, events=(), field="close", **security):
    """Holds everything through all the days. `prices` are (security, date, price, pre_close)."""
    scene, days = Scene(), defaultdict(list)
    for code, day, price, before in prices:
        figures = {field: Decimal(price or 0), "pre_close": Decimal(before) if before else None}
        days[date(day)].append(Price(security=code, date=date(day), **figures))
        if code not in scene.master:
            scene.know(code, **security)
    scene.market_rows["prices"] = days
    for event in events:
        figures = {name: event[name] or None for name in ("cash_per_share", "bonus_per_share")}
        scene.action(event["code"], date(event["ex_date"]), **figures)
    held = []
    for day in sorted(days):
        held += [(finding.subject, day, finding.rule) for finding in scene.findings(day) if finding.severity == "hold"]
        for row in (row for row in days[day] if getattr(row, field)):
            scene.held[row.security] = Position(row.security, ZERO, ZERO, getattr(row, field), day, ZERO, ZERO, "close")
    return held


def shenzhen(shared):
    rows = read(shared, "ashare_2024_sz/prices.csv")
    prices = [(row["股票代码"], row["交易日期"], row["收盘价"], row["昨收价"]) for row in rows]
    return prices, read(shared, "ashare_2024_sz/events_DERIVED.csv")


def hiding_a_bonus(events):
    """Ex-dates whose reference price is over 4% from what their stated figures give."""

    def expected(event):
        cash, bonus = Decimal(event["cash_per_share"] or 0), Decimal(event["bonus_per_share"] or 0)
        return (Decimal(event["prev_close"]) - cash) / (1 + bonus)

    far = (event for event in events if abs(expected(event) / Decimal(event["reference_price"]) - 1) > Decimal("0.04"))
    return {(event["code"], date(event["ex_date"])) for event in far}


def test_shenzhen_2024_holds_only_where_the_events_are_incomplete(shared):
    prices, events = shenzhen(shared)
    assert {hold[:2] for hold in holds(prices, events)} == hiding_a_bonus(events)


def test_shenzhen_2024_without_its_events_holds_every_ex_date_that_moves_more_than_a_fen(shared):
    prices, events = shenzhen(shared)
    moved = (
        event for event in events if Decimal(event["prev_close"]) - Decimal(event["reference_price"]) > Decimal("0.01")
    )
    assert {hold[:2] for hold in holds(prices)} == {(event["code"], date(event["ex_date"])) for event in moved}


def test_2025_holds_only_where_the_events_are_incomplete(shared):
    prices = [(r["ts_code"], r["trade_date"], r["close"], "") for r in read(shared, "ashare_2025_shsz/prices.csv")]
    events = read(shared, "ashare_2025_shsz/events_DERIVED.csv")
    assert {hold[:2] for hold in holds(prices, events)} <= hiding_a_bonus(events)


def test_shanghai_2016_holds_on_ex_dates_alone(shared):
    rows = read(shared, "ashare_2016_sh/prices.csv")
    prices = [(row["股票代码"][1:] + ".SH", row["日期"], row["收盘价"], row["前收盘"]) for row in rows]
    assert set(Counter(rule for *_, rule in holds(prices))) == {"pre-close"}


def test_convertibles_and_futures_of_2024_are_never_held(shared):
    bonds = [(r["代码"], r["交易日期"], r["收盘价"], "") for r in read(shared, "convertibles/series_2024.csv")]
    assert holds(bonds, type="convertible") == []
    futures = [(r["uni_id"] + ".CFE", r["date"], r["close_adj"], "") for r in read(shared, "cffex_2024/futures.csv")]
    assert [hold for hold in holds(futures, field="settle", type="index_future") if hold[2] != "quotes-missing"] == []
