"""The portfolio report (投资组合报告): asset allocation, industries, the largest holdings and bonds by kind."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from fundops.documents import words
from fundops.documents.content import Cell, Table, share
from fundops.model.close import Position
from fundops.model.rows.market import Security
from fundops.reports.periodic.period import ZERO, PeriodBooks, worth
from fundops.reports.periodic.statements import sides
from fundops.terms.instruments import BONDS, FUTURES, INSTRUMENTS
from fundops.valuation.numbers import fen, rounded

Held = Sequence[tuple[Security, Position]]

# By type: its row among the bonds by kind. The rows are in the order of the valuation table.
_BOND_KINDS = {
    name: instrument.report_group
    for name, instrument in sorted(INSTRUMENTS.items(), key=lambda item: item[1].table_code)
    if instrument.report_group
}
_NONE = "本基金本报告期末未持有。"
OF_NAV = "占基金资产\n净值比例"


def portfolio(books: PeriodBooks) -> Iterator[Table]:
    yield _allocation(books)
    if not books.money:
        yield _industries(books)
        yield largest(books, "股票", books.held("stock"), None if books.whole_books else 10, "股")
    yield _bond_kinds(books)
    yield largest(books, "债券", books.held(*_BOND_KINDS), 10 if books.money else 5, "张")
    yield largest(books, "资产支持证券", books.held("abs"), None if books.whole_books else 10, "份")
    if warrants := books.held("warrant"):
        yield largest(books, "权证", warrants, 5, "份")
    if futures := books.held(*FUTURES):
        yield _futures(futures)
    yield from _restricted(books)
    if books.closing.pockets:
        rows: list[list[Cell]] = [[pocket.opened, pocket.net_assets] for pocket in books.closing.pockets]
        note = "侧袋账户的资产不计入本报告的其他各表，其账面值不代表最终变现价格。"
        yield Table(["启用日", "账面净资产（元）"], rows, "侧袋账户", note)


def largest(books: PeriodBooks, what: str, held: Held, count: int | None, unit: str) -> Table:
    """The table of the `count` largest holdings, or of all if that is None."""
    rows: list[list[Cell]] = [
        [
            rank,
            security.security,
            security.name,
            quantity(position),
            worth(position),
            share(worth(position), books.closing.net_assets),
        ]
        for rank, (security, position) in enumerate(held[:count], 1)
    ]
    columns = ["序号", "代码", "名称", f"数量（{unit}）", _value(books), OF_NAV]
    return Table(columns, rows, f"{ranking(count)}{what}投资明细", empty=_NONE)


def ranking(count: int | None) -> str:
    """The start of such a table's caption."""
    return "期末按占基金资产净值比例排序的" + {None: "所有", 5: "前五名", 10: "前十名"}[count]


def quantity(position: Position) -> Decimal:
    """The quantity as printed: whole, or with two decimals."""
    return rounded(position.quantity, 2 if position.quantity % 1 else 0)


def _value(books: PeriodBooks) -> str:
    return "摊余成本（元）" if books.terms.valuation.method == "amortised_cost" else "公允价值（元）"


def _total(held: Held) -> Decimal:
    return sum((worth(position) for _, position in held), ZERO)


def _allocation(books: PeriodBooks) -> Table:
    assets, total = sides(books.closing)[0], books.closing.total_assets
    stocks, bonds, funds = (_total(books.held(*types)) for types in (["stock"], BONDS, ["fund"]))
    backed, warrants, cash = _total(books.held("abs")), _total(books.held("warrant")), assets["1002"] + assets["1021"]
    lines = {
        "权益投资（股票）": stocks,
        "基金投资": funds,
        "固定收益投资": bonds,
        "　　其中：债券": bonds - backed,
        "　　其中：资产支持证券": backed,
        "金融衍生品投资": warrants,
        "买入返售金融资产": assets["1202"],
        "银行存款和结算备付金合计": cash,
        "其他资产": total - stocks - funds - bonds - warrants - assets["1202"] - cash,
        "合计": total,
    }
    rows: list[list[Cell]] = [[label, amount, share(amount, total)] for label, amount in lines.items()]
    return Table(["项目", "金额（元）", "占基金总资产的比例"], rows, "期末基金资产组合情况", bold=[-1])


def _industries(books: PeriodBooks) -> Table:
    letters = {name: letter for letter, name in words.INDUSTRIES.items()}
    groups: dict[tuple[int, str], Decimal] = defaultdict(lambda: ZERO)
    unknown = 0
    for security, position in books.held("stock"):
        stated = security.industry or ""
        letter = letters.get(stated) or (stated[:1].upper() if not stated[1:].strip("0123456789") else "")
        if security.security.endswith(".HK"):
            group = 2, f"港股通：{words.INDUSTRIES.get(letter, stated) or '未分类'}"
        elif letter in words.INDUSTRIES:
            group = 0, f"{letter}　{words.INDUSTRIES[letter]}"
        else:
            group = 1, stated or "未分类"
        unknown += not stated
        groups[group] += worth(position)
    if unknown:
        books.gaps.append(f"{unknown} stock{'s have' if unknown > 1 else ' has'} no `industry` in securities.csv")
    return _grouped(books, "期末按行业分类的股票投资组合", "行业类别", {key[1]: groups[key] for key in sorted(groups)})


def _bond_kinds(books: PeriodBooks) -> Table:
    groups = dict.fromkeys(_BOND_KINDS.values(), ZERO)
    for security, position in books.held(*_BOND_KINDS):
        groups[_BOND_KINDS[security.type]] += worth(position)
    return _grouped(books, "期末按债券品种分类的债券投资组合", "债券品种", groups)


def _grouped(books: PeriodBooks, caption: str, by: str, groups: Mapping[str, Decimal]) -> Table:
    lines = [*groups.items(), ("合计", sum(groups.values(), ZERO))] if any(groups.values()) else []
    rows: list[list[Cell]] = [[label, amount, share(amount, books.closing.net_assets)] for label, amount in lines]
    return Table([by, _value(books), OF_NAV], rows, caption, bold=[-1], empty=_NONE)


def _futures(held: Held) -> Table:
    rows: list[list[Cell]] = []
    for security, position in held:
        value = fen(position.quantity * position.price * (security.multiplier or 0))
        rows.append(
            [
                security.security,
                security.name,
                quantity(position),
                value,
                value - position.cost.copy_sign(position.quantity),
            ]
        )
    columns = ["代码", "名称", "持仓量（手）", "合约市值（元）", "公允价值变动（元）"]
    return Table(columns, rows, "期末期货持仓和损益明细", "买入持仓为正，卖出持仓为负。期货每日结算，不计入基金资产。")


def _restricted(books: PeriodBooks) -> Iterator[Table]:
    close = books.closing
    rows: list[list[Cell]] = [
        [security.security, security.name, worth(position), share(worth(position), close.net_assets), why]
        for security, position in books.held("stock")[: None if books.whole_books else 10]
        if (why := words.pricing(position, close.date)) and position.method != "carried"
    ]
    if rows:
        yield Table(
            ["代码", "名称", "公允价值（元）", OF_NAV, "情况说明"], rows, "上列股票中流通受限或未按当日市价估值的情况"
        )
