"""What an election, a merger or a redemption brings, against what it gives up."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal

from fundops.messages import msg
from fundops.model.close import Close
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import cash_currency, face, foreign_currency, schedule_of
from fundops.model.rows.fund import Election
from fundops.model.rows.market import Security
from fundops.model.tolerances import Tolerances
from fundops.quality.quotes import RECENT, actions_between, ex_price, quotes
from fundops.quality.rules import at
from fundops.terms.instruments import BONDS

_FEN = Decimal("0.01")


def check_elections(day: FundDay, previous: Close, tolerances: Tolerances) -> Iterator[Finding]:
    """Holds on an election that is worth far more or far less than what it gives up."""
    for row in day.of(Election):
        security = day.market.securities.get(row.security)
        sides = _both_sides(day, previous, row, security) if security else None
        if sides and _are_far_apart(*sides, tolerances):
            given, received = ((row.quantity * side).quantize(_FEN) for side in sides)
            message = msg("election-value", election=row.ref, security=row.security, given=given, received=received)
            yield at(row, "hold", message, "price")


def check_exchanges(day: FundDay, previous: Close, tolerances: Tolerances) -> Iterator[Finding]:
    """Alerts on such a merger or redemption, and on rights that a side pocket takes up."""
    actions = day.market.actions(previous.date)
    for position in previous.positions if actions else ():
        for action in actions.get(position.security, ()):
            if action.kind not in ("merger", "redemption") or position.quantity <= 0:
                continue
            share = _worth(day, previous, action.into) if action.into else Decimal(0)
            if share is None:
                continue
            given = (position.market_value + position.interest) / position.quantity
            received = share * (action.ratio or 1) + (action.cash_per_share or 0) * _rate(day, cash_currency(action))
            if _are_far_apart(given, received, tolerances):
                given, received = given.quantize(_FEN), received.quantize(_FEN)
                message = msg(
                    "action-value", kind=action.kind, security=action.security, given=given, received=received
                )
                yield at(action, "alert", message, "ratio" if action.into else "cash_per_share")
    for position in (position for pocket in previous.pockets for position in pocket.positions):
        code = position.security
        waived = sum(row.quantity for row in day.of(Election) if (row.type, row.security) == ("waive_rights", code))
        for action in actions.get(code, ()):
            if action.kind == "rights" and (shares := position.quantity * (action.ratio or 0) // 1 - waived) > 0:
                message = msg("rights.in-side-pocket", security=code, shares=shares, date=action.ex_date)
                yield at(action, "alert", message, "ratio")


def _are_far_apart(given: Decimal, received: Decimal, tolerances: Tolerances) -> bool:
    return max(given, received) > min(given, received) * tolerances.trade_price_factor


def _both_sides(day: FundDay, previous: Close, row: Election, security: Security) -> tuple[Decimal, Decimal] | None:
    """What one unit gives up and what it brings, in yuan. None if that is not known: the books hold on a bad row."""
    left = face(schedule_of(day.market, row.security), security, day.date)
    unit = _worth(day, previous, row.security) or (left if security.type in BONDS else None)
    if row.type == "put":
        return (unit, row.price or left) if unit else None
    if not (unit and row.price) or row.type == "waive_rights":
        return None
    if row.type == "reinvest":
        return row.price * _rate(day, foreign_currency(security)), unit
    if not (share := _worth(day, previous, row.into or security.underlying or "")):
        return None
    if row.type == "convert":
        return unit, left / row.price * share
    return unit + (row.ratio or 1) * row.price, (row.ratio or 1) * share


def _worth(day: FundDay, previous: Close, code: str) -> Decimal | None:
    """One unit in yuan: at its last quote, or else as the fund last valued it."""
    market = day.market
    if (security := market.securities.get(code)) is None:
        return None
    held = next((position for position in previous.positions if position.security == code), None)
    priced = market.securities.get(security.underlying or "", security) if security.type == "stock" else security
    if quote := next(quotes(market, priced, day.date - RECENT if held else dt.date.min), None):
        price = ex_price(market, priced, quote.price, actions_between(market, priced.security, quote.date, day.date), 4)
        return price * _rate(day, foreign_currency(priced))
    return held.price * (held.fx or 1) if held else None


def _rate(day: FundDay, currency: str | None) -> Decimal:
    fx = day.market.fx(currency) if currency else None
    return fx.rate if fx else Decimal(1)
