"""A report's content without its format. `html` writes it as a page, and `xlsx` as sheets.

All text is plain text. Nothing in it is ever read as markup or as a formula.
"""

import datetime as dt
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from msgspec import Struct


class Percent(NamedTuple):
    """A fraction that is shown as a percentage."""

    fraction: Decimal
    places: int = 2

    @property
    def points(self) -> Decimal:
        return (self.fraction * 100).quantize(Decimal(1).scaleb(-self.places), ROUND_HALF_UP) + 0  # never -0


# A decimal is shown with the places that it has, and None as a dash.
Cell = str | Decimal | int | Percent | dt.date | None


class Heading(Struct):
    """Starts a section of the page, and a sheet of the workbook."""

    text: str


class Facts(Struct):
    """Labels, each with its value."""

    pairs: Sequence[tuple[str, Cell]]


class Table(Struct):
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    note: str = ""
    bold: Sequence[int] = ()  # the rows that are totals or matter most; -1 is the last
    empty: str = "无。"  # said instead of a table without rows

    @property
    def bold_rows(self) -> set[int]:
        return {number if number >= 0 else number + len(self.rows) for number in self.bold}


class Narrative(Struct):
    """A marked place for text that a person must write."""

    subject: str
    author: str = "基金管理人"

    @property
    def marker(self) -> str:
        return f"【待{self.author}撰写】{self.subject}"


Block = str | Heading | Facts | Table | Narrative  # a str is a paragraph


class Content(Struct):
    """A whole document."""

    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    addressee: str = ""  # of a letter
    signed: Sequence[str] = ()  # the lines at the foot, on the right
    stamp: str = ""  # says that it is a draft, e.g. 草稿
    landscape: bool = False


def share(part: Decimal, whole: Decimal, places: int = 2) -> Percent | None:
    """`part` as a percentage of `whole`; None if that is zero."""
    return Percent(part / whole, places) if whole else None


def chinese_date(day: dt.date) -> str:
    return f"{day.year}年{day.month}月{day.day}日"


def shown(cell: Cell) -> str:
    """A cell as text for a reader."""
    if isinstance(cell, str):
        return cell
    if cell is None:
        return "—"
    if isinstance(cell, Percent):
        return f"{cell.points:,f}%"
    if isinstance(cell, Decimal):
        return f"{cell or abs(cell):,f}"
    return f"{cell:,}" if isinstance(cell, int) else cell.isoformat()
