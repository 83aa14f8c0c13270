"""The prices that the feeds and the decisions give for a security.

Which of a row's prices a fund uses is a matter of its terms. The proof accepts any of them, and no other.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from fundops.calendar import DAY
from fundops.model.close import Position
from fundops.model.decisions.books import FairValue, IndexReturn
from fundops.model.market import Market
from fundops.model.reference_prices import adjust, face, foreign_currency, schedule_of, without_third_currency
from fundops.model.rows.market import CorporateAction, Price, Security
from fundops.review.proof.worksheet import ONE, ZERO, Worksheet, fen
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES

LATE = dt.timedelta(days=31)  # a price that is older than this when it arrives is not looked for
# The model's discount for locked-up stock follows the share's volatility, which the proof does not work out.
_MOST_DISCOUNT, _DISCOUNT_MOVE = Decimal("0.5"), Decimal("0.05")
_NOT_FROM_THE_MARKET = ("fair-value", "amortised-cost")


class Quote(NamedTuple):
    """A price for today, in the security's currency."""

    price: Decimal
    full_on: dt.date | None = None  # the day whose accrued interest it contains


def exchange_rate(market: Market, security: Security, date: dt.date | None = None) -> Decimal:
    return rate_of(market, foreign_currency(security), date)


def rate_of(market: Market, currency: str | None, date: dt.date | None = None) -> Decimal:
    """Yuan for one unit of the currency."""
    row = market.fx(currency, date) if currency not in (None, "CNY", "RMB") else None
    return row.rate if row else ONE


def actions_of(market: Market, security: Security, after: dt.date) -> Sequence[CorporateAction]:
    """The actions since that date, oldest first. A locked-up line shares those of its listed stock."""
    actions = market.actions(after)
    shared = actions.get(security.underlying or "", ()) if security.type == "stock" else ()
    by_kind = {(action.ex_date, action.kind): action for action in (*shared, *actions.get(security.security, ()))}
    return sorted(by_kind.values(), key=lambda action: action.ex_date)


def agreed(sheet: Worksheet, code: str) -> FairValue | None:
    """The fair-value decision in force, if any."""
    for decision in reversed(sheet.day.decided(FairValue)):
        covered = decision.date > sheet.previous.date or sheet.day.date <= (decision.until or decision.date)
        if decision.security == code and covered:
            return decision
    return None


def quotes(sheet: Worksheet, security: Security, before: Position | None) -> list[Quote]:
    """The prices that the security may stand at, the likeliest first. None at all: it stands at cost."""
    market = sheet.day.market
    if decision := agreed(sheet, security.security):
        price = _brought_to_today(market, security, decision.price, decision.date)
        return [Quote(price), Quote(price, decision.date)] if security.type in BONDS else [Quote(price)]
    row, found = _latest_row(market, security, before), []
    if row:
        for price, is_full in _prices_in(row, security):
            price = _brought_to_today(market, security, price, row.date)
            found.append(Quote(_with_index(sheet, security, price, row.date), row.date if is_full else None))
    if before and before.set_aside and not (row and row.date > before.set_aside.date):
        found.append(Quote(_brought_to_today(market, security, before.set_aside.price, before.set_aside.as_of)))
    if before and before.method != "cost" and not (row and row.date > before.price_date and _is_usual(row, security)):
        price = before.price
        if security.type in BONDS:
            price = before.market_value / before.quantity / (before.fx or ONE)
        price = _brought_to_today(market, security, price, sheet.previous.date)
        found.insert(0 if before.method == "carried" else len(found), Quote(price))
    return found


def locked_up(sheet: Worksheet, line: Security, before: Position | None) -> list[tuple[Decimal, Decimal]]:
    """The lowest and the highest price of a locked-up line, for each price that its share may stand at."""
    share = sheet.day.market.securities[line.underlying or ""]
    held = next((position for position in sheet.previous.positions if position.security == share.security), None)
    least, most = _kept_after_discount(sheet, line, share, before)
    listed = quotes(sheet, share, held) + (quotes(sheet, share, None) if held else [])
    return [(quote.price * least, quote.price * most) for quote in listed]


