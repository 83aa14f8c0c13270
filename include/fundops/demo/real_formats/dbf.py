"""Writes dBase III tables."""

import datetime as dt
import struct
from collections.abc import Iterable, Mapping
from decimal import Decimal


def table(day: dt.date, layout: str, records: Iterable[Mapping[str, object]]) -> bytes:
    """A DBF file. `layout` lists NAME:WIDTH for text, and NAME:WIDTH.DECIMALS for a number."""
    shapes = [(name, *shape.partition(".")[::2]) for name, shape in (field.split(":") for field in layout.split())]
    body = [
        b" " + b"".join(_cell(record.get(name), int(width), decimals) for name, width, decimals in shapes)
        for record in records
    ]
    start, length = 32 * (len(shapes) + 1) + 1, 1 + sum(int(width) for _, width, _ in shapes)
    header = struct.pack("<4BIHH20x", 3, day.year - 1900, day.month, day.day, len(body), start, length)
    descriptors = (
        struct.pack("<11sc4xBB14x", name.encode(), b"N" if decimals else b"C", int(width), int(decimals or 0))
        for name, width, decimals in shapes
    )
    return b"".join((header, *descriptors, b"\r", *body, b"\x1a"))


def _cell(value: object, width: int, decimals: str) -> bytes:
    if decimals:
        text = f"{Decimal(str(value or 0)):{width}.{decimals}f}"
    elif isinstance(value, Decimal):
        text = f"{value:{width}f}"
    else:
        text = f"{value:%Y%m%d}" if isinstance(value, dt.date) else str(value or "")
    if len(cell := text.encode("gb18030")) > width:
        raise ValueError(f"{text} does not fit {width} bytes")
    return cell.ljust(width)
