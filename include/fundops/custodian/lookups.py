"""Finding things in the market: the last row that gives a figure, a rate, a security's events."""

import datetime as dt
from calendar import monthrange
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from msgspec import structs

from fundops.custodian.account import Account
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.market import Market
from fundops.model.rows.market import CorporateAction, Price, Security
from fundops.terms.instruments import BONDS

DAY = dt.timedelta(days=1)
LATEST_ARRIVAL = dt.timedelta(days=31)
ONE = Decimal(1)
KINDS = ("distribution", "rights", "split", "merger", "redemption")


def months_on(start: dt.date, months: int) -> dt.date:
    """The same day of the month, that many months later; or that month's last day."""
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return dt.date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))


def market_of(name: str) -> str:
    return name.rpartition(".")[2]


def figure(row: Price, column: str) -> Decimal | None:
    """The row's value in that column, or None. Zero counts as an income, but not as a price."""
    if column == "close" and row.suspended:
        return None
    value: Decimal | None = getattr(row, column)
    return value if value or column == "income_per_10k" else None


def latest(
    account: Account, name: str, *columns: str, until: dt.date | None = None
) -> tuple[dt.date, str, Decimal] | None:
    """The date, column and figure of the last row that gives one of the columns, which are in order of preference."""
    market = account.day.market
    until = until or market.date

    row = market.prices(until).get(name)
    if row and (value := figure(row, columns[0])) is not None:  # the usual case needs no search
        return until, columns[0], value

    def search(after: dt.date) -> Price | None:
        rows = (row for row in market.history(name, after) if row.date <= until)
        return next((row for row in rows if any(figure(row, column) is not None for column in columns)), None)

    def shared(after: dt.date) -> Price | None:
        return market.memo(("custodian row", name, columns, until, after), lambda: search(after))

    row = shared(market.date - LATEST_ARRIVAL)
    if row is None:
        key = " ".join([name, *columns, *([str(until)] if until < market.date else [])])
        row = account.kept.old_prices[key] if key in account.kept.old_prices else shared(dt.date.min)
        account.old_prices[key] = row and structs.replace(row, file="", row=0)
    if row is None:
        return None
    return next((row.date, column, value) for column in columns if (value := figure(row, column)) is not None)


def first_repeated_close(account: Account, name: str) -> tuple[dt.date, str, Decimal] | None:
    """The first close given for a security that has been suspended since before the first file."""
    key, known = f"{name} repeated", account.kept.old_prices
    market = account.day.market
    row = known.get(key)
    if row is None:
        after = market.date - LATEST_ARRIVAL if key in known else dt.date.min
        rows = market.memo(("custodian repeats", name, after), lambda: list(market.history(name, after)))
        row = next((structs.replace(repeated, file="", row=0) for repeated in reversed(rows) if repeated.close), None)
    account.old_prices[key] = row
    return (row.date, "close", row.close) if row and row.close else None


def fx(market: Market, security: Security, day: dt.date | None = None) -> Decimal:
    """Yuan for one unit of the security's currency. Raises `Held` if there is no rate."""
    currency = security.currency or ("HKD" if security.security.endswith(".HK") else "CNY")
    if currency in ("CNY", "RMB"):
        return ONE
    if row := market.memo(("custodian fx", currency, day), lambda: market.fx(currency, day)):
        return row.rate
    raise hold(msg("no-fx.custodian", currency=currency), security.security)


def listed_share(security: Security) -> str | None:
    """The share that a locked-up or not yet listed line follows."""
    return security.underlying if security.type == "stock" and security.underlying != security.security else None


def events(market: Market, security: Security, after: dt.date) -> list[Sequence[CorporateAction]]:
    """Its corporate actions since that day: a list for each ex-date, each in the order in which the kinds apply."""
    if after >= market.date:
        return []
    actions = market.actions(after)
    by_date: dict[dt.date, dict[str, CorporateAction]] = defaultdict(dict)
    for name in (listed_share(security), security.security):  # its own replace the listed share's of the same kind
        for action in actions.get(name or "", ()):
            by_date[action.ex_date][action.kind] = action
    return [sorted(by_date[date].values(), key=_rank) for date in sorted(by_date)]


def _rank(action: CorporateAction) -> int:
    return KINDS.index(action.kind) if action.kind in KINDS else -1


def held_of(account: Account, group: str) -> list[Security]:
    """The fund's bonds, money funds, warrants or restricted lines, found without visiting every stock."""
    market = account.day.market
    names = market.memo("custodian groups", lambda: _groups(market))[group]
    return [market.securities[name] for name in sorted(account.held.keys() & names)]


def _groups(market: Market) -> Mapping[str, set[str]]:
    rows = market.securities.values()
    return {
        "bonds": {row.security for row in rows if row.type in BONDS},
        "money funds": {row.security for row in rows if row.fund_type == "money"},
        "warrants": {row.security for row in rows if row.type == "warrant"},
        "restricted": {row.security for row in rows if listed_share(row)},
    }
