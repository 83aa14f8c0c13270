"""What a fund of funds reports: the funds that it holds, and what they cost it."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from fundops.books.trades import COSTS
from fundops.calendar import days_after
from fundops.documents import words
from fundops.documents.content import Cell, Table, share
from fundops.reports.periodic.period import ZERO, PeriodBooks
from fundops.reports.periodic.portfolio import OF_NAV, quantity, ranking
from fundops.valuation.numbers import days_in_year, fen

_RATES = {"management_rate": "管理费", "custody_rate": "托管费", "sales_service_rate": "销售服务费"}

Costs = dict[str, dict[str, Decimal | None]]  # by label and fund; None where the rate is not known


def tables(books: PeriodBooks) -> Iterator[Table]:
    """The tables of funds held and their costs. There are none if no fund was held in the period."""
    held = {position.security for close in books.closes for position in close.positions}
    if any(_is_fund(books, code) for code in held):
        yield _targets(books)
        yield _fees(books)


def _is_fund(books: PeriodBooks, code: str) -> bool:
    return code in books.securities and books.securities[code].type == "fund"


def _is_own(books: PeriodBooks, code: str) -> bool:
    return books.securities[code].manager == books.terms.manager


def _targets(books: PeriodBooks) -> Table:
    count = None if books.whole_books else 10
    rows: list[list[Cell]] = [
        [
            rank,
            fund.security,
            fund.name,
            words.LISTINGS[fund.listing or "otc"].removesuffix("基金"),
            quantity(position),
            position.market_value,
            share(position.market_value, books.closing.net_assets),
            "是" if _is_own(books, fund.security) else "否" if fund.manager else None,
        ]
        for rank, (fund, position) in enumerate(books.held("fund")[:count], 1)
    ]
    columns = ["序号", "代码", "名称", "运作方式", "持有份额（份）", "公允价值（元）", OF_NAV, "本管理人\n管理"]
    return Table(columns, rows, f"{ranking(count)}基金投资明细")


def _fees(books: PeriodBooks) -> Table:
    rows: list[list[Cell]] = []
    costs = _dealing(books) | _holding(books)
    for label, by_fund in costs.items():
        of_manager = [amount for code, amount in by_fund.items() if _is_own(books, code)]
        totals = (
            None if None in amounts else sum(filter(None, amounts), ZERO)
            for amounts in (list(by_fund.values()), of_manager)
        )
        rows.append([label, *totals])
    if unknown := {code for by_fund in costs.values() for code, amount in by_fund.items() if amount is None}:
        books.gaps.append(f"{len(unknown)} of its funds lack `management_rate` or `custody_rate` in securities.csv")
    note = (
        "持有基金的费用已含在其净值中，按前一估值日的市值和其费率逐日估算；缺少费率的留空。"
        "其中一栏只含本管理人管理的基金，关联方管理的基金须另行补入。"
    )
    return Table(
        ["项目", "本期费用（元）", "其中：本管理人\n管理的基金（元）"], rows, "当期交易及持有基金产生的费用", note
    )


def _dealing(books: PeriodBooks) -> Costs:
    bought: dict[str, Decimal | None] = {}
    sold: dict[str, Decimal | None] = {}
    for entry, posting in books.postings():
        if posting.account == COSTS and _is_fund(books, posting.subject):
            side = bought if any(line.account == "1105.cost" and line.amount > 0 for line in entry.postings) else sold
            side[posting.subject] = (side.get(posting.subject) or ZERO) + posting.amount
    return {"申购或买入基金产生的费用": bought, "赎回或卖出基金产生的费用": sold}


def _holding(books: PeriodBooks) -> Costs:
    years: dict[str, Decimal] = defaultdict(Decimal)  # value times the part of a year for which it was held
    for before, close in pairwise(books.closes):
        part = sum(Decimal(1) / days_in_year(day) for day in days_after(before.date, close.date))
        for position in before.positions:
            if _is_fund(books, position.security):
                years[position.security] += position.market_value * part
    costs: Costs = {}
    for field, name in _RATES.items():
        # Most classes have no sales service fee, so a blank there means none.
        blank = ZERO if field == "sales_service_rate" else None
        rates = {code: getattr(books.securities[code], field) for code in years}
        costs[f"持有基金产生的应支付{name}"] = {
            code: blank if rate is None else fen(years[code] * rate) for code, rate in rates.items()
        }
    return costs
