"""What stands around a table: a stated multiple such as 万元, rows of data outside it, and its totals."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product

from fundops.feeds import cells
from fundops.feeds.records import ZERO
from fundops.feeds.refusal import Refused
from fundops.feeds.tables.table import Table, is_total, looks_like_data, split_again
from fundops.messages import msg

# Not 12.5万元, which is a figure, and not 每万份收益 or 申万股票.
MULTIPLE = re.compile(
    r"(?<![\d.每一二两三四五六七八九十百千万])(?<!\d )(?:[十百千]?万|千|亿)\s*"
    r"(?:人民币|[港美]?元|股(?![票份指权东])|份(?!\w{0,3}收益)|张|手)"
    r"|单位\s*[:：为]?\s*(?:人民币)?\s*(?:[十百千]?万|千|亿|手)(?![\u3400-\u9fff])|[(（]\s*(?:[十百千]?万|千|亿)\s*[)）]"
    r"|\bin[ _](?:\w+ )?(?:thousands|millions)|(?:RMB|CNY)\s*(?:['’]000|thousands?|millions?)",
    re.I,
)
_ADDS_UP = re.compile(
    "数量|金额|份额|费|税|佣金|本金|利息|发生额|手数|quantity|qty|amount|shares|fee|principal|interest|commission"
)
_COUNT = re.compile(r"(\d+)\s*(?:条|笔|行|rows?|records?)|(?:记录[条总]?数|[笔条]数)\s*[:：]?\s*(\d+)", re.I)
_IN_LABEL = re.compile(r"[:：]\s*([-¥￥\d,.]+)\s*元?$")
_SECOND_TABLE = 3  # columns
_COMPARED = 50  # rows
_MOST_KINDS = 6  # of rows whose signs a net total may mix


def check_multiples(names: list[str], body: Table) -> None:
    """Refuses a table whose name, title or notes state a multiple, unless that is of a column that is not read."""
    labels = [cells.label(heading) for heading in body.header]
    read = {labels[place] for place in body.used - body.scaled if labels[place]}
    others = sorted({label for label in labels if len(label) > 1} - read, key=len, reverse=True)
    alone = [cell for place, cell in enumerate(body.header) if not any(row[place] for row in body.rows)]
    notes = [(0, names), (body.header_row, alone), *body.aside]
    for number, row in notes:
        for clause in re.split("[，,;；。]", "，".join(_joined(row))):
            if not (unit := MULTIPLE.search(clause)):
                continue
            rest = text = cells.label(clause)
            for label in others:
                rest = rest.replace(label.partition("(")[0] if "单位" not in label else "\0", "")
            if any(label in rest for label in read) or (rest == text and not body.scaled):
                raise Refused(msg("other-unit", unit=repr(unit[0])), row=number)


def _joined(row: Sequence[str]) -> Iterator[str]:
    """The row's cells, with a label that ends in 单位 joined to the cell beside it."""
    filled = [cell for cell in row if cell]
    for before, cell in zip(["", *filled], filled, strict=False):
        yield f"{before}{cell}" if before.rstrip(":：").endswith("单位") else cell


def stray_rows(body: Table) -> Iterator[tuple[int, list[str]]]:
    """The rows outside the table that look like its data, or like that of a second table above it."""
    width, above = sum(map(bool, body.header)), 0  # `above`: the width of a header just above
    headings = {cells.label(cell) for cell in body.header}
    for number, row in body.aside:
        filled = split_again(row)
        is_title = is_total(row) or any(cells.label(cell) in headings for cell in filled[::2])  # 日期 | 2025-06-10
        if not is_title and (
            is_row_of(body, row) or any(looks_like_data(filled, size) for size in {width, above} if size)
        ):
            yield number, filled
        elif sum(map(bool, row)) >= _SECOND_TABLE and not any(re.search(r"\d\d|[:：]", cell) for cell in filled):
            above = len(filled) if number < body.header_row else 0


def is_row_of(body: Table, row: list[str]) -> bool:
    """Whether the row has the form of one of the table's: the same cells are words, codes or figures."""
    form = _form(split_again(row))
    return len(form) > 1 and any(form == _form(split_again(data)) for data in body.rows[:_COMPARED] if any(data))


def _form(row: list[str]) -> list[str]:
    return [
        "9" if cells.figure(cell) is not None else re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell)) for cell in row
    ]


def check_totals(body: Table) -> None:
    """Refuses a table that does not agree with its own total or count. A subtotal covers the rows since the last."""
    start = 0
    for number, row in body.aside:
        if number < body.header_row or not is_total(row):
            continue
        above = [(n, cells_of_row) for n, cells_of_row in zip(body.numbers, body.rows, strict=True) if n < number]
        spans = [[data for n, data in above if n > start], [data for _, data in above], body.rows]
        start = number
        if (count := _COUNT.search(" ".join(row))) and (stated := int(count[1] or count[2])) not in map(len, spans):
            raise Refused(msg("wrong-total.count", stated=stated, rows=len(spans[1])), row=number)
        for places, text in _totals_in(body, row):
            total = cells.figure(text)
            if total is not None and not any(_adds_up(rows, place, total) for rows in spans for place in places):
                found = sum((cells.figure(data[places[0]]) or 0 for data in spans[1]), ZERO)
                heading = body.header[places[0]]
                raise Refused(msg("wrong-total", stated=text, heading=heading, found=found), row=number, field=heading)


def _totals_in(body: Table, row: list[str]) -> Iterator[tuple[list[int], str]]:
    """Each figure of a total row, with the columns that it may add up."""
    adding = [place for place, heading in enumerate(body.header) if _ADDS_UP.search(cells.label(heading))]
    read = [place for place in adding if place in body.used and "率" not in body.header[place]]
    if len(row) > max(adding, default=0):
        yield from (([place], row[place]) for place in read)
    filled = [cell for cell in row if cell]
    if read and len(filled) == 1 and (stated := _IN_LABEL.search(filled[0])) and not _COUNT.search(filled[0]):
        yield adding, stated[1]
    elif read and len(row) == 2 <= max(adding) and "." in row[1]:
        yield adding, row[1]


def _adds_up(rows: Sequence[list[str]], place: int, total: Decimal) -> bool:
    """Whether the column comes to the total: as it is, without signs, or net of one kind of row such as sales."""
    figures = [cells.figure(row[place]) or ZERO for row in rows]
    slack = Decimal("0.005") * sum(figure != round(figure, 2) for figure in figures)
    if (
        min(abs(abs(total) - abs(sum(figures, ZERO))), abs(abs(total) - sum((abs(figure) for figure in figures), ZERO)))
        <= slack
    ):
        return True
    for other in range(len(rows[0]) if rows else 0):
        sums: defaultdict[str, Decimal] = defaultdict(Decimal)
        for row, figure in zip(rows, figures, strict=True):
            sums[row[other] if other < len(row) else ""] += figure
        if len(sums) <= _MOST_KINDS and not any(re.search(r"\d", kind) for kind in sums):
            for signs in product((1, -1), repeat=len(sums)):
                if abs(total - sum(sign * part for sign, part in zip(signs, sums.values(), strict=True))) <= slack:
                    return True
    return False
