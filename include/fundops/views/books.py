"""What the manager's book has published."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.model.close import Close
from fundops.store import days, versions
from fundops.views import Query, View

Rows = Iterator[dict[str, Any]]


def nav(db: Connection, query: Query) -> Rows:
    stale = set() if query.as_of else {(day.fund, day.date) for day in days.stale(db)}
    for one in versions.load_navs(db, query.funds, query.first, query.last, query.as_of):
        yield structs.asdict(one.figures) | {
            "fund": one.fund,
            "date": one.date,
            "class": one.figures.share_class,
            "version": one.version,
            "stale": "stale" if (one.fund, one.date) in stale else None,
        }


def positions(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        yield from (_place(close) | structs.asdict(position) for position in close.positions)


def deals(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        yield from (_place(close) | structs.asdict(deal) for deal in close.deals)


def fees(db: Connection, query: Query) -> Rows:
    # A holiday's fees are in the close of the next valuation day.
    last = query.home.calendar.add_valuation(query.date, 1) if query.date else query.last
    for close in versions.each_close(db, query.funds, query.first, last, query.as_of):
        for fee in close.fees:
            if query.date in (None, fee.date):
                yield structs.asdict(fee) | {"fund": close.fund, "class": fee.share_class}


def trial_balance(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for account, balance in sorted(close.balances.items()):
            yield _place(close) | _posted(account, balance)


def journal(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for number, entry in enumerate(close.journal, 1):
            head = _place(close) | {"entry": number, "cause": entry.cause, "memo": entry.memo, "source": entry.source}
            yield from (head | _posted(one.account, one.amount) | {"subject": one.subject} for one in entry.postings)


def _closes(db: Connection, query: Query) -> Iterator[Close]:
    return versions.each_close(db, query.funds, query.first, query.last, query.as_of)


def _place(close: Close) -> dict[str, Any]:
    return {"fund": close.fund, "date": close.date}


def _posted(account: str, amount: Decimal) -> dict[str, Any]:
    return {"account": account, "name": account, "debit" if amount >= 0 else "credit": abs(amount)}


def _view(about: str, columns: str, rows: Any) -> View:
    return View(about, ("fund", "date", *columns.split()), rows, as_of=True)


VIEWS = {
    "nav": _view(
        "Each class's published figures",
        "class net_assets shares nav cumulative_nav income_per_10k yield_7d deviation version stale",
        nav,
    ),
    "positions": _view(
        "Securities held, with the price used and why",
        "security quantity cost price price_date market_value interest method",
        positions,
    ),
    "deals": _view(
        "Deposits, repos and loans that are outstanding",
        "deal_id type counterparty start maturity principal rate interest",
        deals,
    ),
    "fees": _view("Fees accrued, by calendar day", "fee class base rate amount", fees),
    "trial-balance": _view("The balance of every account", "account name debit credit", trial_balance),
    "journal": _view("The day's entries", "entry cause account name subject debit credit memo source", journal),
}
