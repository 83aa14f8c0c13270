"""Writes a day's synthetic rows as the exchanges, the clearing house and the registrar would send them."""

import datetime as dt
from collections.abc import Mapping, Sequence

from fundops.demo import plain
from fundops.demo.real_formats import clearing, quotes, registrar
from fundops.demo.real_formats.unsent import Unsent
from fundops.model.rows import Row
from fundops.model.rows.market import Security
from fundops.terms.model import Terms


def write(
    day: dt.date, rows: Mapping[str, Sequence[Row]], terms: Mapping[str, Terms], securities: Mapping[str, Security]
) -> dict[str, bytes]:
    """The files' contents by name. Rows that fit no real format, such as interbank trades, go in plain files."""
    unsent = Unsent(day, rows, terms, securities)
    files = {name: data for sender in (quotes, clearing, registrar) for name, data in sender.files(unsent)}
    return files | plain.write(day, unsent.left(), terms, securities)