def _kept_after_discount(
    sheet: Worksheet, line: Security, share: Security, before: Position | None
) -> tuple[Decimal, Decimal]:
    market = sheet.day.market
    if (line.lockup_end or dt.date.min) <= market.date:
        return ONE, ONE
    rows = (row for code in (line.security, share.security) for row in market.history(code, market.date - LATE))
    if given := max((row for row in rows if row.discount is not None), key=lambda row: row.date, default=None):
        return 1 - (given.discount or ZERO), 1 - (given.discount or ZERO)
    then = market.prices(before.price_date).get(share.security) if before and before.method == "lock-up" else None
    was_agreed = any(decision.security == share.security for decision in sheet.day.decided(FairValue))
    if before and then and then.close and before.price_date == sheet.previous.date and not was_agreed:
        kept = before.price / then.close
        return kept - _DISCOUNT_MOVE, min(kept + _DISCOUNT_MOVE, ONE)
    return 1 - _MOST_DISCOUNT, ONE


def _latest_row(market: Market, security: Security, before: Position | None) -> Price | None:
    code = security.security
    is_known = before is not None and before.method not in _NOT_FROM_THE_MARKET
    after = max(before.price_date - DAY, market.date - LATE) if before and is_known else dt.date.min
    if security.type in FUTURES and security.maturity and (last := market.prices(security.maturity).get(code)):
        return last if security.maturity <= market.date else _first_priced(market.history(code, after), security)
    row = _first_priced(market.history(code, after), security)
    if (row is None or row.suspended) and before and is_known and (known := market.prices(before.price_date).get(code)):
        row = _first_priced(filter(None, (row, known)), security)
    return row


def _first_priced(rows: Iterator[Price], security: Security) -> Price | None:
    """The first row with a price. A close that only repeats a suspended security's last one counts if none has."""
    repeated = None
    for row in rows:
        if _prices_in(row, security):
            if not (row.suspended and security.type == "stock"):
                return row
            repeated = row
    return repeated


def _prices_in(row: Price, security: Security) -> list[tuple[Decimal, bool]]:
    """The row's prices for this type of security, and whether each contains accrued interest."""
    given: list[tuple[Decimal | None, bool]]
    if security.type in BONDS:
        close_is_full = security.type in CONVERTIBLES and "clean_quoted" not in security.tags
        given = [(row.clean_price, False), (row.full_price, True), (row.close, close_is_full)]
    elif security.type in FUTURES:
        given = [(row.settle, False)]
    elif security.fund_type == "money":
        par = None if row.income_per_10k is None else Decimal(100 if security.listing == "etf" else 1)
        given = [(par, False), (row.nav, False), (row.close if security.listing == "etf" else None, False)]
    elif security.type == "fund" and (security.listing or "otc") in ("otc", "lof"):
        given = [(row.nav, False)]
    else:
        given = [(row.close, False)]
    return [(price, is_full) for price, is_full in given if price]


def _is_usual(row: Price, security: Security) -> bool:
    """False for a row that a fund may pass over for an older price."""
    if security.type in BONDS and security.type not in CONVERTIBLES:
        return bool(row.clean_price or row.full_price)
    return not row.suspended and (security.fund_type != "money" or row.income_per_10k is not None)


def _brought_to_today(market: Market, security: Security, price: Decimal, date: dt.date) -> Decimal:
    """A price of that date, less what the security has paid out since."""
    if date >= market.date:
        return price
    if security.type in BONDS:
        schedule = schedule_of(market, security.security)
        return price - face(schedule, security, date) + face(schedule, security, market.date)
    since = (without_third_currency(market, security, action) for action in actions_of(market, security, date))
    for _, actions in groupby(since, key=lambda action: action.ex_date):
        price = adjust(price, actions, 4 if security.type == "fund" else 2, exchange_rate(market, security))
    return price


def _with_index(sheet: Worksheet, security: Security, price: Decimal, date: dt.date) -> Decimal:
    market = sheet.day.market
    for decision in reversed(sheet.day.decided(IndexReturn)):
        if decision.security == security.security and date <= decision.date and date < market.date:
            then = market.prices(date).get(decision.index)
            now = next((row.close for row in market.history(decision.index, date - DAY) if row.close), ZERO)
            return fen(price * now / then.close) if then and then.close else price
    return price
