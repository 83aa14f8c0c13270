"""A periodic report's figures for each class: financial indicators, returns and share movements."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from fundops.books.dealing import CAPITAL
from fundops.documents.content import Block, Cell, Percent, Table, share
from fundops.model.close import ClassNav, Close
from fundops.nav.distributions import distributable
from fundops.reports.daily.navs import class_name
from fundops.reports.periodic import performance
from fundops.reports.periodic.period import ZERO, PeriodBooks
from fundops.terms.dated import in_force
from fundops.valuation.numbers import rounded


def indicators(books: PeriodBooks) -> Table:
    """The main financial indicators (主要财务指标), by class."""
    note = "本期利润为本期已实现收益加本期公允价值变动收益。各项指标不含持有人认购或交易基金的费用。"
    return _by_class(books, [_indicators(books, nav) for nav in books.closing.classes], note)


def returns(books: PeriodBooks) -> Iterator[Block]:
    """Each class's returns against the benchmark's (基金净值表现)."""
    terms, end = books.terms, books.period.end
    dates = sorted({date for navs in books.navs.values() for date in navs})
    benchmark = performance.benchmark_returns(terms, books.calendar, dates, books.levels)
    for letter, navs in books.navs.items():
        yield performance.table(class_name(terms, letter), navs, benchmark, end, books.calendar, money=books.money)
    if (stated := in_force(terms.reports.benchmark, end)) is None:
        books.gaps.append("the terms give no `reports.benchmark`")
        yield "条款文件未载明业绩比较基准，基准各栏留空。"
        return
    assumed = "（条款文件中的假定值）" * stated.assumed
    yield f"业绩比较基准：{stated.name}{assumed}，按日再平衡。只列示账簿完整覆盖的阶段。"
    if unknown := [date for date, move in benchmark.items() if move is None]:
        indices = "、".join(part.index for part in stated.parts if part.index)
        books.gaps.append(f"the benchmark's return is unknown on {len(unknown)} days from {unknown[0]}")
        yield f"自{unknown[0]}起有{len(unknown)}日缺少基准数据{indices}，涉及的阶段留空。"


def share_movements(books: PeriodBooks) -> Table:
    """The changes in each class's shares (基金份额变动)."""

    def movements(nav: ClassNav) -> dict[str, Cell]:
        letter = nav.share_class
        issued, redeemed, carried = (
            books.moved(cause, share_class=letter, account=CAPITAL) for cause in ("subscribed", "redeemed", "carried")
        )
        lines: dict[str, Cell] = {
            "报告期期初基金份额总额": _figures(books.opening, letter).shares,
            "报告期期间基金总申购份额": issued,
            "减：报告期期间基金总赎回份额": -redeemed,
        }
        if books.money:
            lines["收益结转份额"] = carried
        return lines | {"报告期期末基金份额总额": nav.shares}

    note = "单位：份。申购含转换转入、类别转入和红利再投资，赎回含转换转出、类别转出和清算时注销的份额。"
    return _by_class(books, [movements(nav) for nav in books.closing.classes], note, bold=[-1])


def _by_class(books: PeriodBooks, figures: Sequence[dict[str, Cell]], note: str, bold: Sequence[int] = ()) -> Table:
    names = [class_name(books.terms, nav.share_class) for nav in books.closing.classes]
    rows: list[list[Cell]] = [[label, *(of_class[label] for of_class in figures)] for label in figures[0]]
    return Table(["项目", *names], rows, note=note, bold=bold)


def _indicators(books: PeriodBooks, end: ClassNav) -> dict[str, Cell]:
    letter = end.share_class
    start = _figures(books.opening, letter)
    result = end.net_assets - start.net_assets - books.moved(share_class=letter)
    revalued = _unrealised(end) - _unrealised(start) - books.moved(share_class=letter, account=".unrealised")
    # An emptied class passes its unrealised balance to the others, so its own split is lost.
    realised = result - revalued if end.shares or not result else None
    lines: dict[str, Cell] = {"本期已实现收益（元）": realised, "本期利润（元）": result}
    # Weighted by trading days: a day counts with the shares and net assets that it began with.
    days = pairwise(books.closes)
    begun = [_figures(before, letter) for before, close in days if books.calendar.is_trading(close.date)]
    shares, net_assets = (sum(getattr(nav, name) for nav in begun) for name in ("shares", "net_assets"))
    if not books.money:
        lines["加权平均基金份额本期利润（元）"] = rounded(result * len(begun) / shares, 4) if shares else None
    if books.whole_books:
        daily = performance.daily_returns(books.navs[letter], money=books.money)
        growth = performance.over(daily, [date for date in daily if date > books.opening.date])
        label, places = ("本期净值收益率", 4) if books.money else ("本期基金份额净值增长率", 2)
        lines[label] = Percent(growth.growth, places) if growth else None
    if books.whole_books and not books.money:
        lines["本期加权平均净值利润率"] = share(result * len(begun), Decimal(net_assets))
        lines["期末可供分配利润（元）"] = distributable(end)
        lines["期末可供分配基金份额利润（元）"] = rounded(distributable(end) / end.shares, 4) if end.shares else None
    lines |= {"期末基金资产净值（元）": end.net_assets, "期末基金份额净值（元）": end.nav}
    return lines if books.money else lines | {"期末基金份额累计净值（元）": end.cumulative_nav}


def _figures(close: Close, letter: str) -> ClassNav:
    """The class's figures at that close; zeros if it was launched later."""
    return next((nav for nav in close.classes if nav.share_class == letter), ClassNav(letter, ZERO, ZERO, ZERO, ZERO))


def _unrealised(nav: ClassNav) -> Decimal:
    return (nav.undistributed or ZERO) - (nav.realised or ZERO)
