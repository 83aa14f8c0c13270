"""What the manager's book has published."""

import datetime as dt
from collections.abc import Iterator
from decimal import ROUND_DOWN, Decimal
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.books import chart
from fundops.model.close import ClassNav, Close
from fundops.nav.distributions import distributable
from fundops.nav.returns import growth, paid_between
from fundops.store import days, versions
from fundops.valuation.numbers import ONE, rounded
from fundops.views import Query, Rows, View


def nav(db: Connection, query: Query) -> Rows:
    stale = set() if query.as_of else {(day.fund, day.date) for day in days.stale(db)}
    for published in versions.load_navs(db, query.funds, query.first, query.last, query.as_of):
        yield structs.asdict(published.figures) | {
            "fund": published.fund,
            "date": published.date,
            "class": published.figures.share_class,
            "version": published.version,
            "stale": "stale" if (published.fund, published.date) in stale else None,
        }


def profit(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for figures in close.classes:
            most = max(distributable(figures), Decimal("0.00"))
            per_share = (most / figures.shares).quantize(Decimal("0.0001"), ROUND_DOWN) if figures.shares else None
            row = {"class": figures.share_class, "distributable": most, "per_share": per_share}
            yield _fund_and_date(close) | structs.asdict(figures) | row


def returns(db: Connection, query: Query) -> Rows:
    """Growth since each fund's opening, as if every distribution were reinvested on its ex-date."""
    last: dict[tuple[str, str], tuple[ClassNav, Decimal]] = {}
    for published in versions.load_navs(db, query.funds, dt.date.min, query.last, query.as_of):
        key, figures = (published.fund, published.figures.share_class), published.figures
        day, paid, index = None, None, ONE
        if key in last:
            before, index = last[key]
            day, paid = growth(before, figures), paid_between(before, figures)
            index *= ONE + day
        last[key] = (figures, index)
        if published.date >= query.first:
            grown = {"growth": None if day is None else rounded(day, 6), "since_opening": rounded(index - ONE, 6)}
            yield (
                structs.asdict(figures)
                | {"fund": published.fund, "date": published.date, "class": key[1], "distributed": paid or None}
                | grown
            )


def balances(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        yield from (_fund_and_date(close) | {"line": line, "amount": amount} for line, amount in close.lines.items())


def dues(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        yield from (structs.asdict(due) | {"due": due.date} | _fund_and_date(close) for due in close.dues)


def side_pockets(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for pocket in close.pockets:
            head = _fund_and_date(close) | {"opened": pocket.opened}
            for position in pocket.positions:
                yield head | {
                    "line": position.security,
                    "quantity": position.quantity,
                    "amount": position.market_value + position.interest,
                }
            for account, balance in pocket.balances.items():
                if account in chart.LINES:
                    yield head | {"line": chart.LINES[account], "amount": balance}


def payouts(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for opened, paid in [(None, close.payouts), *((pocket.opened, pocket.payouts) for pocket in close.pockets)]:
            yield from (_fund_and_date(close) | structs.asdict(payout) | {"side_pocket": opened} for payout in paid)


def positions(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        yield from (_fund_and_date(close) | structs.asdict(position) for position in close.positions)


def deals(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        yield from (_fund_and_date(close) | structs.asdict(deal) for deal in close.deals)


def fees(db: Connection, query: Query) -> Rows:
    # A holiday's fees are in the close of the next valuation day.
    last = query.home.calendar.add_trading(query.date, 1) if query.date else query.last
    for close in versions.each_close(db, query.funds, query.first, last, query.as_of):
        for fee in close.fees:
            if query.date in (None, fee.date):
                yield structs.asdict(fee) | {"fund": close.fund, "class": fee.share_class}


def trial_balance(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for account, balance in sorted(close.balances.items()):
            yield _fund_and_date(close) | _account_columns(account, balance)


def journal(db: Connection, query: Query) -> Rows:
    for close in _closes(db, query):
        for number, entry in enumerate(close.journal, 1):
            head = _fund_and_date(close) | {
                "entry": number,
                "cause": entry.cause,
                "memo": str(entry.memo),
                "source": entry.source,
            }
            yield from (
                head | _account_columns(posting.account, posting.amount) | {"subject": posting.subject}
                for posting in entry.postings
            )


def _closes(db: Connection, query: Query) -> Iterator[Close]:
    return versions.each_close(db, query.funds, query.first, query.last, query.as_of)


def _fund_and_date(close: Close) -> dict[str, Any]:
    return {"fund": close.fund, "date": close.date}


def _account_columns(account: str, amount: Decimal) -> dict[str, Any]:
    name = chart.name(account)
    return {
        "account": account,
        "name": name.chinese,
        "english": name.english,
        "debit" if amount >= 0 else "credit": abs(amount),
    }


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
    "balances": _view("Net assets other than securities; liabilities are negative", "line amount", balances),
    "dues": _view("Cash that is yet to reach or leave the bank", "kind subject arose due amount", dues),
    "distributable": _view(
        "Each class's distributable profit", "class shares nav undistributed realised distributable per_share", profit
    ),
    "returns": _view(
        "Each class's growth, allowing for distributions",
        "class nav cumulative_nav distributed growth since_opening",
        returns,
    ),
    "side-pockets": _view("What each side pocket holds", "opened line quantity amount", side_pockets),
    "payouts": _view("Cash paid out of a liquidation or a side pocket", "side_pocket rank subject amount", payouts),
    "fees": _view("Fees accrued, by calendar day", "fee class base rate amount", fees),
    "trial-balance": _view("The balance of every account", "account name english debit credit", trial_balance),
    "journal": _view("The day's entries", "entry cause account name subject debit credit memo source", journal),
}
