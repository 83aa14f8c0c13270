"""Size limits for input files.

A large manager's files for one day are about 20 MB, with 200,000 rows in the largest.
"""

from fundops.feeds.refusal import Refused
from fundops.messages import Message, msg

MB = 1024 * 1024
MAX_FILE_BYTES = 256 * MB
MAX_UNPACKED_BYTES = 512 * MB  # all of one archive, nested ones and workbooks included
MAX_MARKUP_BYTES = 64 * MB  # XML, HTML and JSON take many times their size in memory
MAX_MEMBERS = 2_000
MAX_NESTING = 3
MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000
MAX_LINE = 1_000_000  # characters


def too_large(message: Message, row: int = 0) -> Refused:
    return Refused(message, msg("remedy.split-file"), row=row)


def check_size(rows: int, cells: int = 0) -> None:
    if rows > MAX_ROWS:
        raise too_large(msg("too-large.rows", limit=MAX_ROWS))
    if cells > MAX_CELLS:
        raise too_large(msg("too-large.cells", limit=MAX_CELLS))


def check_markup(size: int) -> None:
    if size > MAX_MARKUP_BYTES:
        raise too_large(msg("too-large.markup", limit=MAX_MARKUP_BYTES // MB))
