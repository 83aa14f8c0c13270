"""Writes a document as one HTML file that prints on A4 and loads nothing."""

from collections.abc import Iterator
from html import escape

from fundops.documents.content import Block, Cell, Content, Facts, Heading, Narrative, Table, shown

_STYLE = """
body{font:10.5pt/1.7 "Songti SC",SimSun,"Noto Serif CJK SC","Noto Sans CJK SC",serif;color:#000;background:#fff;
margin:0 auto;padding:12mm 4mm}
h1,h2,caption,th,.stamp,.todo{
font-family:"PingFang SC","Microsoft YaHei",SimHei,"Noto Sans CJK SC",sans-serif}
h1{font-size:16pt;line-height:1.4;text-align:center;margin:0 0 2mm}
h2{font-size:12pt;margin:7mm 0 2mm;break-after:avoid}
p{margin:2mm 0;text-indent:2em;overflow-wrap:anywhere}p[class]{text-indent:0}
table{border-collapse:collapse;width:100%;margin:2mm 0 3mm;font-size:9pt;line-height:1.45}
caption,.caption{text-align:left;font-size:10pt;font-weight:700;padding:1mm 0;break-after:avoid}
th,td{border:.5pt solid #777;padding:1mm 1.6mm}thead{break-after:avoid}
tr,.signed,.todo,.short{break-inside:avoid}
td{white-space:pre-wrap;overflow-wrap:break-word}th{background:#eee;white-space:pre-line}
.facts th{text-align:left;width:30%}
.n{text-align:right;white-space:nowrap}.b{font-weight:700}.sub{text-align:center;margin-bottom:5mm}
.note{break-before:avoid;font-size:8.5pt;color:#333}
.signed{text-align:right;margin-top:10mm;white-space:pre-line}
.stamp{border:1pt solid #b00;color:#b00;padding:0 3mm;width:fit-content;margin:0 0 3mm auto}
.todo{border:1pt dashed #a60;background:#fff8e5;padding:2mm 3mm}
@media print{body{padding:0 1mm;max-width:none!important}}
"""
_ONE_PAGE = 32  # a table of no more rows is not split


def to_html(content: Content) -> bytes:
    size, width = ("A4 landscape", 267) if content.landscape else ("A4", 180)
    parts = [
        '<!doctype html><html lang="zh-CN"><head><meta charset="utf-8">',
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f'<meta name="viewport" content="width=device-width"><title>{escape(content.title)}</title><style>{_STYLE}',
        f"body{{max-width:{width}mm}}@page{{size:{size};margin:16mm 15mm;",
        '@bottom-center{content:counter(page) " / " counter(pages);font-size:8pt}}</style></head><body>',
        _line("stamp", content.stamp),
        f"<h1>{escape(content.title)}</h1>",
        _line("sub", content.subtitle),
        _line("to", content.addressee and f"{content.addressee}："),
        *map(_block, content.blocks),
        _line("signed", "\n".join(content.signed)),
        "</body></html>\n",
    ]
    return "\n".join(filter(None, parts)).encode(errors="replace")


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"<h2>{escape(text)}</h2>"
        case Narrative():
            return _line("todo", block.marker)
        case Facts(pairs):
            rows = "".join(f"<tr><th>{escape(label)}</th><td>{escape(shown(cell))}</td></tr>" for label, cell in pairs)
            return f'<table class="facts">{rows}</table>'
        case Table():
            return "".join(_table(block)) + _line("note", block.note)
    return f"<p>{escape(block)}</p>"


def _table(table: Table) -> Iterator[str]:
    if not table.rows:
        yield f"{_line('caption', table.caption)}<p>{escape(table.empty)}</p>"
        return
    yield '<table class="short">' if len(table.rows) <= _ONE_PAGE else "<table>"
    if table.caption:
        yield f"<caption>{escape(table.caption)}</caption>"
    yield f"<thead><tr>{''.join(f'<th>{escape(column)}</th>' for column in table.columns)}</tr></thead>"
    bold = table.bold_rows
    for number, row in enumerate(table.rows):
        yield '\n<tr class="b">' if number in bold else "\n<tr>"
        yield from map(_cell, row)
        yield "</tr>"
    yield "</table>"


def _cell(cell: Cell) -> str:
    return f"<td>{escape(cell)}</td>" if isinstance(cell, str) else f'<td class="n">{shown(cell)}</td>'


def _line(style: str, text: str) -> str:
    return text and f'<p class="{style}">{escape(text)}</p>'
