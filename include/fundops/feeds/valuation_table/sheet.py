"""Finds a valuation table's parts in a grid: its title and date, the rows of accounts, and the rows below them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal
from itertools import islice

from fundops.feeds import cells
from fundops.feeds.containers.grid import Grid
from fundops.feeds.records import FEN, ZERO
from fundops.feeds.refusal import BadCell, Refused, cut_short
from fundops.feeds.tables.aliases import CURRENCIES
from fundops.feeds.tables.margins import MULTIPLE
from fundops.messages import Message, Text, msg
from fundops.terms.instruments import MARKETS

SUFFIXES = {market: market for market in MARKETS} | {
    "SS": "SH", "HG": "HK", "HS": "HK", "CFX": "CFE", "CY": "IB", "YH": "IB", "OTC": "OF",
}  # fmt: skip

_HEADER_WITHIN = 30  # rows that have anything in them
_HEADINGS = {
    "code": "(会计)?科目(代码|编码|编号|号)",
    "name": "(会计)?科目(名称|名)",
    "currency": "币种|货币",
    "fx": "(估值)?汇率",
    "quantity": "(证券|持仓|持有)?数量",
    "cost": "(证券|持仓|账面|总)?成本(金额)?",
    "price": "市价|市场价格|行情(价格?|收市价)?|估值(价格?|单价)|收盘价|单位市价",
    "value": "(证券|持仓)?市值(金额)?|公允价值",
    "gain": "估值增值",
    "status": "停牌(信息|标志)",
}
_NAMES = {
    "quantity": "数量",
    "cost": "成本",
    "price": "市价",
    "value": "市值",
    "gain": "估值增值",
    "fx": "汇率",
    "name": "科目名称",
}
_NEEDED = {"code": "科目代码", "name": "科目名称", "value": "市值"}
_IN_YUAN = re.compile(r"\(?(本位?币|人民币)(金额)?\)?")
_SUBHEADING = re.compile("[原本]位?币(金额)?")
_ACCOUNT = re.compile(r"[1-6]\d{3}(?![-/年]\d\d?[-/月])[^\u3400-\u9fff:]*|[1-6]\d{3}\.\w\w\..*")
_DATE = r"(\d{4}[-/.年]\d\d?[-/.月]\d\d?|(?<!\d)20\d{6}(?!\d)|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?-[A-Za-z]{3}-\d{2,4})"
_OTHER_DATE = re.compile(rf"(?:打印|制表|导出|生成|成立|复核)(?:日期?|时间)[:|]*(?:{_DATE}|\d{{5}}\b)")
_DATED = (
    rf"(?:(?:估值|净值|业务|数据|基准)日期?|截[止至](?:日期?)?)[:|]*(?:{_DATE}|([3-6]\d{{4}})\b)",
    rf"日期[:|]*(?:{_DATE}|([3-6]\d{{4}})\b)",
    rf"估值表[_(|-]*{_DATE}",
    rf"(?:^|\|){_DATE}",
)


class TableError(Refused):
    """A fault in a valuation table."""

    def __init__(self, message: Message, row: int = 0, field: str = "", remedy: Text = "") -> None:
        super().__init__(message, remedy, row=row, field=field)


@dataclass(frozen=True)
class Line:
    """One account's row. Amounts are in yuan; `price` is in `currency`, or in yuan where the table names none."""

    row: int
    code: str
    name: str
    quantity: Decimal
    cost: Decimal
    value: Decimal
    price: Decimal | None
    gain: Decimal | None
    currency: str
    fx: Decimal | None
    suspended: bool


@dataclass(frozen=True)
class Labelled:
    """A row that has words in place of an account code."""

    row: int
    label: str
    texts: Mapping[str, str]  # by column

    def number(self, *columns: str) -> Decimal | None:
        """The figure in the first of these columns that has one."""
        numbers = (_number(self.texts.get(column, ""), self.row, column) for column in columns)
        return next(filter(None, numbers), None)


@dataclass
class Sheet:
    title: list[str]  # the cells above the header
    date: dt.date
    last_row: int
    nav: Labelled | None  # the NAV printed above the header
    lines: list[Line] = field(default_factory=list)
    footer: list[Labelled] = field(default_factory=list)


