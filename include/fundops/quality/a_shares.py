"""An A-share's close against its board's daily limit (涨跌停), and its code against Beijing's change."""

import datetime as dt
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from fundops.calendar import DAY
from fundops.messages import Message, msg
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.rows.market import Price, Security
from fundops.model.tolerances import Tolerances
from fundops.quality.pre_close import check_pre_close
from fundops.quality.quotes import RECENT, Quote, actions_between, ex_price, quotes
from fundops.quality.rules import at

_TICK = Decimal("0.01")
_NEW_BEIJING_CODES = dt.date(2025, 10, 9)


def check_close(
    day: FundDay, security: Security, last: Quote, now: Quote, row: Price, tolerances: Tolerances, *, entitled: bool
) -> Iterator[Finding]:
    """Checks the move from `last` to `now`.

    `entitled` means that the fund held the share overnight, so it would lose by a corporate action that the books
    lack.
    """
    code = security.security
    actions = actions_between(day.market, code, last.date, now.date)
    reference = ex_price(day.market, security, last.price, actions)
    limit = _daily_limit(code, tolerances)
    if row.pre_close and row.pre_close != reference:
        mismatch = check_pre_close(day, security, last.row, row, tolerances, limit) if entitled and last.row else None
        if mismatch:
            yield mismatch
        if mismatch is None or mismatch.severity != "hold":
            reference = row.pre_close if _within_limit(now.price, row.pre_close, limit, tolerances) else reference
        elif _within_limit(now.price, row.pre_close, limit, tolerances):
            return
    if _within_limit(now.price, reference, limit, tolerances):
        return
    if actions:
        message = msg(
            "price-limit.ex",
            security=code,
            close=now.price,
            date=now.date,
            limit=limit.normalize(),
            last_close=last.price,
            ex_price=reference,
        )
    else:
        message = msg(
            "price-limit", security=code, close=now.price, date=now.date, limit=limit.normalize(), last_close=last.price
        )
    severity: Severity = "hold"
    if reason := _why_no_limit(day, security, last, now, tolerances):
        severity = "warning" if reference / 2 <= now.price <= reference * 2 else "alert"
        message = msg("price-limit.excused", breach=message, cause=reason)
    yield at(row, severity, message, "close", remedy=msg("remedy.price-or-action"))


def check_code(day: FundDay, code: str) -> Iterator[Finding]:
    """Holds on a Beijing stock that is held under its old code, for which prices have stopped."""
    if code.endswith(".BJ") and not code.startswith("920") and day.date >= _NEW_BEIJING_CODES:
        row = day.market.prices(day.calendar.add_trading(day.date + DAY, -1)).get(code)
        if row is None or not row.close or row.suspended:
            yield finding("hold", msg("old-code", security=code, date=_NEW_BEIJING_CODES), code, feed="prices")


def _why_no_limit(day: FundDay, security: Security, last: Quote, now: Quote, tolerances: Tolerances) -> Message | None:
    """The reason why the daily limit may not apply to this move, or None."""
    if last.row is None or last.date < day.calendar.add_trading(now.date, -1):
        return msg("cause.gap-in-quotes")
    listing_cutoff = day.calendar.add_trading(now.date, -tolerances.new_listing_days)
    if security.list_date:
        return msg("cause.new-listing") if security.list_date > listing_cutoff else None
    # With no list_date: it is new if its quotes began recently, and other securities were quoted the day before.
    first = min(quote.date for quote in quotes(day.market, security, listing_cutoff - RECENT))
    seems_new = first > listing_cutoff and day.market.prices(day.calendar.add_trading(first, -1))
    return msg("cause.seeming-new-listing") if seems_new and last.price / 5 <= now.price <= last.price * 5 else None


def _daily_limit(code: str, tolerances: Tolerances) -> Decimal:
    if code.endswith(".BJ"):
        return tolerances.beijing_limit
    growth = code.startswith("68" if code.endswith(".SH") else "30")
    return tolerances.growth_board_limit if growth else tolerances.main_board_limit


def _within_limit(price: Decimal, reference: Decimal, limit: Decimal, tolerances: Tolerances) -> bool:
    slack = tolerances.limit_slack
    return _to_tick(reference * (1 - limit)) - slack <= price <= _to_tick(reference * (1 + limit)) + slack


def _to_tick(price: Decimal) -> Decimal:
    return price.quantize(_TICK, ROUND_HALF_UP)
