"""The most that is read. A large house's night is some 20 MB and 200,000 rows in its largest file."""

from fundops.feeds.refusal import Refused

MB = 1024 * 1024
MAX_FILE_BYTES = 256 * MB
MAX_UNPACKED_BYTES = 512 * MB  # all of one archive, nested ones and workbooks included
MAX_MARKUP_BYTES = 64 * MB  # XML, HTML and JSON take many times their size in memory
MAX_MEMBERS = 2_000
MAX_NESTING = 3
MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000
MAX_LINE = 1_000_000  # characters


def too_large(what: str, limit: int, unit: str) -> Refused:
    return Refused(
        f"{what} is over the limit of {limit:,} {unit}",
        "Check that it is the right file. If it is, split it.",
        rule="too-large",
    )


def check_size(rows: int, cells: int = 0) -> None:
    if rows > MAX_ROWS:
        raise too_large("the file", MAX_ROWS, "rows")
    if cells > MAX_CELLS:
        raise too_large("the file", MAX_CELLS, "cells")


def check_markup(size: int) -> None:
    if size > MAX_MARKUP_BYTES:
        raise too_large("the XML, HTML or JSON", MAX_MARKUP_BYTES // MB, "MB")