def header_at(grid: Grid) -> int | None:
    """The index of the header, if the grid is a valuation table. A trial balance has accounts but no market values."""
    for index, row in islice(((index, row) for index, row in enumerate(grid.rows) if any(row)), _HEADER_WITHIN):
        if any("科" in cell for cell in row):
            columns = _column_positions(grid.rows, index).keys()
            if columns >= _NEEDED.keys() or len(columns & {*_NEEDED, "price", "gain", "status"}) >= 4:
                return index
    return None


def is_forecast(grid: Grid) -> bool:
    """Whether the sheet forecasts a later day (预测表), as a money fund's workbook may."""
    return bool(re.search("预测|预估", " ".join([grid.sheet, *(cell for row in grid.rows[:2] for cell in row[:2])])))


def read_sheet(grid: Grid, at: int) -> Sheet:
    """Reads the table whose header is at row index `at`. Raises `Refused` if it cannot."""
    places = _column_positions(grid.rows, at)
    if missing := [heading for column, heading in _NEEDED.items() if column not in places]:
        raise TableError(
            msg("valuation-table.missing-column", heading=missing[0]), at + 1, remedy=msg("remedy.mend-header")
        )
    title = [cell for row in grid.rows[:at] for cell in row if cell]
    heading = "|".join(map(_without_spaces, title))
    notes = [cell for row in grid.rows[-5:] for cell in row if "单位" in cell]
    if unit := MULTIPLE.search("|".join([heading, grid.sheet, *map(_without_spaces, (*grid.rows[at], *notes))])):
        raise TableError(msg("valuation-table.other-unit", unit=unit[0]), at + 1)
    body = [(number, row) for number, row in enumerate(grid.rows[at + 1 :], at + 2) if any(row)]
    if grid.unfinished and body and len(body[-1][1]) < min(len(row) for row in grid.rows[at:-1] if any(row)):
        raise cut_short(msg("cause.no-line-end"), body[-1][0])
    nav = re.search(r"(?:^|[|\d])(?:基金|今日)?(?:单位|份额)净值[:|]+(\d+\.?\d*)", heading)
    sheet = Sheet(title, _date(heading, at), len(grid.rows), nav and Labelled(at, "单位净值", {"name": nav[1]}))
    for number, row in body:
        texts = {column: row[place] for column, place in places.items() if place < len(row)}
        code = texts.get("code", "")
        if re.fullmatch(r"\d(\.\d+)?[eE]\+\d+", code):
            raise TableError(msg("valuation-table.rounded-code", code=code), number, "科目代码")
        if _ACCOUNT.fullmatch(code):
            sheet.lines.append(_line(number, texts))
        else:
            sheet.footer.append(_labelled(number, row, texts, places))
    _join_whole_prices(sheet)
    return sheet


def _join_whole_prices(sheet: Sheet) -> None:
    """Some tables give a bond as a row with no code (总价), above its face and its premium. They become one row."""
    wholes = {row.row: row for row in sheet.footer if row.label.endswith("(总价)")}
    faces = {line.row: wholes[line.row - 1] for line in sheet.lines if line.row - 1 in wholes}
    lines, code = [], ""
    for line in sheet.lines:
        if whole := faces.get(line.row):
            name, code = whole.label.removesuffix("(总价)"), line.code[8:]
            lines.append(_line(whole.row, {**whole.texts, "code": line.code, "name": name}))
        elif not (code and line.code[8:] == code and re.search("溢|折价|利息调整", line.name)):
            lines.append(line)
    sheet.lines = lines


def _unit_cost(line: Line) -> Decimal | None:
    """In the unit of the printed price."""
    return round(line.price * line.cost / line.value, 4) if line.price and line.value else line.price


def at_amortised_cost(sheet: Sheet) -> Sheet:
    """A money fund's table with its amortised cost (成本) in place of the shadow price (市值)."""
    lines = [replace(line, value=line.cost, gain=None, price=_unit_cost(line)) for line in sheet.lines]
    footer = [
        replace(row, texts={**row.texts, "value": row.texts["cost"]}) if row.texts.get("cost") else row
        for row in sheet.footer
    ]
    return replace(sheet, lines=lines, footer=footer)


