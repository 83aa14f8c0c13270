"""Finds a grid's header and data rows, and checks that the rows are complete."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fundops.feeds.cells import clean, figure, label
from fundops.feeds.containers import sizes
from fundops.feeds.containers.grid import Grid
from fundops.feeds.records import Record
from fundops.feeds.refusal import Refused, cut_short
from fundops.messages import msg

_COUNT = r"\d+\s*(条|笔|行|rows?|records?)"
_TOTAL = re.compile(
    rf"((本[页日])?(合\s*计|总\s*计|小\s*计|汇\s*总)|(grand |sub-?)?totals?|sum)\s*([:：(（].*|共?\s*{_COUNT}.*)?"
    rf"|(共计?\s*|\(){_COUNT}.*|(记录[条总]?数|总?[笔条]数)\s*[:：]?\s*\d+.*",
    re.I,
)
_NOTE = re.compile(
    r"#\s|(数据来源|制表|经办|审核|复核|打印|导出|备注|说明|注|source|notes?|generated|exported|printed)[^:：]{0,6}[:：]",
    re.I,
)
_REMARKS = re.compile("备注|摘要|说明|附言|用途|memo|notes?|remarks?|comments?|description|purpose|source|数据来源")
_UNIT = re.compile(r"[(（\[]?(?:[千万亿]|百万)?(%|元|股|份|张|元/股|人民币元?|CNY|RMB|yuan|shares)[)）\]]?", re.I)
_LINE_CHARACTERS = "-=+:"  # what a line under the header is drawn with
_NO_WORD = f"{_LINE_CHARACTERS}0123456789"
_PROSE = re.compile("[ :\u3400-\u9fff]")
_LABEL = re.compile(r"(?<!\d)[:：]")
_RESPLIT = re.compile(r"\s*[,，;；|\t、]\s*")
_DATE = re.compile(r"\d{4}[-/.年]\d\d?[-/.月]\d\d?[日号]?")


class Shape(NamedTuple):
    cells: int
    headings: int


@dataclass
class Table:
    title: str  # all that stands above the header
    header: list[str]
    header_row: int
    numbers: list[int]  # each data row's, as an editor shows it
    rows: list[list[str]]  # none shorter than the header
    misshapen: dict[int, Shape]  # by row number: those whose cells cannot be matched to the header
    # The rest is for `account`, which checks that the reader left out nothing that matters.
    aside: list[tuple[int, list[str]]] = field(default_factory=list)  # the other rows that have anything in them
    left_out: set[int] = field(default_factory=set)  # the numbers of the rows that the reader did not select
    used: set[int] = field(default_factory=set)  # the columns that the reader took
    harmless: set[int] = field(default_factory=set)  # those that it knows, and does not need
    scaled: set[int] = field(default_factory=set)  # those whose multiple its layout declares
    is_plain: bool = False  # no layout describes it, so nobody has said what its other columns are

    def column(self, place: int) -> list[str]:
        self.used.add(place)
        return [row[place] for row in self.rows]

    def peek(self, names: str) -> list[str]:
        """Like `cells`, for a column that only tells something about the others."""
        if (place := self.place(names)) is None:
            return [""] * len(self.rows)
        self.harmless.add(place)
        return [row[place] for row in self.rows]

    def place(self, names: str) -> int | None:
        """The column with the first of these headings, separated by `|`, that the table has."""
        labels = [label(cell) for cell in self.header]
        return next((labels.index(name) for name in map(label, names.split("|")) if name in labels), None)

    def cells(self, names: str) -> list[str]:
        """The column with the first of these headings, or blanks if there is none."""
        place = self.place(names)
        return [""] * len(self.rows) if place is None else self.column(place)

    def where(self, wanted: list[bool]) -> "Table":
        """The table with only the wanted rows. A row with the wrong number of cells is kept, to be reported."""
        kept = [i for i, number in enumerate(self.numbers) if wanted[i] or number in self.misshapen]
        self.left_out.update(set(self.numbers).difference(self.numbers[i] for i in kept))
        return replace(self, numbers=[self.numbers[i] for i in kept], rows=[self.rows[i] for i in kept])

    def records(self, columns: Mapping[str, str] | None = None) -> Iterator[Record]:
        """The rows as records. Fields are named by the header, or by `columns`, which maps names to headings."""
        if self.misshapen:
            row, shape = min(self.misshapen.items())
            raise Refused(msg("unreadable.misshapen", cells=shape.cells, headings=shape.headings), row=row)
        columns = columns or {cell.upper(): cell for cell in self.header if cell}
        places = {name: place for name, names in columns.items() if (place := self.place(names)) is not None}
        self.used.update(places.values())
        for number, cells in zip(self.numbers, self.rows, strict=True):
            yield Record(number, {name: cells[place] for name, place in places.items()})


def find(grid: Grid, *wanted: str) -> Table | None:
    """The table whose header has all these headings. `|` separates other names for one."""
    choices = [set(map(label, names.split("|"))) for names in wanted]
    at = next((at for at, labels in grid.headers if all(not names.isdisjoint(labels) for names in choices)), None)
    return None if at is None else table(grid, at)


def table(grid: Grid, header_at: int) -> Table:
    """The table below this header row, without totals, notes and repeated headers. Raises `Refused`."""
    header = grid.rows[header_at]
    title = " ".join(cell for row in grid.rows[:header_at] for cell in row if cell)
    width = max(place for place, cell in enumerate(header, 1) if cell)
    below = [row if len(row) > 1 and row[1] else _retyped(row, width) for row in grid.rows[header_at + 1 :]]
    # For speed: many rows share a first cell, and it is often enough to show that they are data.
    data_starts = {
        first for first in {row[0] for row in below if row} if _can_start_data_row(first) and first.strip(_NO_WORD)
    }
    data_starts.discard(header[0])
    body = [
        (n, row)
        for n, row in enumerate(below, header_at + 2)
        if (row and row[0] in data_starts) or _is_data(row, header)
    ]
    units = []
    if body and all(_UNIT.fullmatch(cell) for cell in body[0][1] if cell):
        number, row = body.pop(0)
        units = [(number, [f"{heading} {unit}" for heading, unit in zip(header, row, strict=False) if unit])]
    while body and _is_footer(body[-1][1]) and not (grid.unfinished and len(body[-1][1]) > 1):
        body.pop()
    numbers, rows = [n for n, _ in body], [row for _, row in body]
    if grid.unfinished and numbers[-1:] == [len(grid.rows)]:
        _check_last_line(header, rows, numbers[-1])
    misshapen = _misshapen(header, body) if grid.separated else {}
    retyped = ((n, row) for n, row in body if row is not grid.rows[n - 1])
    misshapen |= {n: Shape(len(row), width) for n, row in retyped if len(row) != width}
    width = len(header)
    sizes.check_size(len(rows), len(rows) * width)
    rows = [row if len(row) >= width else row + [""] * (width - len(row)) for row in rows]
    taken = {header_at + 1, *numbers, *(number for number, _ in units)}
    others = [(n, row) for n, row in enumerate(grid.rows, 1) if n not in taken and any(row) and row != header]
    grid.tables.append(Table(title, header, header_at + 1, numbers, rows, misshapen, [*units, *others]))
    return grid.tables[-1]


def is_total(row: list[str]) -> bool:
    """Whether the row gives a total or a count. It may have a running number first."""
    filled = [cell for cell in row if cell]
    return any(_TOTAL.fullmatch(cell) for cell in filled[: 1 + filled[0].isdigit()])


def split_again(row: list[str]) -> list[str]:
    """The row's filled cells. A single one is split by whichever separator gives the most."""
    filled = [cell for cell in row if cell]
    return max(_RESPLIT.split(filled[0]), filled[0].split(), key=len) if len(filled) == 1 else filled


