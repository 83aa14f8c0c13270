"""The way in: a file's name and bytes give its rows and what is wrong with it."""

from pathlib import PurePosixPath
from typing import Literal

from fundops.feeds import plain, sizes
from fundops.feeds.grid import Grid, grids
from fundops.feeds.reading import Context, Reading
from fundops.feeds.refusal import Refused
from fundops.feeds.sizes import MAX_FILE_BYTES
from fundops.model.findings import Finding

__all__ = ["MAX_FILE_BYTES", "ignored", "read", "source_of", "too_large"]


def ignored(name: str) -> bool:
    """What operating systems and editors leave behind."""
    path = PurePosixPath(name)
    return path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")


def source_of(name: str, head: bytes) -> Literal["exchange", "registrar"]:
    return "registrar" if b"confirm_date" in head or head.startswith(b"OFDCF") else "exchange"


def too_large(name: str) -> Reading:
    """For a file of more than `MAX_FILE_BYTES`, which need not be opened."""
    refusal = sizes.too_large("the file", MAX_FILE_BYTES // sizes.MB, "MB")
    return Reading("too large", findings=[refusal.finding(name, plain.named_feed(name))])


def read(name: str, data: bytes, context: Context) -> Reading:
    try:
        readings = [_table(name, grid, context) for grid in grids(data)]
    except Refused as refusal:
        return Reading("unreadable", findings=[refusal.finding(name, plain.named_feed(name))])
    return readings[0] if readings else _unknown(name)


def _table(name: str, grid: Grid, context: Context) -> Reading:
    found = plain.match(name, grid)
    return plain.read(name, grid, found, context) if found else _unknown(name)


def _unknown(name: str) -> Reading:
    feed = plain.named_feed(name)
    finding = Finding("unknown-file", "hold" if feed else "alert", "no reader knows this file", feed=feed, file=name)
    return Reading("not recognised", findings=[finding])
