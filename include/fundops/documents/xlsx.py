"""Writes a document as a workbook, one sheet for each heading. Figures are numbers, and text is never a formula."""

import datetime as dt
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import xlsxwriter

from fundops.documents.content import Block, Cell, Content, Facts, Heading, Narrative, Percent, Table, shown

FONT = {"font_name": "宋体", "font_size": 10, "valign": "vcenter"}
GRID = {"border": 1, "border_color": "#999999"}
HEADER = GRID | {"bold": True, "align": "center", "bg_color": "#E7E6E6", "text_wrap": True}
TEXT = {"num_format": "@", "quote_prefix": True}  # still text after someone edits the cell
A4 = 9

_NARROWEST, _WIDEST, _SHEET = 8, 44, 84  # in characters
_LINE = 14  # points


@contextmanager
def new_workbook(target: io.BytesIO) -> Iterator[Any]:
    """A workbook with a fixed creation date, so that the same content gives the same bytes."""
    with xlsxwriter.Workbook(target, {"in_memory": True}) as book:
        book.set_properties({"author": "fundops", "created": dt.datetime(2000, 1, 1)})
        yield book


def set_page(sheet: Any, *, landscape: bool) -> None:
    """Sets the sheet to print on A4, one page wide."""
    sheet.set_paper(A4)
    if landscape:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.center_horizontally()
    sheet.set_footer("&C&P / &N")
    sheet.hide_gridlines(2)


def to_xlsx(content: Content) -> bytes:
    sections: list[tuple[str, list[Block]]] = [("", [])]
    for block in content.blocks:
        if isinstance(block, Heading):
            sections.append((block.text, []))
        else:
            sections[-1][1].append(block)
    # Sections that have no figures share the last sheet.
    unwritten = [section for section in sections if all(isinstance(block, Narrative) for block in section[1])]
    sections = [section for section in sections if section not in unwritten]
    sections.append(("待撰写", [block for heading, blocks in unwritten if blocks for block in (heading, *blocks)]))
    target = io.BytesIO()
    with new_workbook(target) as book:
        for heading, blocks in sections:
            if blocks:
                _Sheet(book, heading, blocks).write(content)
    return target.getvalue()


class _Sheet:
    def __init__(self, book: Any, heading: str, blocks: Sequence[Block]) -> None:
        self.book, self.heading, self.blocks = book, heading, blocks
        self.sheet = book.add_worksheet(re.sub(r"^§?[\d.]+\s*|[\[\]:*?/\\']", "", heading)[:31] or "概况")
        self.formats: dict[object, Any] = {}
        self.widths = _widths(blocks)
        self.row = 0

    def write(self, content: Content) -> None:
        set_page(self.sheet, landscape=sum(self.widths) > 130)
        for column, width in enumerate(self.widths):
            self.sheet.set_column(column, column, width)
        self._full_width_line(content.title, bold=True, font_size=14, align="center")
        self._full_width_line("　".join(filter(None, [self.heading, content.subtitle, content.stamp])), align="center")
        for block in self.blocks:
            self.row += 1
            if isinstance(block, Table):
                self._table(block)
            elif isinstance(block, Facts):
                for label, cell in block.pairs:
                    self._cells([label, cell], GRID | {"align": "left"})
            elif isinstance(block, Narrative):
                self._full_width_line(block.marker, bg_color="#FFF2CC")
            elif isinstance(block, str):
                self._full_width_line(block)

    def _table(self, table: Table) -> None:
        self._full_width_line(table.caption, bold=True)
        if not table.rows:
            self._full_width_line(table.empty)
        else:
            self._cells(table.columns, HEADER)
            bold = table.bold_rows
            for number, row in enumerate(table.rows):
                self._cells(row, GRID | {"bold": number in bold})
        self._full_width_line(table.note, font_size=9)

    def _cells(self, cells: Sequence[Cell], look: dict[str, Any]) -> None:
        lines = 1
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                text = {"indent": int(column > 0 and "align" not in look), "text_wrap": True} | look | TEXT
                lines = max(lines, _lines(cell, self.widths[column]))
                self.sheet.write_string(self.row, column, cell, self._format(text))
            elif cell is None:
                self.sheet.write_blank(self.row, column, None, self._format(look))
            elif isinstance(cell, dt.date):
                self.sheet.write_datetime(self.row, column, cell, self._format(look | {"num_format": "yyyy-mm-dd"}))
            else:
                number, pattern = _number(cell)
                self.sheet.write_number(self.row, column, number, self._format(look | {"num_format": pattern}))
        self._end_row(lines)

    def _full_width_line(self, text: str, **look: Any) -> None:
        if text:
            style = self._format(look | {"text_wrap": True})
            self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", style)
            self.sheet.write_string(self.row, 0, text, style)
            scale = look.get("font_size", 10) / 10
            self._end_row(_lines(text, int(sum(self.widths) / scale)) * scale)

    def _end_row(self, lines: float) -> None:
        self.sheet.set_row(self.row, lines * _LINE + 4)  # merged cells do not grow by themselves
        self.row += 1

    def _format(self, look: dict[str, Any]) -> Any:
        key = tuple(sorted(look.items()))
        if key not in self.formats:
            self.formats[key] = self.book.add_format(FONT | look)
        return self.formats[key]


def _number(cell: Decimal | int | Percent) -> tuple[Decimal, str]:
    number = cell.points if isinstance(cell, Percent) else Decimal(cell)
    places = max(0, -int(number.as_tuple().exponent))
    pattern = "#,##0" + f".{'0' * places}" * bool(places)
    return (number / 100, f"{pattern}%") if isinstance(cell, Percent) else (number, pattern)


def _widths(blocks: Sequence[Block]) -> list[int]:
    """Wide enough for every figure, since one that does not fit shows as ####."""
    widths = [_NARROWEST, _NARROWEST]
    for block in blocks:
        rows: Sequence[Sequence[Cell]] = ()
        if isinstance(block, Facts):
            rows = block.pairs
        elif isinstance(block, Table) and block.rows:
            rows = [block.columns, *block.rows]
        for row in rows:
            widths += [_NARROWEST] * (len(row) - len(widths))
            for column, cell in enumerate(row):
                widest = max(map(_width, shown(cell).split("\n")))
                widths[column] = max(widths[column], min(widest + 3, _WIDEST))
    spare = max(0, _SHEET - sum(widths)) // len(widths)
    return [width + spare for width in widths]


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WFA" else 1 for char in text)


def _lines(text: str, width: int) -> int:
    return sum(max(1, -(-_width(line) // (width - 2))) for line in text.split("\n"))
