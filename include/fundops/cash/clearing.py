"""The day's trades against the clearing house's record of them. They must match before a NAV is published."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fundops.messages import msg
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import market_of
from fundops.model.rows.cash import ClearedTrade
from fundops.model.rows.fund import Trade

_EXCHANGES = frozenset({"SH", "SZ", "BJ", "HK"})
_FEN = Decimal("0.01")


def match_trades(day: FundDay, cleared: Sequence[ClearedTrade], severity: Severity = "hold") -> Iterator[Finding]:
    """Compares totals by date, security and side, since the two parties number and split trades differently.

    Any record at all must cover every exchange. Other markets have other clearing houses, and count where they appear.
    """
    if not cleared and not day.terms.cash.reconcile.needs_clearing:
        return
    markets = _EXCHANGES | {market_of(row.security) for row in cleared}
    pairs: dict[tuple[dt.date, str, str], tuple[list[Trade], list[ClearedTrade]]] = defaultdict(lambda: ([], []))
    for trade in day.of(Trade):
        if market_of(trade.security) in markets:
            pairs[trade.date, trade.security, trade.side][0].append(trade)
    for row in cleared:
        pairs[row.date, row.security, row.side][1].append(row)
    for (date, code, side), (ours, theirs) in sorted(pairs.items()):
        if differs := _first_difference(day, code, ours, theirs):
            field, booked, stated = differs
            place = ours[0] if ours else theirs[0]
            if theirs:
                message = msg(
                    "trade-mismatch",
                    security=code,
                    side=side,
                    date=date,
                    field=field,
                    booked=booked,
                    stated=stated,
                    source=theirs[0].cited,
                )
            else:
                message = msg(
                    "trade-mismatch.uncleared", security=code, side=side, date=date, field=field, booked=booked
                )
            yield finding(severity, message, code, place, field, remedy=msg("remedy.find-wrong-record"), fund=day.fund)


def _first_difference(
    day: FundDay, code: str, ours: Sequence[Trade], theirs: Sequence[ClearedTrade]
) -> tuple[str, Decimal, Decimal] | None:
    zero = Decimal(0)
    booked, stated = sum((row.quantity for row in ours), zero), sum((row.quantity for row in theirs), zero)
    if booked != stated:
        return "quantity", booked, stated
    security = day.market.securities.get(code)
    multiplier = (security.multiplier if security else None) or 1
    booked = sum((row.quantity * row.price for row in ours), zero) * multiplier
    stated = sum((row.consideration for row in theirs), zero)
    if abs(booked - stated) > _FEN * max(len(ours), len(theirs)) / 2:  # each trade is rounded to the fen
        return "consideration", booked, stated
    booked, stated = sum((row.fees or zero for row in ours), zero), sum((row.fees or zero for row in theirs), zero)
    return ("fees", booked, stated) if booked != stated and any(row.fees is not None for row in theirs) else None
