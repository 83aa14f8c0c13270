"""Writes a day's rows as the plain CSV files."""

import csv
import datetime as dt
import io
from collections.abc import Mapping, Sequence

import msgspec

from fundops.feeds.tables.columns import text
from fundops.model.rows import Row, feeds
from fundops.model.rows.market import Security
from fundops.terms.model import Terms


def write(
    day: dt.date, rows: Mapping[str, Sequence[Row]], terms: Mapping[str, Terms], securities: Mapping[str, Security]
) -> dict[str, bytes]:
    """The files' contents by name. Only `rows` is used: the other arguments match those of `real_formats.write`."""
    return {f"{feed}.csv": _table(feeds()[feed], feed_rows) for feed, feed_rows in rows.items()}


def _table(kind: type[Row], rows: Sequence[Row]) -> bytes:
    columns = [
        column
        for column in msgspec.structs.fields(kind)
        if column.name not in Row.__struct_fields__
        and (column.required or any(getattr(row, column.name) != column.default for row in rows))
    ]
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(column.encode_name for column in columns)
    writer.writerows([text(getattr(row, column.name)) for column in columns] for row in rows)
    return buffer.getvalue().encode()
