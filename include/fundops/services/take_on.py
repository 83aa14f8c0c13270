"""Takes on a live fund: its valuation table becomes plain files in that day's folder of the inbox."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from fundops.documents.csv import to_csv
from fundops.engine.inbox.ingest import listing
from fundops.engine.market import securities_on
from fundops.errors import FundopsError
from fundops.feeds import read
from fundops.feeds.containers.grid import grids
from fundops.feeds.reading import Context
from fundops.feeds.refusal import Refused
from fundops.feeds.tables import columns
from fundops.feeds.valuation_table import statement
from fundops.feeds.valuation_table.opening import Known, TakeOn, take_on
from fundops.feeds.valuation_table.sheet import header_at, is_forecast, read_sheet
from fundops.feeds.valuation_table.table import Table, parse
from fundops.home import Home
from fundops.model.rows import Row
from fundops.model.rows.fund import Opening
from fundops.model.rows.market import Fx, Price, Security
from fundops.store import days
from fundops.store.database import Store

# The opening is written last: it is what makes the fund live.
_KINDS: tuple[type[Row], ...] = (Security, Price, Fx, Opening)


@dataclass(frozen=True)
class Opened:
    """The result of taking on a fund."""

    table: Table
    made: TakeOn
    files: list[str]
    other_name: str  # what the table calls the fund, if the terms do not know it by that name


def open_fund(home: Home, store: Store, fund: str, name: str, data: bytes, hkd: Decimal | None = None) -> Opened:
    """Writes the fund's opening files from a valuation table. Another table of the same day replaces them."""
    terms = home.terms(fund)
    try:
        located = next(
            ((grid, at) for grid in grids(data) if not is_forecast(grid) and (at := header_at(grid)) is not None), None
        )
        if located is None:
            raise FundopsError(
                f"{name} is not a valuation table (估值表): it has no header with 科目代码, 科目名称 and 市值."
            )
        sheet = read_sheet(*located)
        table = parse(sheet, terms)
        owner = statement.owner("", *located, home.readable_terms)
        _require_new(home, store, fund, table.date)
        taken_on = take_on(table, terms, _known_market(home, store, fund, table.date), hkd)
    except Refused as refusal:
        raise FundopsError(str(refusal.finding(name))) from None
    files = []
    contents: tuple[Sequence[Row], ...] = (taken_on.securities, taken_on.prices, taken_on.rates, taken_on.opening)
    for kind, rows in zip(_KINDS, contents, strict=True):
        path = _path(kind, fund, table.date)
        if rows:
            home.inbox.write(path, _plain_csv(kind, rows, name), durable=True)
            files.append(path)
        else:
            home.inbox.remove(path)
    return Opened(table, taken_on, files, "" if owner == fund else statement.called(sheet.title))


def _path(kind: type[Row], fund: str, date: object) -> str:
    return f"{date}/{kind.feed}-{fund}.csv"


def _require_new(home: Home, store: Store, fund: str, date: dt.date) -> None:
    home.calendar.require(date)
    if not home.calendar.is_valuation(date):
        before = home.calendar.add_valuation(date, -1)
        raise FundopsError(f"The table is dated {date}, which is not a valuation day. Open from that of {before}.")
    with store.read() as db:
        live = days.earliest(db, fund)
    if live not in (None, date):
        raise FundopsError(
            f"{fund} has been live since {live}, and is opened only once. "
            f"To compare its books with this table, put the table in inbox/{date}/."
        )
    for folder in home.inbox.subfolders():
        if folder != str(date) and home.inbox.exists(path := _path(Opening, fund, folder)):
            raise FundopsError(f"{fund} already has an opening, {home.inbox.url(path)}. Delete it to open on {date}.")


def _known_market(home: Home, store: Store, fund: str, date: dt.date) -> Known:
    ours = {_path(kind, fund, date) for kind in _KINDS}
    context = Context(home.readable_terms, home.layouts, date, home.calendar, home.funds)
    rows: list[Row] = []
    for path, size in listing(home, date).items():
        if path not in ours and "/custodian/" not in path and size <= read.MAX_FILE_BYTES:
            rows += [row for frame in read.read(path, home.inbox.read(path), context).frames for row in frame.rows]
    if other := next((row for row in rows if isinstance(row, Opening) and row.fund == fund), None):
        raise FundopsError(f"{fund} already has an opening, in {other.file}. Take its rows out to open from a table.")
    with store.read() as db:
        earlier = securities_on(db, date - dt.timedelta(days=1))
    return Known(
        {**earlier, **{row.security: row for row in rows if isinstance(row, Security)}},
        {row.security: row for row in rows if isinstance(row, Price) and row.date == date},
        {row.currency: row.rate for row in rows if isinstance(row, Fx) and row.date == date},
    )


def _plain_csv(kind: type[Row], rows: Sequence[Row], table: str) -> bytes:
    """Returns the rows as CSV, with only the columns in use.

    An opening also has those that a person may need to fill.
    """
    to_fill = ("date", "rate", "maturity") if kind is Opening else ()
    cells = {
        column.name: [columns.text(getattr(row, column.field)) for row in rows] for column in columns.columns(kind)
    }
    cells = {name: column for name, column in cells.items() if name in to_fill or any(column)}
    if kind is Opening:
        cells["taken_from"] = [f"{table} row {row.row}" for row in rows]
    return to_csv(list(cells), zip(*cells.values(), strict=True))
