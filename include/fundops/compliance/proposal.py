"""The close that would result from proposed trades and deals, if all were settled."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace as amended
from decimal import Decimal

from msgspec.structs import replace

from fundops.compliance.lines import ZERO, consideration, reduces
from fundops.errors import FundopsError
from fundops.model.close import Close, OpenDeal, Position
from fundops.model.inputs import FundDay
from fundops.model.rows import Row
from fundops.model.rows.fund import Deal, Trade
from fundops.model.rows.market import Security
from fundops.model.rows.supervision import Bid
from fundops.terms.instruments import FUTURES

FEEDS = (Trade, Deal, Bid)
_CASH_FLOW = {"deposit": -1, "reverse_repo": -1, "repo": 1, "margin_loan": 1, "lending": 0}


def proposed(day: FundDay, close: Close, rows: Sequence[Row]) -> tuple[FundDay, Close]:
    """The day and the close with the proposed rows applied.

    A security that is held keeps the close's value per unit. A new one is valued at what is paid for it.
    """
    by_feed = {kind.feed: [row for row in rows if isinstance(row, kind)] for kind in FEEDS}
    day = amended(day, previous=day.date, rows={**day.rows, **by_feed})
    positions = {(position.security, position.quantity < 0): position for position in close.positions}
    bank = close.bank
    for trade in sorted(day.of(Trade), key=reduces):
        security = _security(day, trade)
        paid = consideration(day, trade, security)
        key = (trade.security, trade.side.endswith("short"))
        positions[key] = _position_after(positions.get(key), trade, security, paid)
        bank -= (trade.fees or ZERO) + (ZERO if security.type in FUTURES else -paid if reduces(trade) else paid)
        if not positions[key].quantity:
            del positions[key]
    deals = [_open_deal(deal, day.date) for deal in day.of(Deal)]
    bank += sum(_CASH_FLOW[deal.type] * deal.principal for deal in deals)
    lent, borrowed = (
        sum((deal.principal for deal in deals if _CASH_FLOW[deal.type] == sign), ZERO) for sign in (-1, 1)
    )
    assets = (
        _total_value(list(positions.values()))
        - _total_value(close.positions)
        + lent
        + max(bank, ZERO)
        - max(close.bank, ZERO)
    )
    owed = borrowed + max(-bank, ZERO) - max(-close.bank, ZERO)
    return day, replace(
        close,
        positions=[positions[key] for key in sorted(positions)],
        deals=[*close.deals, *deals],
        bank=bank,
        total_assets=close.total_assets + assets,
        liabilities=close.liabilities + owed,
        net_assets=close.net_assets + assets - owed,
    )


def _security(day: FundDay, trade: Trade) -> Security:
    if (security := day.market.securities.get(trade.security)) is None:
        raise FundopsError(
            f"{trade.source}, field security: {trade.security} is not known. Pass a securities.csv for it too."
        )
    if (security.type in FUTURES) == (trade.side in ("buy", "sell")):
        raise FundopsError(f"{trade.source}, field side: `{trade.side}` does not fit a {security.type}. Fix it.")
    if security.type in FUTURES and not security.multiplier:
        raise FundopsError(f"{trade.source}: {trade.security} has no multiplier. Add it to securities.csv.")
    return security


def _position_after(old: Position | None, trade: Trade, security: Security, paid: Decimal) -> Position:
    held = abs(old.quantity) if old else ZERO
    left = held - trade.quantity if reduces(trade) else held + trade.quantity
    if left < 0:
        raise FundopsError(f"{trade.source}, field quantity: {trade.fund} holds only {held} of {trade.security}.")
    quantity = -left if trade.side.endswith("short") else left
    if old is None:
        value = ZERO if security.type in FUTURES else paid
        return Position(trade.security, quantity, paid, trade.price, trade.date, value, ZERO, "proposed")
    return replace(
        old, quantity=quantity, market_value=old.market_value * left / held, interest=old.interest * left / held
    )


def _total_value(positions: Sequence[Position]) -> Decimal:
    return sum((position.market_value + position.interest for position in positions), ZERO)


def _open_deal(deal: Deal, closed: dt.date) -> OpenDeal:
    start = max(deal.date, closed + dt.timedelta(days=1))
    return OpenDeal(
        deal.deal_id, deal.type, deal.counterparty, start, deal.maturity, deal.principal, deal.rate, deal.basis or 365,
        ZERO, deal.market, deal.callable, deal.tags, deal.security, deal.quantity,
    )  # fmt: skip
