"""The reports on generated histories, which between them hold every instrument and take every decision."""

import datetime as dt
from collections import defaultdict
from functools import cache

import pytest

from fundops.documents.html import to_html
from fundops.feeds.read import read
from fundops.feeds.reading import Context
from fundops.reports.daily.valuation_table import valuation_table
from fundops.reports.deadlines import Period
from fundops.reports.periodic import assemble, reconciliation, statements
from fundops.reports.periodic.indicators import indicators, share_movements
from fundops.reports.periodic.period import PeriodBooks, income_carried
from fundops.terms.instruments import FUTURES
from tests.histories.generate import generate

SEEDS = range(1, 5)


@cache
def funds_of(seed):
    by_fund = defaultdict(list)
    for closed in generate(seed):
        by_fund[closed.day.fund].append(closed)
    return list(by_fund.values())


def books_of(days):
    first, last = days[0], days[-1].day
    period = Period("annual", dt.date(first.day.date.year, 12, 31), last.terms.reports.annual[0])
    navs = defaultdict(dict)
    for closed in days:
        for nav in closed.close.classes:
            navs[nav.share_class][closed.day.date] = nav
    closes, custodian_closes = [closed.close for closed in days], [closed.custodian_close for closed in days]
    return PeriodBooks(
        last.terms, period, last.calendar, closes, custodian_closes, first.close, last.market.securities, navs
    )


def is_live(closed):
    """The reader wants each NAV above zero."""
    return closed.close.net_assets and all(nav.nav for nav in closed.close.classes)


def by_label(table):
    return {row[0]: row[1:] for row in table.rows}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_valuation_table_reads_back_as_the_same_books(seed):
    for closed in (closed for days in funds_of(seed) for closed in days[::4] if is_live(closed)):
        day, close = closed.day, closed.close
        reading = read("table.xlsx", valuation_table(day, close, None, 1), Context({day.fund: day.terms}))
        assert [finding for finding in reading.findings if finding.severity == "hold"] == []
        classes, lines = (frame.rows for frame in reading.frames)
        assert [(row.fund, row.date, row.share_class, row.net_assets, row.shares, row.nav) for row in classes] == [
            (day.fund, day.date, nav.share_class, nav.net_assets, nav.shares, nav.nav)
            for nav in close.classes
            if nav.shares
        ]
        amounts = {line: amount for line, amount in close.lines.items() if amount}
        quantities = {}
        for position in close.positions:
            if day.market.securities[position.security].type not in FUTURES:  # their generated codes are not real ones
                quantities[position.security] = position.quantity
                amounts |= {
                    position.security: position.market_value,
                    f"{position.security} interest": position.interest,
                }
        assert {row.line: row.amount for row in lines if row.amount} == {k: v for k, v in amounts.items() if v}
        assert {row.line: row.quantity for row in lines if row.quantity is not None} == quantities


@pytest.mark.parametrize("seed", SEEDS)
def test_the_statements_tie_and_agree_with_the_custodian(seed):
    for books in map(books_of, funds_of(seed)):
        assert "资产负债表" in to_html(assemble.report(books)).decode()
        assert [row for table in reconciliation.two_books(books) for row in table.rows if row[3]] == []
        changes = by_label(statements.changes_in_net_assets(books))
        parts = [row for label, row in changes.items() if label.startswith("（")]
        for column in range(3):
            start, end = changes["一、期初净资产"][column], changes["三、期末净资产"][column]
            assert sum(row[column] for row in parts) == changes["二、本期增减变动额"][column] == end - start


@pytest.mark.parametrize("seed", SEEDS)
def test_the_classes_add_up_to_the_fund(seed):
    for books in map(books_of, funds_of(seed)):
        start, issued, redeemed, *carried, end = (row[1:] for row in share_movements(books).rows)
        for column in range(len(end)):
            assert (
                start[column] + issued[column] - redeemed[column] + sum(row[column] for row in carried) == end[column]
            )
        figures, income = by_label(indicators(books)), by_label(statements.income_statement(books))
        (result,), (revalued,) = income["三、利润总额（即净利润、综合收益总额）"], income["3. 公允价值变动损益"]
        assert sum(figures["本期利润（元）"]) == result
        if all(nav.shares for nav in books.closing.classes):
            assert sum(figures["本期已实现收益（元）"]) == result - revalued


def test_a_money_funds_income_gives_its_published_figure():
    (days,) = (days for days in funds_of(1) if days[0].day.fund == "yinhua-money")
    for closed in days[1:5]:
        for nav in (nav for nav in closed.close.classes if nav.shares):
            income = income_carried(closed.close)[nav.share_class]
            assert round(income / (nav.shares - income) * 10000, 4) == nav.income_per_10k
