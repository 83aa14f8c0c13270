"""Workbooks as text: a number as the spreadsheet would show it in full, a date as YYYY-MM-DD."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal

from fundops.feeds.cells import clean
from fundops.feeds.containers import archive, sizes
from fundops.feeds.refusal import Refused
from fundops.messages import msg

Sheet = tuple[str, list[list[str]]]
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)([0-9]+)["'][^>]*(?<!/)>""")
# An error, or a formula that was never calculated: the parser would give either as an empty cell.
_NO_VALUE = re.compile(
    rb"""(<c\s[^>]*\bt="e"[^>]*(?<!/)>)|(<c\s(?![^>]*\bt="str")[^>]*>)<f\b[^<]*(?:</f>)?(?:<v\s*/>|<v></v>)?</c>"""
)
_NO_VALUE_TEXT = "#VALUE!"


def xlsx(data: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_checked_copy(data)))
        for name in book.sheet_names:
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, [[_text(value) for value in row] for row in values]
    except CalamineError as error:
        raise _damaged(error) from None


def _checked_copy(data: bytes) -> bytes:
    """Checks the workbook's size, because the parser allocates a whole sheet at once. Makes error cells into text."""
    source = archive.open_zip(data)
    if sum(member.file_size for member in source.infolist()) > sizes.MAX_UNPACKED_BYTES:
        raise sizes.too_large(msg("too-large.workbook", limit=sizes.MAX_UNPACKED_BYTES // sizes.MB))
    if "xl/workbook.xml" not in source.namelist():
        raise Refused(msg("unreadable.workbook-kind"))
    screened = io.BytesIO()
    with zipfile.ZipFile(screened, "w") as target:
        for member in source.infolist():
            part = archive.unpacked(source, member)
            if b"sheetData" in part:
                _check_extent(part)
                part = _NO_VALUE.sub(_as_text, part)
            target.writestr(member.filename, part)
    return screened.getvalue()


def _check_extent(sheet: bytes) -> None:
    last_row, last_column = 0, b""
    for cell in _CELL.finditer(sheet):
        last_row = max(last_row, int(cell[2]))
        last_column = max(last_column, cell[1].rjust(8))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last_column.strip())))
    sizes.check_size(last_row, max(last_row * columns, sheet.count(b"</c>")))


def _as_text(cell: re.Match[bytes]) -> bytes:
    place = re.search(rb'\br="\w+"', cell[0])
    opening = b'<c %s t="str">' % (place[0] if place else b"")
    return opening if cell[1] else opening + b"<v>%s</v></c>" % _NO_VALUE_TEXT.encode()


def xls(data: bytes) -> Iterator[Sheet]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return _NO_VALUE_TEXT if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
        sheets = [(sheet.name, [[_text(value(c)) for c in row] for row in sheet.get_rows()]) for sheet in book.sheets()]
    except Exception as error:  # xlrd may raise any kind of error for a damaged file
        raise _damaged(error) from None
    yield from sheets


def _damaged(error: Exception) -> Refused:
    return Refused(msg("unreadable.workbook", detail=str(error)[:80]))


def _text(value: object) -> str:
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, float | int) and not isinstance(value, bool):
        # A spreadsheet keeps 15 digits. A longer whole number has lost some, and stays in a form that shows it.
        return f"{value:.5E}" if abs(value) >= 1e15 else f"{Decimal(f'{value:.15g}'):f}"
    if isinstance(value, dt.datetime) and value.time() == dt.time.min:
        return value.date().isoformat()
    return str(value)
