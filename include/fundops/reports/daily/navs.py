"""The day's NAVs as they go out: the NAV file, the announcement, and a money fund's holiday announcement."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from fundops.documents.content import Block, Cell, Content, Facts, Percent, Table, chinese_date
from fundops.documents.csv import to_csv
from fundops.model.close import ClassNav
from fundops.terms.model import Terms

_FIGURES = ("net_assets", "shares", "nav", "cumulative_nav", "income_per_10k", "yield_7d")
_WARNING = "基金的过往业绩并不预示其未来表现。投资者投资前请阅读基金合同和招募说明书。"


class Quote(NamedTuple):
    """One class's published figures for one day."""

    terms: Terms
    date: dt.date
    version: int
    nav: ClassNav
    income: Decimal | None = None  # a money fund's, for the day

    @property
    def code(self) -> str:
        return class_code(self.terms, self.nav.share_class)

    @property
    def name(self) -> str:
        return class_name(self.terms, self.nav.share_class)


def class_code(terms: Terms, letter: str) -> str:
    """The registrar's code for the class, or "" if the terms do not have it."""
    return terms.classes[letter].code if letter in terms.classes else ""


def class_name(terms: Terms, letter: str) -> str:
    """The class's name in the terms, or else the fund's name with its letter."""
    stated = terms.classes[letter].name if letter in terms.classes else ""
    gap = " " * terms.name[-1:].isascii()  # FOF A, not FOFA
    return stated or (terms.name if list(terms.classes) == [letter] else f"{terms.name}{gap}{letter}")


def nav_file(quotes: Sequence[Quote]) -> bytes:
    """The quotes as CSV."""
    rows = (
        [quote.terms.id, quote.date, quote.nav.share_class, quote.code, quote.name]
        + [getattr(quote.nav, figure) for figure in _FIGURES]
        + [quote.version]
        for quote in quotes
    )
    return to_csv(("fund", "date", "class", "code", "name", *_FIGURES, "version"), rows)


def announcement(manager: str, date: dt.date, quotes: Sequence[Quote]) -> Content:
    """The NAV announcement of one manager's funds. A fund that waits for its prices shows an earlier date."""
    priced: list[list[Cell]] = []
    daily: list[list[Cell]] = []
    for quote in quotes:
        head: list[Cell] = [quote.code, quote.name + "（更正）" * (quote.version > 1), quote.date]
        if quote.terms.valuation.daily_income:
            daily.append([*head, quote.nav.income_per_10k, _yield(quote.nav)])
        else:
            priced.append([*head, quote.nav.nav, quote.nav.cumulative_nav])
    columns = ["基金代码", "基金名称", "净值日期"]
    tables = [
        Table([*columns, "份额净值（元）", "份额累计净值（元）"], priced),
        Table([*columns, "每万份收益（元）", "七日年化收益率"], daily, "货币市场基金"),
    ]
    blocks: list[Block] = [*(table for table in tables if table.rows), _WARNING]
    return Content(f"{manager}旗下基金净值公告", blocks, chinese_date(date), signed=[manager])


def holiday_announcement(quotes: Sequence[Quote]) -> Content:
    """A money fund's announcement. `quotes` cover the holiday, and the first open day after it."""
    terms, dates = quotes[0].terms, sorted({quote.date for quote in quotes})
    first, last, reopened = dates[0], dates[-2], dates[-1]
    rows: list[list[Cell]] = []
    for letter in dict.fromkeys(quote.nav.share_class for quote in quotes):
        navs = {quote.date: quote.nav for quote in quotes if quote.nav.share_class == letter}
        incomes = [nav.income_per_10k for date, nav in navs.items() if date <= last and nav.income_per_10k is not None]
        end, opened = navs.get(last), navs.get(reopened)
        rows.append(
            [
                class_code(terms, letter),
                class_name(terms, letter),
                sum(incomes, Decimal(0)) if incomes else None,
                _yield(end),
                opened.income_per_10k if opened else None,
                _yield(opened),
            ]
        )
    columns = [
        "基金代码", "基金名称", "节假日期间\n每万份收益（元）", "节假日最后一日\n七日年化收益率",
        "节后首个开放日\n每万份收益（元）", "节后首个开放日\n七日年化收益率",
    ]  # fmt: skip
    facts: list[tuple[str, Cell]] = [
        ("节假日期间", f"{chinese_date(first)}至{chinese_date(last)}"),
        ("节后首个开放日", chinese_date(reopened)),
        ("基金托管人", terms.custodian),
    ]
    note = "节假日期间的每万份收益为期间各日每万份收益之和。"
    return Content(
        f"{terms.name}节假日收益公告", [Facts(facts), Table(columns, rows, note=note), _WARNING], signed=[terms.manager]
    )


def _yield(nav: ClassNav | None) -> Percent | None:
    return None if nav is None or nav.yield_7d is None else Percent(nav.yield_7d / 100, 3)
