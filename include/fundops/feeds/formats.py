"""Chooses the reader for a file by its content."""

import re
from collections.abc import Callable

from fundops.feeds import codes, names
from fundops.feeds.clearing import bank, broker, ctp, futures, shanghai
from fundops.feeds.clearing import files as clearing
from fundops.feeds.containers import dbf, text
from fundops.feeds.containers.grid import OLE, ZIP, Grid, all_grids
from fundops.feeds.quotes import bonds, cffex, parity, sse, xml_files
from fundops.feeds.reading import Context, Reading, combined
from fundops.feeds.refusal import Refused
from fundops.feeds.registrar import jrt0017, totals
from fundops.feeds.tables import account, data_browser, layouts, margins, plain, price_history
from fundops.feeds.tables.table import Table
from fundops.feeds.valuation_table import statement
from fundops.messages import msg
from fundops.model.findings import finding

Reader = Callable[[str, bytes, Context], Reading | None]
TableReader = Callable[[str, Grid, Context], Reading | None]

_BY_FIRST_LINE: tuple[tuple[re.Pattern[bytes], Reader], ...] = (
    (re.compile(rb"HEADER\|"), sse.read),
    (re.compile(rb"OFDCF"), jrt0017.read),
    (re.compile(rb"S1=Date"), bonds.read_csi),
    (re.compile(rb"\d{4}-\d\d-\d\d@"), futures.read_data),
    (re.compile(rb"\w{10} *\|\d{8}\|"), shanghai.read_bond_report),
    (re.compile(rb"\s*<(.*<)?(\w+:)?(Securities|dailydatas)\b", re.S), xml_files.read),
    (re.compile(rb'\s*\{.*"(lastDate|vrtEName)"', re.S), parity.read_json),
    (ctp.TITLE, ctp.read),
    (totals.LINE, totals.read),
)
_TABLE_READERS: tuple[TableReader, ...] = (
    layouts.read_own,
    clearing.read_table,
    cffex.read_table,
    bonds.read_chinabond_table,
    data_browser.read,
    layouts.read_shipped,
    broker.read,
    bank.read,
    parity.read_table,
    plain.read,
)
_NOT_DATA = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"{\\rtf", b"II*\0", b"MM\0*", b"SQLite", b"PAR1")
_OTHER_ARCHIVES = (b"Rar!", b"7z\xbc\xaf", b"BZh9", b"\xfd7zXZ")
_OFFICE_DOCUMENT = re.compile(r"\.(docx?|pptx?|wps|odt|ofd|msg|eml)$", re.I)


def read(name: str, data: bytes, context: Context) -> Reading | None:
    """Reads the file with the reader that recognises it. None if no reader does. Raises `Refused`."""
    if data.startswith(_OTHER_ARCHIVES) or data[257:262] == b"ustar":
        raise Refused(msg("unreadable.archive-kind"))
    if data.startswith(_NOT_DATA) or _OFFICE_DOCUMENT.search(name):
        return None
    if dbf.is_dbf(data):
        fields, records = dbf.read(data)
        if bonds.CHINABOND_FIELDS.issubset(fields):
            return bonds.read_chinabond(name, records, context)
        return clearing.read(name, fields, records, context)
    if not data.startswith((OLE, ZIP)):
        head = data[:4096] if data.startswith(b"HEADER|") else text.legacy(data[:4096])
        if reader := next((reader for start, reader in _BY_FIRST_LINE if start.match(head)), None):
            return reader(name, data, context)
        # These have no header, so that on a day with no business they are empty.
        base = codes.base_name(name)
        if totals.FILE_NAME.match(base) and not re.search(rb"[,\t;]", head):
            return totals.read(name, data, context)
        if futures.FILE_NAME.search(base) and not head.strip():
            return futures.read_data(name, data, context)
        if base.lower().startswith("zqgh") and not head.strip():
            return shanghai.read_bond_report(name, data, context)
    sheets = all_grids(data)
    reading = _read_sheets(name, [sheet for sheet in sheets if not sheet.hidden], context)
    if reading and (hidden := [sheet.sheet for sheet in sheets if sheet.hidden]):
        reading.account.append(msg("account.hidden-sheets", sheets=hidden))
    return reading


def _read_sheets(name: str, sheets: list[Grid], context: Context) -> Reading | None:
    if futures_statement := futures.read_workbook(name, sheets, context):
        return futures_statement
    if valuation := statement.read_workbook(name, sheets, context):
        return valuation
    readings, unknown = [], []
    for sheet in sheets:
        place = f"{name}!{sheet.sheet}" if len(sheets) > 1 else name
        if reading := next(filter(None, (reader(place, sheet, context) for reader in _TABLE_READERS)), None):
            readings.append(
                account.accounted(place, sheet.sheet, sheet.tables[-1], reading, context) if sheet.tables else reading
            )
            if sheet.unfinished and len(sheet.rows[-1]) > 1:
                readings[-1].findings.append(finding("warning", msg("no-line-end"), file=name, row=len(sheet.rows)))
        else:
            price_history.refuse_if_headed_adjusted(sheet)
            unknown.append((place, sheet))
    if not readings and not any(_feed_of(sheet) for _, sheet in unknown):
        return None
    tables = [sheet.tables[-1] for sheet in sheets if sheet.tables]
    return combined([*readings, *(_unknown_sheet(place, sheet, tables) for place, sheet in unknown)])


def _feed_of(sheet: Grid) -> str:
    """The feed that the name or the headings of a sheet that no reader knows suggest."""
    return names.feed_of(sheet.sheet) or names.feed_by_headings(labels for _, labels in sheet.headers)


def _unknown_sheet(place: str, sheet: Grid, tables: list[Table]) -> Reading:
    """As an unknown file of that name. But a sheet of notes, which has no table, is only a warning."""
    if feed := _feed_of(sheet):
        return names.unknown(place, feed)
    for number, row in enumerate(sheet.rows[:2], 1):  # another sheet's table may go on here, with no header
        if any(row) and any(margins.is_row_of(table, row) for table in tables):
            return Reading("", findings=[finding("hold", msg("stray-row"), file=place, row=number)])
    has_table = sum(sum(map(bool, row)) > 2 for row in sheet.rows) > 1
    return Reading("", findings=[finding("alert" if has_table else "warning", msg("unknown-sheet"), file=place)])