def looks_like_data(cells: list[str], width: int) -> bool:
    """Whether there are about `width` cells, with figures among them, and they are not labels with their values."""
    figures = sum(figure(cell) is not None or bool(_DATE.fullmatch(cell)) for cell in cells)
    is_labelled = any(_LABEL.search(cell) for cell in cells[:2])
    return len(cells) >= max(width - 1 - width // 4, 3) and figures >= min(max(width - 2, 1), 2) and not is_labelled


def _retyped(row: list[str], width: int) -> list[str]:
    """A line that was typed with another separator than the file's, as its cells."""
    if row and row[0] and not any(row[1:]) and not is_total(row) and looks_like_data(cells := split_again(row), width):
        return [clean(cell) for cell in cells]
    return row


def _is_data(row: list[str], header: list[str]) -> bool:
    first = next(filter(None, row), "")
    if row == header or not (first.strip(_LINE_CHARACTERS) or "".join(row).strip(_LINE_CHARACTERS)):
        return False
    if first.isdigit() and len(row) > 1 and _TOTAL.fullmatch(row[1]):  # a total row with a running number
        return False
    if _can_start_data_row(first):
        return True
    # A first column of remarks may say 注: or 汇总 in a real data row.
    whole = sum(map(bool, row)) > max(3, len(header) // 2)
    return whole and first == row[0] and bool(_REMARKS.fullmatch(label(header[0])))


def _can_start_data_row(first: str) -> bool:
    return bool(first) and not _TOTAL.fullmatch(first) and not _NOTE.match(first)


def _is_footer(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    words = len(filled) == 1 and _PROSE.search(filled[0]) and not re.search(r"[,;|\t].*[,;|\t]", filled[0])
    return bool(words) or not "".join(filled).strip("-=_*`")


def _check_last_line(header: list[str], rows: list[list[str]], number: int) -> None:
    """Refuses a last line that looks cut short. A missing line end is not proof, since editors leave it off too."""
    *others, last = rows
    if len(last) < min((len(row) for row in others), default=len(header)):
        raise cut_short(msg("cause.last-line-stops", cells=len(last), headings=len(header)), number)
    above = [row[len(last) - 1] for row in others if len(row) >= len(last)]
    decimals = {len(cell.partition(".")[2]) if re.fullmatch(r"-?[\d,]+\.\d+", cell) else 0 for cell in above}
    shorter = len(above) >= 2 and len(decimals) == 1 and len(last[-1].partition(".")[2]) < decimals.pop()
    if shorter or re.search(r"[0-9]\.$|\ufffd$", last[-1]) or (above and all(above) and not last[-1]):
        raise Refused(msg("cut-short.last-cell"), row=number)


def _misshapen(header: list[str], body: list[tuple[int, list[str]]]) -> dict[int, Shape]:
    """The rows with the wrong number of cells.

    Some programs drop a row's last empty cells and some add one. That is allowed, because they do it to every row.
    """
    named = max(place for place, cell in enumerate(header, 1) if cell)
    lengths = {len(row) for _, row in body}
    if lengths <= {named} or (lengths == {len(header)} and all(row[-1] for _, row in body)):  # or a nameless index
        return {}
    trims = all(row[-1] for _, row in body) and (len(body) == 1 or sum(len(row) < named for _, row in body) > 1)
    return {
        number: Shape(len(row), named)
        for number, row in body
        if (len(row) < named and not trims)
        or (len(row) > named and (any(row[named:]) or (named in lengths and len(header) == named)))
    }
