"""Against figures that fund houses, exchanges and vendors published."""

import csv
import datetime as dt
import re
from collections import defaultdict
from itertools import pairwise

import pytest

from fundops.model.decisions.books import Distribute
from fundops.model.market import Market
from fundops.model.rows.fund import CashMovement, Opening
from fundops.model.rows.market import CorporateAction, Price, Schedule, Security
from fundops.nav.money import seven_day_yield
from fundops.nav.returns import growth
from fundops.terms.load import parse_terms
from fundops.valuation.bonds import bond_of
from fundops.valuation.numbers import add_months
from tests.books.fund import D, r
from tests.histories.history import History, Rows, play

TERMS = parse_terms(
    "plain",
    b"""
    name: Plain
    manager: M
    custodian: C
    classes: {A: {code: "990001"}}
    fees: {management: [{rate: 0}], custody: [{rate: 0}]}
    """,
)


def read(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def date(text):
    return dt.date.fromisoformat(text.replace("/", "-"))


def closes(history):
    """By date, with both books agreeing on each."""
    days = list(play(history))
    assert [closed.breaks for closed in days if closed.breaks] == []
    return {closed.close.date: closed.close for closed in days}


def opening(item, id="", quantity=None, amount=None):
    return Opening(fund="plain", item=item, id=id, quantity=quantity, amount=amount)


def test_every_seven_day_yield_of_yu_e_bao(shared):
    rows = read(shared / "real/mmf_yuebao/mfd_day_share_interest.csv")
    incomes = [D(row["mfd_daily_yield"]) for row in rows]
    ours = [seven_day_yield(incomes[last - 6 : last + 1]) for last in range(6, len(rows))]
    assert len(ours) == 421
    assert ours == [D(row["mfd_7daily_yield"]) for row in rows[6:]]


def test_the_accrued_interest_of_every_convertible_in_the_series(shared):
    """The series has no coupon terms. They come from the first row of each coupon year, and must then give the rest."""
    series = defaultdict(list)
    for row in read(shared / "real/convertibles/series_2024.csv"):
        series[row["代码"]].append((date(row["交易日期"]), int(row["已计息天数"]), D(row["应计利息"])))
    wrong, checked = [], 0
    for code, rows in series.items():
        rates = {}
        for day, days, accrued in rows:
            start = day - dt.timedelta(days=days - 1)
            leap_day = start <= dt.date(2024, 2, 29)
            rates.setdefault(start, r(accrued * 365 / (days - leap_day) / 100, 4))
        first = min(rates)
        terms = {"interest_start": add_months(first, -12), "frequency": 1, "maturity": add_months(first, 36)}
        security = Security(security=code, name=code, type="convertible", **terms)
        steps = [Schedule(security=code, date=start, coupon_rate=rate) for start, rate in rates.items()]
        bond = bond_of(Market(rows[-1][0], Rows(steps)), security)
        wrong += [(code, day) for day, _, accrued in rows if bond.accrued(day) != r(accrued, 8)]
        checked += len(rows)
    assert (checked, wrong) == (14_248, [])


def test_the_sse_50_basket_comes_to_its_published_value(shared):
    folder, friday, monday = shared / "real/etf_pcf", dt.date(2019, 7, 5), dt.date(2019, 7, 8)
    text = (folder / "510050_20190708.ETF").read_text(encoding="gbk")
    stated = {name: D(value) for name, value in re.findall(r"^(\w+)=([\d.]+)", text, re.MULTILINE)}
    basket = re.findall(r"^(\d{6})\|[^|]*\| *(\d+)\|", text, re.MULTILINE)
    history = History([TERMS], friday, monday)
    for code, quantity in basket:
        history.add(friday, Security(security=f"{code}.SH", name=code, type="stock"))
        history.add(friday, opening("position", f"{code}.SH", D(quantity), D(0)))
    for row in read(folder / "closes_20190705_a.csv") + read(folder / "closes_20190705_b.csv"):
        history.add(friday, Price(security=f"{row['code']}.SH", date=friday, close=D(row["close"])))
    # The list's cash is stated for Monday, when 中国神华 goes ex: it includes that dividend.
    history.add(friday, CorporateAction(security="601088.SH", ex_date=monday, cash_per_share=D("0.88")))
    history.add(friday, opening("bank", amount=stated["EstimateCashComponent"] - 1600 * D("0.88")))
    history.add(friday, opening("class", "A", stated["CreationRedemptionUnit"], stated["NAVperCU"]))
    close = closes(history)[monday]
    assert (len(close.positions), close.bank) == (50, stated["EstimateCashComponent"])
    assert (close.net_assets, r(close.classes[0].nav, 3)) == (stated["NAVperCU"], stated["NAV"])


def test_the_long_suspensions_of_2016_stand_at_the_exchanges_reference_price(shared):
    by_stock = defaultdict(list)
    for row in read(shared / "real/ashare_2016_sh/prices.csv"):
        by_stock[row["股票代码"].lstrip("'") + ".SH"].append((date(row["日期"]), D(row["收盘价"]), D(row["前收盘"])))
    long = {code: rows for code, rows in by_stock.items() if sum(not close for _, close, _ in rows) >= 20}
    assert len(long) == 5
    first, last = dt.date(2016, 4, 1), dt.date(2016, 8, 31)
    history, worth = History([TERMS], first, last), 0
    for code, rows in long.items():
        history.add(first, Security(security=code, name=code, type="stock"), opening("position", code, D(10_000), D(0)))
        history.add(first, Price(security=code, date=dt.date(2016, 3, 31), close=rows[0][2]))
        history.add(first, *(Price(security=code, date=day, close=close) for day, close, _ in rows))
        worth += 10_000 * (rows[0][1] or rows[0][2])
    history.add(first, opening("class", "A", worth, worth))
    # 楚天高速 paid a dividend in the middle of its suspension.
    history.add(first, CorporateAction(security="600035.SH", ex_date=dt.date(2016, 6, 15), cash_per_share=D("0.09")))
    by_day = closes(history)
    for code, rows in long.items():
        traded = dt.date(2016, 3, 31)
        for day, close, reference in rows:
            traded = day if close else traded
            (position,) = (position for position in by_day[day].positions if position.security == code)
            assert (position.price, position.price_date) == (close or reference, traded)
            assert close or any(
                (finding.rule, finding.subject) == ("stale-price", code) for finding in by_day[day].findings
            )


@pytest.mark.parametrize(("code", "count"), [("110011", 2), ("460300", 9)])
def test_cumulative_nav_and_growth_on_each_ex_date(shared, code, count):
    """A fund in cash earns what the real one did between its ex-dates, and distributes what it did."""
    rows = read(shared / f"real/fund_nav/{code}.csv")[::-1]
    paid = {row["净值日期"]: D(cash[0]) for row in rows if (cash := re.findall(r"派现金([\d.]+)元", row["分红送配"]))}
    assert len(paid) == count
    shares, so_far = D(1_000_000), D(rows[0]["累计净值"]) - D(rows[0]["单位净值"])
    for before, row in pairwise(rows):
        if row["净值日期"] not in paid:
            assert D(row["累计净值"]) == D(row["单位净值"]) + so_far
            continue
        eve, day, per_share = date(before["净值日期"]), date(row["净值日期"]), paid[row["净值日期"]]
        worth = shares * D(before["单位净值"])
        result = shares * (D(row["单位净值"]) + per_share) - worth
        history = History([TERMS], eve, day)
        history.add(eve, opening("bank", amount=worth), opening("class", "A", shares, worth))
        history.add(eve, opening("distributed", "A", amount=so_far))
        kind = "income" if result > 0 else "expense"
        history.add(day, CashMovement(ref="1", fund="plain", date=day, type=kind, amount=abs(result)))
        terms = {"share_class": "A", "per_share": per_share, "base_date": eve, "pay_date": day}
        history.decisions.append(Distribute(fund="plain", date=day, by="", reason="", **terms))
        by_day = closes(history)
        (old,), (new,) = by_day[eve].classes, by_day[day].classes
        assert (new.nav, new.cumulative_nav) == (D(row["单位净值"]), D(row["累计净值"]))
        assert f"{r(growth(old, new) * 100)}%" == row["日增长率"]
        so_far = new.cumulative_nav - new.nav
