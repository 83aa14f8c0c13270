"""Any table, however it was saved, as rows of cleaned text."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, starmap
from typing import Any

from fundops.feeds.cells import label
from fundops.feeds.containers import text

OLE = b"\xd0\xcf\x11\xe0"
ZIP = b"PK"
_HEADER_WITHIN = 30  # rows that have anything in them
_WIDEST = 1000


@dataclass
class Grid:
    rows: list[list[str]]  # rows[0] is the editor's row 1; rows differ in length, and may be empty
    sheet: str = ""
    separated: bool = False  # text, in which a lost or extra separator shifts the cells
    unfinished: bool = False  # text whose last line has no line end
    hidden: bool = False
    tables: list[Any] = field(default_factory=list)  # each `Table` that a reader has made of it

    @cached_property
    def headers(self) -> list[tuple[int, list[str]]]:
        """The rows that may be the header, as their index and their cells' labels."""
        filled = ((index, row) for index, row in enumerate(self.rows) if any(row))
        return [(index, [label(cell) for cell in row[:_WIDEST]]) for index, row in islice(filled, _HEADER_WITHIN)]


def grids(data: bytes) -> list[Grid]:
    """One grid for each visible sheet that has anything in it. Raises `Refused` if the file is damaged or too large."""
    return [grid for grid in all_grids(data) if not grid.hidden]


def all_grids(data: bytes) -> list[Grid]:
    """Like `grids`, with the hidden sheets too."""
    from fundops.feeds.containers import markup, workbook

    if data.startswith(OLE):
        sheets = list(starmap(_sheet, workbook.xls_sheets(data)))
    elif data.startswith(ZIP + b"\x03\x04"):
        sheets = list(starmap(_sheet, workbook.xlsx_sheets(data)))
    else:
        content = text.decode(data)
        if content.lstrip().startswith("<") and re.search(r"<(\w+:)?table\b", content, re.I):
            sheets = list(starmap(_sheet, markup.sheets(content)))
        else:
            unfinished = not content.rstrip(" \t").endswith(("\n", "\r"))
            sheets = [Grid(text.split(content), separated=True, unfinished=unfinished)]
    return [grid for grid in sheets if any(map(any, grid.rows))]


def _sheet(name: str, rows: list[list[str]], hidden: bool) -> Grid:
    return Grid(rows, name, hidden=hidden)
