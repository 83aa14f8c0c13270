"""What only a money fund reports: its borrowing, its remaining terms and its deviation (偏离度)."""

from collections.abc import Iterator
from decimal import Decimal

from fundops.documents.content import Cell, Percent, Table, share
from fundops.reports.periodic.period import ZERO, Maturity, PeriodBooks, balance
from fundops.valuation.numbers import rounded

_BUCKETS = {
    30: "30天以内", 60: "30天（含）—60天", 90: "60天（含）—90天",
    120: "90天（含）—120天", 398: "120天（含）—397天（含）",
}  # fmt: skip
_LONGER, _UNKNOWN = "397天以上", "期限不明"
_WATCH, _ACT = Decimal("0.0025"), Decimal("0.005")


def tables(books: PeriodBooks, maturity: Maturity) -> Iterator[Table]:
    yield _borrowing(books)
    yield _average_maturity(books, maturity)
    yield _by_maturity(books, maturity)
    yield _deviation(books)


def _borrowing(books: PeriodBooks) -> Table:
    ratios = [-balance(close, "2202") / close.net_assets for close in books.trading_closes if close.net_assets]
    owed = -balance(books.closing, "2202")
    rows: list[list[Cell]] = [
        ["报告期内债券回购融资余额（各交易日平均）", None, share(sum(ratios, ZERO), Decimal(len(ratios)))],
        ["报告期末债券回购融资余额", owed, share(owed, books.closing.net_assets)],
    ]
    return Table(["项目", "金额（元）", "占基金资产净值比例"], rows, "债券回购融资情况")


def _average_maturity(books: PeriodBooks, maturity: Maturity) -> Table:
    known = [days for days in maturity.daily if days is not None]
    if len(known) < len(maturity.daily):
        books.gaps.append("on some days a holding has no `maturity` in securities.csv")
        known = []
    lines = {
        "报告期末投资组合平均剩余期限": maturity.average,
        "报告期内投资组合平均剩余期限最高值": max(known, default=None),
        "报告期内投资组合平均剩余期限最低值": min(known, default=None),
        "报告期末投资组合平均剩余存续期": maturity.life,
    }
    rows: list[list[Cell]] = [[label, None if days is None else rounded(days, 0)] for label, days in lines.items()]
    return Table(["项目", "天数"], rows, "投资组合平均剩余期限")


def _by_maturity(books: PeriodBooks, maturity: Maturity) -> Table:
    close = books.closing
    borrowed = [
        (-deal.principal, max(0, (deal.maturity - close.date).days)) for deal in close.deals if deal.type == "repo"
    ]
    amounts = {label: [ZERO, ZERO] for label in _BUCKETS.values()}
    for value, days in [*maturity.lines, *borrowed]:
        label = _UNKNOWN if days is None else next((name for top, name in _BUCKETS.items() if days < top), _LONGER)
        amounts.setdefault(label, [ZERO, ZERO])[value < 0] += abs(value)
    amounts["合计"] = [sum((pair[side] for pair in amounts.values()), ZERO) for side in (0, 1)]
    rows: list[list[Cell]] = [
        [label, *(share(amount, close.net_assets) for amount in pair)] for label, pair in amounts.items()
    ]
    columns = ["剩余期限", "各期限资产占\n基金资产净值的比例", "各期限负债占\n基金资产净值的比例"]
    return Table(columns, rows, "期末投资组合剩余期限分布", "存款和回购按本金计。", bold=[-1])


def _deviation(books: PeriodBooks) -> Table:
    daily = [deviation for close in books.trading_closes if (deviation := close.classes[0].deviation) is not None]
    rows: list[list[Cell]] = [
        ["偏离度的绝对值在0.25%（含）—0.5%间的次数", sum(_WATCH <= abs(deviation) < _ACT for deviation in daily)],
        ["偏离度的绝对值达到0.5%的次数", sum(abs(deviation) >= _ACT for deviation in daily)],
        ["偏离度的最高值", Percent(max(daily), 4) if daily else None],
        ["偏离度的最低值", Percent(min(daily), 4) if daily else None],
        ["每个交易日偏离度的绝对值的简单平均值", share(sum(map(abs, daily), ZERO), Decimal(len(daily)), 4)],
    ]
    return Table(["项目", "报告期内"], rows, "影子定价与摊余成本法确定的基金资产净值的偏离")
