"""Futures: lots times the move of the price, settled in the futures account."""

from collections import defaultdict
from decimal import Decimal

from fundops.model.close import Position
from fundops.model.rows.fund import Trade
from fundops.review.proof import prices
from fundops.review.proof.worksheet import ZERO, Taxable, Worksheet, fen, total
from fundops.terms.instruments import FUTURES

LINE = "futures_account"


def explain(sheet: Worksheet) -> list[Taxable]:
    securities = sheet.day.market.securities
    held: defaultdict[str, list[Position]] = defaultdict(list)
    trades: defaultdict[str, list[Trade]] = defaultdict(list)
    for position in sheet.previous.positions:
        if securities[position.security].type in FUTURES:
            held[position.security].append(position)
    for trade in sheet.day.of(Trade):
        if securities[trade.security].type in FUTURES:
            trades[trade.security].append(trade)
    results = []
    for code in sorted({*held, *trades}):
        future, before = securities[code], next(iter(held[code]), None)
        quotes = prices.quotes(sheet, future, before)
        price, multiplier = quotes[0].price if quotes else trades[code][-1].price, future.multiplier or ZERO
        moved = multiplier * total(position.quantity * (price - position.price) for position in held[code])
        traded = multiplier * total(_bought(trade) * (price - trade.price) for trade in trades[code])
        commission = total(fen(trade.commission or ZERO) for trade in trades[code])
        sheet.expect(LINE, "prices", moved)
        sheet.expect(LINE, "trades", traded - total(fen(trade.fees or ZERO) for trade in trades[code]))
        sheet.expect("commission", "trades", -commission)
        results.append(Taxable(future, gain=moved + traded))
    return results


def _bought(trade: Trade) -> Decimal:
    return trade.quantity if trade.side in ("open_long", "close_short") else -trade.quantity