def _without_spaces(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split())


def _column_positions(rows: Sequence[Sequence[str]], at: int) -> dict[str, int]:
    """Where an amount comes in the original currency (原币) and in yuan (本币), the column in yuan."""
    header = [cells.label(cell) for cell in rows[at]]
    following = ([cells.label(cell) for cell in row] for row in rows[at + 1 : at + 4])
    below = next((row for row in following if any(map(_SUBHEADING.fullmatch, row))), [])
    header += [""] * (len(below) - len(header))
    places: dict[str, int] = {}
    for place, label in enumerate(header):
        under = below[place] if place < len(below) else ""
        if not label and place and _IN_YUAN.fullmatch(under):  # the second half of a merged cell
            label = header[place - 1]
        bare = re.sub(r"\(.*\)$", "", _IN_YUAN.sub("", label))
        column = next((column for column, pattern in _HEADINGS.items() if re.fullmatch(pattern, bare)), None)
        if column and "%" not in label and (column == "price" or "原币" not in label + under):
            places.setdefault(column, place)
    return places


def _date(heading: str, at: int) -> dt.date:
    heading = _OTHER_DATE.sub("", heading)
    for pattern in _DATED:
        if match := re.search(pattern, heading):
            try:
                return cells.date(next(filter(None, match.groups())))
            except BadCell as fault:
                raise TableError(msg("valuation-table.bad-cell", fault=fault.message), at, "估值日期") from None
    raise TableError(msg("valuation-table.no-date"), at + 1)


def _number(text: str, row: int, column: str) -> Decimal | None:
    try:
        return None if cells.is_blank(text) else cells.number(text)
    except BadCell as fault:
        raise TableError(msg("valuation-table.bad-cell", fault=fault.message), row, _NAMES[column]) from None


def _code(text: str) -> str:
    """The code in one form: levels separated by dots or by nothing, and a security's market after a space."""
    # Read as a number, 1002 becomes 1002.0, and 1031.30 becomes 1031.3.
    code = re.sub(r"^(\d+)\.0$", r"\1", " ".join(text.upper().split()))
    code = re.sub(r"^(\d{4}\.\d)$", r"\g<1>0", code)
    if code[4:5] in ("_", "-"):
        code = code.replace(code[4], ".", 3)
    code = re.sub(r"(?<=.{8})(SH|SZ|BJ)(\d{6})$", r"\2 \1", code)
    return re.sub(rf"(?<=.{{8}}\w{{3}}\d)[._]?({'|'.join(SUFFIXES)})$", r" \1", code)


def _line(row: int, texts: Mapping[str, str]) -> Line:
    def number(column: str) -> Decimal | None:
        return None if texts.get(column) == "***" else _number(texts.get(column, ""), row, column)

    def amount(column: str) -> Decimal:
        return (number(column) or ZERO).quantize(FEN, ROUND_HALF_UP)

    status = texts.get("status", "")
    return Line(
        row,
        _code(texts["code"]),
        texts.get("name", ""),
        number("quantity") or ZERO,
        amount("cost"),
        amount("value"),
        number("price") or None,
        number("gain"),
        CURRENCIES.get(currency := texts.get("currency", ""), currency),
        number("fx") or None,
        "停牌" in status and not re.search("[未非不]停牌", status),
    )


def _labelled(number: int, row: Sequence[str], texts: dict[str, str], places: Mapping[str, int]) -> Labelled:
    """A figure with no column of its own stands beside its label, or in the same cell: it is given as `name`."""
    order = (places["code"], places["name"], *range(places["code"], len(row)), *range(len(row)))
    first = next(place for place in order if place < len(row) and row[place])
    if row[first].isdigit() and re.search("[\u3400-\u9fff]", texts.get("name", "")):  # some systems number these rows
        first = places["name"]
    label = _without_spaces(row[first])
    if joined := re.fullmatch(r"(.*):(-?[\d,]+\.\d+)", label):
        label, texts["name"] = joined[1], joined[2]
    elif first == places["name"] or not texts.get("name"):
        beside = row[first + 1] if first + 1 < len(row) else ""
        texts["name"] = beside if first == places["name"] else ""
    return Labelled(number, label, texts)
