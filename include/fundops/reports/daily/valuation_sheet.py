"""The valuation table's rows as a workbook.

XlsxWriter makes the frame once: styles, columns and page. The rows are then written as XML, because there is a table
for every fund every evening. A table of 300 positions takes 4.6 ms this way, and 52 ms with every cell written through
XlsxWriter (`python -m benchmarks.valuation_table`). For 500 funds that would add 24 s of processor time to a close
that takes 13 s on two cores.
"""

import io
import re
import zipfile
from collections.abc import Sequence
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple
from xml.sax.saxutils import escape

from fundops.documents.xlsx import FONT, GRID, HEADER, TEXT, new_workbook, set_page

Look = Literal["title", "subtitle", "meta", "header", "account", "group", "leaf", "nav", "yield", "amount"]
Row = tuple[Look, Sequence[str | Decimal | None]]

_YUAN, _FINE = "#,##0.00", "#,##0.0000"
_COLUMNS = {
    "科目代码": (26, "@"), "科目名称": (28, "@"), "币种": (5, "@"), "汇率": (9, "0.00000"), "数量": (17, _YUAN),
    "单位成本": (10, _FINE), "成本": (18, _YUAN), "成本占净值%": (12, _FINE), "市价": (11, "#,##0.00######"),
    "市值": (18, _YUAN), "市值占净值%": (12, _FINE), "估值增值": (16, _YUAN), "停牌信息": (20, "@"),
}  # fmt: skip
COLUMNS = tuple(_COLUMNS)
_LETTERS = "ABCDEFGHIJKLM"
_LOOKS: dict[Look, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "align": "center"},
    "subtitle": {"font_size": 11, "align": "center"},
    "meta": {},
    "header": HEADER,
    "account": GRID | {"bold": True, "bg_color": "#F5F5F5"},
    "group": GRID | {"bold": True},
    "leaf": GRID,
    "nav": GRID,
    "yield": GRID,
    "amount": GRID,
}
_FIGURE_IN_NAME = {"nav": "0.0000####", "yield": "0.000", "amount": _YUAN}  # a NAV is printed in the column of names
_SHEET = "xl/worksheets/sheet1.xml"
_UNWRITABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST = 32_767  # characters in a cell


class _Frame(NamedTuple):
    package: bytes  # every part but the sheet
    before: str
    after: str
    rows: dict[
        Look, tuple[str, list[tuple[str, str]]]
    ]  # a row's attributes, and what surrounds its number in each cell


def to_xlsx(rows: Sequence[Row]) -> bytes:
    """The rows as an XLSX file. They start with a title, a subtitle, a line of facts and the header."""
    frame = _frame()
    parts = [frame.before.replace("{last}", str(len(rows)))]
    for count, (look, cells) in enumerate(rows, 1):
        number = str(count)
        attributes, styles = frame.rows[look]
        parts.append(f'<row r="{number}"{attributes}>')
        parts += [
            f"{start}{number}{style}/>"
            if cell is None
            else f"{start}{number}{style}{_text(cell)}"
            if isinstance(cell, str)
            else f"{start}{number}{style}><v>{cell!s}</v></c>"
            for (start, style), cell in zip(styles, cells, strict=False)
        ]
        parts.append("</row>")
    parts.append(frame.after)
    target = io.BytesIO(frame.package)
    with zipfile.ZipFile(target, "a") as package:
        package.writestr(_entry(_SHEET), "".join(parts), zipfile.ZIP_DEFLATED, compresslevel=1)
    return target.getvalue()


def new_sheet(book: Any) -> Any:
    """Adds an empty sheet, with its columns and page set up, to an XlsxWriter workbook."""
    sheet = book.add_worksheet("估值表")
    set_page(sheet, landscape=True)
    sheet.freeze_panes(4, 2)
    sheet.repeat_rows(0, 3)
    sheet.ignore_errors({"number_stored_as_text": "A1:B1048576"})
    sheet.set_row(0, 28)
    for column, (width, _) in enumerate(_COLUMNS.values()):
        sheet.set_column(column, column, width)
    for row in (0, 1):
        sheet.merge_range(row, 0, row, len(COLUMNS) - 1, "")
    return sheet


def cell_format(look: Look, column: int) -> dict[str, Any]:
    """XlsxWriter's format properties for a cell."""
    pattern = _COLUMNS[COLUMNS[column]][1]
    pattern = _FIGURE_IN_NAME.get(look, pattern) if column == 1 else pattern
    kind = TEXT if pattern == "@" else {"num_format": pattern}
    fit = {} if look in ("title", "subtitle", "meta", "header") else {"shrink": True}
    return FONT | _LOOKS[look] | kind | fit


@lru_cache(maxsize=50_000)
def _text(text: str) -> str:
    safe = _UNWRITABLE.sub(lambda match: "_x005F_" if match[0] == "_" else " ", escape(text[:_LONGEST]))
    return f' t="inlineStr"><is><t xml:space="preserve">{safe}</t></is></c>'


def _entry(name: str) -> zipfile.ZipInfo:
    """A zip entry dated 1980, which is the same on every system."""
    entry = zipfile.ZipInfo(name)
    entry.create_system = 0
    return entry


@cache
def _frame() -> _Frame:
    """The parts of the workbook around the rows, cut from a workbook with one blank row of each look."""
    workbook, rest = io.BytesIO(), io.BytesIO()
    with new_workbook(workbook) as book:
        sheet = new_sheet(book)
        for row, look in enumerate(_LOOKS):
            for column in range(len(COLUMNS)):
                sheet.write_blank(row, column, None, book.add_format(cell_format(look, column)))
    with zipfile.ZipFile(workbook) as whole, zipfile.ZipFile(rest, "w") as package:
        for name in whole.namelist():
            if name != _SHEET:
                package.writestr(_entry(name), whole.read(name), zipfile.ZIP_DEFLATED)
        before, body, after = re.split(r"(?<=<sheetData>)|(?=</sheetData>)", whole.read(_SHEET).decode())
    rows = {}
    for look, (attributes, cells) in zip(_LOOKS, re.findall(r'<row r="\d+"(.*?)>(.*?)</row>', body), strict=True):
        styles = zip(_LETTERS, re.findall(r' s="\d+"', cells), strict=True)
        rows[look] = attributes, [(f'<c r="{letter}', f'"{style}') for letter, style in styles]
    return _Frame(rest.getvalue(), re.sub(r'(<dimension ref="A1:M)\d+', r"\1{last}", before), after, rows)
