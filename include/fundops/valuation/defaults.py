"""A default that becomes known after the books have collected a payment that it stopped."""

import datetime as dt
from collections.abc import Callable, Iterator

from msgspec import structs

from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.close import Close
from fundops.model.findings import Finding, Held, finding
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.reference_prices import schedule_of
from fundops.model.rows.market import Security
from fundops.valuation.bonds import Bond

_LONGEST_CLOSURE = 14  # days without a close


def late_defaults(day: FundDay, previous: Close, earlier: Callable[[dt.date], Close | None]) -> Iterator[Finding]:
    """Holds once for each such bond, on the day that its `default_date` comes. The fund may no longer have it."""
    market = day.market
    for security, dates in market.memo(("books.defaults", previous.date), lambda: _unpaid(market, previous.date)):
        code = security.security
        if date := next((date for date in dates if _held_before(code, date, earlier)), None):
            message = msg("default-after-payment", security=code, default_date=security.default_date, date=date)
            yield finding("hold", message, code, security, field="default_date")


def _unpaid(market: Market, closed: dt.date) -> list[tuple[Security, list[dt.date]]]:
    """The bonds whose default is news since that close, each with the payments that had been taken as made."""
    unpaid = []
    for security in market.securities.values():
        if security.default_date and security.default_date <= closed:
            known = market.as_stated_on(security, closed).default_date
            if known is None or known > security.default_date:
                as_known = structs.replace(security, default_date=known)
                bond = Bond(as_known, schedule_of(market, security.security), market.date)
                try:
                    payments = bond.payments(security.default_date - DAY, closed)
                except Held:  # with such terms no fund can have been paid
                    continue
                unpaid.append((security, sorted({payment.date for payment in payments})))
    return unpaid


def _held_before(code: str, date: dt.date, earlier: Callable[[dt.date], Close | None]) -> bool:
    closes = (earlier(date - DAY * back) for back in range(1, _LONGEST_CLOSURE + 1))
    if (close := next(filter(None, closes), None)) is None:
        return False
    positions = [*close.positions, *(position for pocket in close.pockets for position in pocket.positions)]
    return code in {position.security for position in positions} | {trade.security for trade in close.unsettled}
