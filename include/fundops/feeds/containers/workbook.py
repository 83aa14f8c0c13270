"""Workbooks as text: a number as the spreadsheet would show it in full, a percentage as 1.8%, a date as YYYY-MM-DD."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal

from fundops.feeds.cells import clean, is_percent, percent
from fundops.feeds.containers import archive, markup, sizes
from fundops.feeds.refusal import Refused
from fundops.messages import msg

Sheet = tuple[str, list[list[str]], bool]  # its name, its rows, and whether it is hidden
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)([0-9]+)["'][^>]*(?<!/)>""")
# An error, or a formula that was never calculated: the parser would give either as an empty cell.
_NO_VALUE = re.compile(
    rb"""(<c\s[^>]*\bt="e"[^>]*(?<!/)>)|(<c\s(?![^>]*\bt="str")[^>]*>)<f\b[^<]*(?:</f>)?(?:<v\s*/>|<v></v>)?</c>"""
)
_NO_VALUE_TEXT = "#VALUE!"
_NUMBER_CELL = re.compile(
    rb"""<c\s(?![^>]*\bt="[^n])([^>]*\bs="(\d+)"[^>]*)>(?:<f\b[^<]*(?:</f>)?)?<v>([^<]+)</v></c>"""
)
_BUILT_IN_PERCENT = {"9", "10"}


def xlsx_sheets(data: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_checked_copy(data)))
        for sheet in book.sheets_metadata:
            values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            rows = [[_text(value) for value in row] for row in values]
            yield sheet.name, rows, sheet.visible != SheetVisibleEnum.Visible
    except CalamineError as error:
        raise _damaged(error) from None


def _checked_copy(data: bytes) -> bytes:
    """Checks the workbook's size, because the parser allocates a whole sheet at once.

    Errors and percentages become text, since the parser would not tell them from blanks and fractions.
    """
    source = archive.open_zip(data)
    if sum(member.file_size for member in source.infolist()) > sizes.MAX_UNPACKED_BYTES:
        raise sizes.too_large(msg("too-large.workbook", limit=sizes.MAX_UNPACKED_BYTES // sizes.MB))
    if "xl/workbook.xml" not in source.namelist():
        raise Refused(msg("unreadable.workbook-kind"))
    screened, styles = io.BytesIO(), _percent_styles(source)

    def with_percent(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) not in styles:
            return cell[0]
        return b'<c %s t="str"><v>%s</v></c>' % (_place(cell[1]), percent(float(cell[3])).encode())

    with zipfile.ZipFile(screened, "w") as target:
        for member in source.infolist():
            part = archive.unpacked(source, member)
            if b"sheetData" in part:
                _check_extent(part)
                part = _NO_VALUE.sub(_as_text, part)
                part = _NUMBER_CELL.sub(with_percent, part) if styles else part
            target.writestr(member.filename, part)
    return screened.getvalue()


def _percent_styles(source: zipfile.ZipFile) -> set[int]:
    """The numbers of the cell styles that show a percentage."""
    if "xl/styles.xml" not in source.namelist():
        return set()
    root = markup.xml(archive.unpacked(source, source.getinfo("xl/styles.xml")))
    own = {row.get("numFmtId") for row in root.iterfind("numFmts/numFmt") if is_percent(row.get("formatCode", ""))}
    formats = (style.get("numFmtId") for style in root.iterfind("cellXfs/xf"))
    return {number for number, format_id in enumerate(formats) if format_id in own | _BUILT_IN_PERCENT}


def _place(attributes: bytes) -> bytes:
    return place[0] if (place := re.search(rb'\br="\w+"', attributes)) else b""


def _check_extent(sheet: bytes) -> None:
    last_row, last_column = 0, b""
    for cell in _CELL.finditer(sheet):
        last_row = max(last_row, int(cell[2]))
        last_column = max(last_column, cell[1].rjust(8))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last_column.strip())))
    sizes.check_size(last_row, max(last_row * columns, sheet.count(b"</c>")))


def _as_text(cell: re.Match[bytes]) -> bytes:
    opening = b'<c %s t="str">' % _place(cell[0])
    return opening if cell[1] else opening + b"<v>%s</v></c>" % _NO_VALUE_TEXT.encode()


def xls_sheets(data: bytes) -> Iterator[Sheet]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in styles:
            return percent(float(cell.value))
        return _NO_VALUE_TEXT if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)
        formats = {key for key, known in book.format_map.items() if is_percent(known.format_str or "")}
        styles = {number for number, style in enumerate(book.xf_list) if style.format_key in formats}
        sheets = [
            (sheet.name, [[_text(value(cell)) for cell in row] for row in sheet.get_rows()], bool(sheet.visibility))
            for sheet in book.sheets()
        ]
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
