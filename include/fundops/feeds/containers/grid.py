"""Any table, however it was saved, as rows of cleaned text."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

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

    @cached_property
    def headers(self) -> list[tuple[int, list[str]]]:
        """The rows that may be the header, as their index and their cells' labels."""
        filled = ((index, row) for index, row in enumerate(self.rows) if any(row))
        return [(index, [label(cell) for cell in row[:_WIDEST]]) for index, row in islice(filled, _HEADER_WITHIN)]


def grids(data: bytes) -> list[Grid]:
    """One grid for each sheet that has anything in it. Raises `Refused` if the file is damaged or too large."""
    from fundops.feeds.containers import markup, workbook

    if data.startswith(OLE):
        sheets = [Grid(rows, sheet) for sheet, rows in workbook.xls(data)]
    elif data.startswith(ZIP + b"\x03\x04"):
        sheets = [Grid(rows, sheet) for sheet, rows in workbook.xlsx(data)]
    else:
        content = text.decode(data)
        if content.lstrip().startswith("<") and re.search(r"<(\w+:)?table\b", content, re.I):
            sheets = [Grid(rows, sheet) for sheet, rows in markup.tables(content)]
        else:
            unfinished = not content.rstrip(" \t").endswith(("\n", "\r"))
            sheets = [Grid(text.split(content), separated=True, unfinished=unfinished)]
    return [grid for grid in sheets if any(map(any, grid.rows))]
