"""XML, and the tables that systems export as HTML or as Excel 2003 XML under the name .xls."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError

from fundops.feeds.cells import clean, figure, is_percent, percent
from fundops.feeds.containers import sizes, text
from fundops.feeds.refusal import Refused, cut_short
from fundops.messages import msg

_WIDEST_SPAN = 256


def xml(data: bytes) -> Element:
    """The root, with namespaces dropped from the tags. Entities are refused."""
    from defusedxml import DefusedXmlException, ElementTree

    sizes.check_markup(len(data))
    try:
        root: Element = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text.decode(data)))
    except DefusedXmlException:
        raise Refused(msg("unreadable.xml-entities")) from None
    except ParseError as error:
        raise Refused(msg("unreadable.xml", detail=error), row=error.position[0]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def sheets(content: str) -> list[tuple[str, list[list[str]], bool]]:
    """Each sheet's name and rows, and whether it is hidden. An HTML page is one sheet, as a spreadsheet opens it."""
    sizes.check_markup(len(content))
    sizes.check_size(sum(map(content.count, ("<tr", "<TR", "<Row"))))
    parser = _Tables()
    parser.feed(content)
    parser.close()
    if parser.open_tables > 0:
        raise cut_short(msg("cause.table-not-closed"), len(parser.sheets[-1][1]))
    return [
        (name, [[clean(" ".join(cell.split())) for cell in row] for row in rows], name in parser.hidden)
        for name, rows in parser.sheets
    ]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[tuple[str, list[list[str]]]] = [("", [])]
        self.open_tables = 0
        self.hidden: set[str] = set()
        self._style, self._in_percent = "", False  # the style being defined; whether the open cell shows a percentage
        self._percent_styles: set[str] = set()
        self._cells = 0
        self._column: int | None = None  # of the cell that is open
        self._spanned: dict[int, int] = {}  # by column: the last row that a cell above covers

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        rows = self.sheets[-1][1]
        match tag.rpartition(":")[2]:
            case "worksheet":
                self.sheets.append((attributes.get("name", ""), []))
            case "style":
                self._style = attributes.get("id", "")
            case "numberformat" if is_percent(attributes.get("format", "").replace("Percent", "%")):
                self._percent_styles.add(self._style)
            case "table":
                self.open_tables += 1
            case "tr" | "row":
                rows.append([])
                self._column = None
            case "td" | "th" | "cell" if rows:
                self._open_cell(rows, attributes)
            case "br":
                self.handle_data(" ")
            case "comment":
                self._column = None

    def _open_cell(self, rows: list[list[str]], attributes: dict[str, str]) -> None:
        def count(name: str, default: int) -> int:
            return min(int(attributes[name]), _WIDEST_SPAN) if attributes.get(name, "").isdecimal() else default

        row, self._in_percent = rows[-1], attributes.get("styleid") in self._percent_styles
        before = len(row)
        while self._spanned.get(len(row), 0) >= len(rows) or len(row) < count("index", 0) - 1:
            row.append("")
        self._column = len(row)
        for _ in range(max(count("colspan", 1), count("mergeacross", 0) + 1)):
            self._spanned[len(row)] = len(rows) + count("rowspan", 1) - 1
            row.append("")
        self._cells += len(row) - before
        sizes.check_size(len(rows), self._cells)

    def handle_endtag(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name in ("td", "th", "cell", "tr", "row", "table"):
            self._column = None
        if name == "table":
            self.open_tables -= 1
            self._spanned.clear()

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            fraction = figure(data.strip()) if self._in_percent and "%" not in data else None
            self.sheets[-1][1][-1][self._column] += data if fraction is None else percent(float(fraction))
        elif data in ("SheetHidden", "SheetVeryHidden"):
            self.hidden.add(self.sheets[-1][0])
