"""Futures, which are settled in cash every day. A position's `cost` is its initial value, and positive."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from fundops.books import chart
from fundops.books.book import Book
from fundops.books.trades import COSTS
from fundops.messages import msg
from fundops.model.close import Position, Posting
from fundops.model.findings import hold, lacking
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Security
from fundops.terms.instruments import FUTURES
from fundops.valuation.numbers import ZERO, fen

ACCOUNT = chart.ACCOUNTS["futures_account"]
LONG, SHORT = 1, -1


@dataclass(slots=True)
class Side:
    """The long or the short lots of one contract."""

    lots: Decimal = Decimal(0)
    initial: Decimal = ZERO


def multiplier_of(security: Security) -> Decimal:
    """The contract multiplier. Raises `Held` if there is none."""
    if not security.multiplier:
        raise lacking(security, security.security, "multiplier", msg("need.future"))
    return security.multiplier


def unrealised(position: Position, multiplier: Decimal) -> Decimal:
    """The position's gain over its initial value."""
    gain = fen(abs(position.quantity) * position.price * multiplier) - position.cost
    return gain if position.quantity > 0 else -gain


def fair_value_postings(code: str, change: Decimal) -> list[Posting]:
    """Posts a change in value and its offset: it is settled in cash each day, so it adds nothing to assets."""
    return [Posting("3102.gain", change, code), Posting("3102.settled", -change, code)]


def settle_futures(book: Book) -> None:
    """Posts the day's futures trades, and settles each contract at the settlement price."""
    securities = book.day.market.securities
    trades = defaultdict(list)
    for trade in book.day.of(Trade):
        if securities[trade.security].type in FUTURES:
            trades[trade.security].append(trade)
    before, book.futures = book.futures, []
    for code in sorted({*trades, *(position.security for position in before)}):
        _settle(book, securities[code], [position for position in before if position.security == code], trades[code])


def _settle(book: Book, security: Security, before: list[Position], trades: list[Trade]) -> None:
    code, multiplier = security.security, multiplier_of(security)
    sides = {LONG: Side(), SHORT: Side()}
    points = ZERO
    for position in before:
        sides[LONG if position.quantity > 0 else SHORT] = Side(abs(position.quantity), position.cost)
        points -= position.quantity * position.price
    for trade in sorted(trades, key=lambda trade: (trade.date, trade.side.startswith("close"))):
        points -= _trade(book, trade, sides, multiplier) * trade.price
    after, source = [], trades[-1].source if trades else ""
    if any(side.lots for side in sides.values()):
        mark = book.mark_of(code)
        source = mark.source
        points += (sides[LONG].lots - sides[SHORT].lots) * mark.price
        if security.maturity and security.maturity <= book.day.date:
            _expire(book, security, sides)
        else:
            book.findings += mark.notes
        after = [
            Position(code, sign * side.lots, side.initial, mark.price, mark.date, ZERO, ZERO, mark.method, source)
            for sign, side in sides.items()
            if side.lots
        ]
    result = fen(points * multiplier)
    change = sum((unrealised(position, multiplier) for position in after), ZERO) - sum(
        unrealised(position, multiplier) for position in before
    )
    postings = [
        Posting(ACCOUNT, result, code),
        Posting("6101", -change, code),
        Posting("6111.futures", change - result, code),
    ]
    book.post("prices", msg("memo.settle-futures"), postings + fair_value_postings(code, change), source)
    book.gained.append((security, result))
    book.futures += after


def _trade(book: Book, trade: Trade, sides: dict[int, Side], multiplier: Decimal) -> Decimal:
    """Posts the trade. Returns the lots bought, negative for a sale."""
    action, _, direction = trade.side.partition("_")
    if not direction:
        message = msg("trade-side.of-a-future", trade=trade.trade_id, side=trade.side, security=trade.security)
        raise hold(message, trade.security, trade, "side")
    sign = LONG if direction == "long" else SHORT
    side, lots = sides[sign], trade.quantity
    if action == "open":
        side.initial += fen(lots * trade.price * multiplier)
        memo = msg("memo.open-long" if sign == LONG else "memo.open-short", lots=lots, price=trade.price)
    elif 0 < lots <= side.lots:
        side.initial -= fen(side.initial * lots / side.lots)
        memo = msg("memo.close-long" if sign == LONG else "memo.close-short", lots=lots, price=trade.price)
        lots = -lots
    else:
        message = msg(
            "oversold.long-lots" if sign == LONG else "oversold.short-lots",
            trade=trade.trade_id,
            lots=lots,
            security=trade.security,
            open=side.lots,
        )
        raise hold(message, trade.security, trade, "quantity", remedy=msg("remedy.deliver-opening-trade"))
    side.lots += lots
    fees, commission = fen(trade.fees or ZERO), fen(trade.commission or ZERO)
    postings = [
        Posting(COSTS, fees + commission, trade.security),
        Posting(ACCOUNT, -fees, trade.security),
        Posting(chart.ACCOUNTS["commission"], -commission, trade.security),
    ]
    book.post("trades", memo, postings, trade.source)
    return sign * lots


def _expire(book: Book, security: Security, sides: dict[int, Side]) -> None:
    code, mark = security.security, book.mark_of(security.security)
    if security.maturity and mark.date < security.maturity:
        raise hold(msg("no-price.expired", security=code, maturity=security.maturity), code)
    if security.type == "bond_future":
        book.tell("alert", msg("delivery.lots-open", security=code, price=mark.price), code)
    for side in sides.values():
        side.lots = Decimal(0)
