"""Bytes to text, and separated text to rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from fundops.feeds.cells import clean
from fundops.feeds.containers import sizes
from fundops.feeds.refusal import Refused, cut_short
from fundops.messages import msg

SEPARATORS = ",\t;|，"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NEEDS_CLEANING = re.compile(r"[^\w,.\-\r\n]", re.ASCII)
_COMMA_DECIMAL = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}([. ]\d{3})+),\d+ ?%?")
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_POINT_DECIMAL = re.compile(r"[-+]?[\d,]+\.\d+%?|[-+]?\d{1,3}(,\d{3}){2,}")
_POINT_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+")


def decode(data: bytes) -> str:
    """Decodes UTF-8, UTF-16, UTF-32 or GB18030.

    A damaged character becomes U+FFFD, which only free text may contain.
    """
    return data.decode(_encoding(data), errors="replace").rstrip("\x1a")


def legacy(data: bytes) -> bytes:
    """The data as GB18030, even if an editor saved it in another encoding.

    Fixed widths are counted in GB18030 bytes.
    """
    encoding = _encoding(data)
    return data.rstrip(b"\x1a") if encoding in ("ascii", "gb18030") else decode(data).encode("gb18030")


def lines(data: bytes) -> list[bytes]:
    """The lines, without the blank ones at the end."""
    sizes.check_size(max(data.count(b"\n"), data.count(b"\r")))
    all_lines = data.splitlines()
    while all_lines and not all_lines[-1].strip():
        all_lines.pop()
    return all_lines


def numbered(data: bytes) -> list[tuple[int, str]]:
    """The lines that have anything in them, with their numbers."""
    return [(row, line.decode("gb18030", "replace")) for row, line in enumerate(lines(legacy(data)), 1) if line.strip()]


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 20 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "ascii"
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    if not damaged:
        if re.search("[\x80-\u07ff]{2}", text) and not re.search("[\u0800-\uffff]", text):
            with suppress(UnicodeDecodeError):  # a few names, 茅台 for one, are by chance valid UTF-8 too
                data.decode("gb2312")
                return "gb18030"
        return "utf-8"
    return "utf-8" if len(re.findall("[\u4e00-\u9fff]", text)) > damaged else "gb18030"


def split(text: str) -> list[list[str]]:
    """Splits text into one row for each line.

    A cell with line breaks is followed by empty rows, to keep the numbers.
    """
    if len(set(re.findall("[\x01-\x08\x0e-\x19]", text[:2000]))) > 3:
        raise Refused(msg("unreadable.binary"))
    if "\0" in text:
        raise cut_short(msg("cause.unwritten-bytes"), text.count("\n", 0, text.index("\0")) + 1)
    separator = _separator(text[:65536])
    line_ends = max(text.count("\n"), text.count("\r"))
    sizes.check_size(line_ends, text.count(separator))
    if len(text) > (line_ends + 1) * sizes.MAX_LINE:
        raise sizes.too_large(msg("too-large.line", limit=sizes.MAX_LINE))
    if separator == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append(row)
            if reader.line_num > len(rows):
                _check_quotes(row, separator, len(rows))
                rows += [[] for _ in range(reader.line_num - len(rows))]
    except csv.Error:
        if reader.line_num == len(rows) + 1:  # the cell that is too long began on this very line
            raise sizes.too_large(msg("too-large.cell", limit=csv.field_size_limit()), reader.line_num) from None
        raise _open_quote(len(rows) + 1) from None
    # 通达信 puts tabs in its header even when the rows have commas.
    rows[:3] = [row[0].split("\t") if len(row) == 1 else row for row in rows[:3]]
    if _NEEDS_CLEANING.search(text):
        if rows and re.search(f'(^|[\r\n{re.escape(separator)}])"[^"]*$', text[-4096:]) and text.count('"') % 2:
            raise cut_short(msg("cause.ends-in-quotes"), len(rows))
        rows = [[clean(cell) for cell in row] for row in rows]
        if "," in text and (separator != "," or '"' in text):
            _convert_decimal_commas(rows, separator)
    return rows


def _separator(head: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\s', head):
        return declared[1]
    lines = [line for line in islice(re.sub(r'"[^"]*"', "q", head).splitlines(), 200) if line.strip()]

    def regularity(separator: str) -> tuple[int, int]:
        """How many lines have it, and its usual count. The header has a separator, but no decimal comma or tag list."""
        counts = Counter(count for line in lines if (count := line.count(separator)))
        return (counts.total(), counts.most_common(1)[0][0]) if counts else (0, 0)

    best = max(SEPARATORS, key=regularity)
    return best if regularity(best)[0] * 2 >= regularity(" ")[0] or '"' in head else " "


def _check_quotes(row: list[str], separator: str, line: int) -> None:
    """Refuses a stray quotation mark, which would put the rows below it into one cell."""
    if any(part.count(separator) >= max(len(row) - 1, 2) for cell in row for part in cell.splitlines()[1:]):
        raise _open_quote(line)


def _open_quote(line: int) -> Refused:
    return Refused(msg("unreadable.open-quote"), row=line)


def _convert_decimal_commas(rows: list[list[str]], separator: str) -> None:
    """Converts decimal commas to points. In 1,234 the comma marks thousands, unless other numbers show otherwise."""
    commas = [(n, cell) for n, row in enumerate(rows, 1) for cell in row if _COMMA_DECIMAL.fullmatch(cell)]
    if not commas:
        return
    unambiguous = [(n, cell) for n, cell in commas if not _COMMA_THOUSANDS.fullmatch(cell)]
    points = [cell for row in rows for cell in row if _POINT_DECIMAL.fullmatch(cell)]
    if unambiguous and all(_POINT_THOUSANDS.fullmatch(cell) for cell in points):
        for row in rows:
            for place, cell in enumerate(row):
                if _COMMA_DECIMAL.fullmatch(cell) or _POINT_THOUSANDS.fullmatch(cell):
                    row[place] = cell.replace(".", "").replace(",", ".")
    elif separator == ";" and not points:
        line, cell = commas[0]
        raise Refused(msg("unreadable.decimal-comma", cell=repr(cell)), row=line)
