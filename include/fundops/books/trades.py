"""Purchases and sales of securities."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal

from fundops.books import amortisation, chart, dividend_tax, holdings, money_funds
from fundops.books.book import Book
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.findings import hold
from fundops.model.reference_prices import market_of
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES
from fundops.valuation.bonds import bond_of
from fundops.valuation.numbers import ONE, ZERO, fen
from fundops.valuation.quotes import exchange_rate, security_of

SETTLEMENT_LAGS = {"IB": 0, "HK": 2}  # in the market's own days; 1 elsewhere
COSTS = "6111.costs"


def when_settled(code: str, date: dt.date, stated: dt.date | None) -> dt.date | int:
    """The settle date, or the number of the market's days until it."""
    return stated or SETTLEMENT_LAGS.get(market_of(code), 1) or date


def post_trades(book: Book, trades: Iterable[Trade]) -> None:
    """Posts the trades of all but futures: by date, and buys before sells."""
    for trade in sorted(trades, key=lambda trade: (trade.date, trade.side != "buy")):
        security = security_of(book.day.market, trade.security, trade)
        if security.type in FUTURES:
            continue
        if trade.side not in ("buy", "sell"):
            message = msg("trade-side.not-a-future", trade=trade.trade_id, side=trade.side, security=trade.security)
            raise hold(message, trade.security, trade, "side")
        if trade.quantity <= 0:
            message = msg("trade-quantity.not-positive", trade=trade.trade_id, quantity=trade.quantity)
            raise hold(message, trade.security, trade, "quantity")
        (_buy if trade.side == "buy" else _sell)(book, trade, security)
        if security.fund_type == "money":
            money_funds.traded(book, trade)


def _buy(book: Book, trade: Trade, security: Security) -> None:
    price, interest = _consideration(book, trade, security)
    postings = [holdings.add(book, security, trade.quantity, price)]
    holding = book.holdings[trade.security]
    if interest:
        postings.append(holdings.add_interest(book, holding, interest))
    _post(book, trade, postings, -price - interest)
    dividend_tax.acquired(book, holding, trade.quantity, trade.date)
    if amortisation.applies(book, security):
        when = when_settled(trade.security, trade.date, trade.settle_date)
        settled = when if isinstance(when, dt.date) else book.day.calendar.add_trading(trade.date, when)
        amortisation.bought(book, holding, price + interest, settled)


def _sell(book: Book, trade: Trade, security: Security) -> None:
    holding = holdings.require(book, trade)
    price, interest = _consideration(book, trade, security)
    tax = dividend_tax.on_sale(book, holding, trade.quantity, trade.date)
    postings = holdings.remove(book, holding, trade.quantity, price)
    if interest:
        postings.append(holdings.add_interest(book, holding, -interest))
    if tax:
        when = when_settled(trade.security, trade.date, trade.settle_date)
        postings += [Posting("6111.dividends", tax, trade.security)]
        postings += [book.expect("dividend_tax", trade.security, -tax, trade.date, when)]
    _post(book, trade, postings, price + interest)


def _consideration(book: Book, trade: Trade, security: Security) -> tuple[Decimal, Decimal]:
    """The trade's price and its accrued interest, both in yuan."""
    fx = trade.fx_rate or (exchange_rate(book.day.market, security, trade.date) or (ONE,))[0]
    amount = fen(trade.quantity * trade.price * fx)
    if trade.interest is not None or security.type not in BONDS:
        return amount, fen(trade.interest or ZERO)
    mark = book.marks.prices.get(trade.security)
    accrued = fen(trade.quantity * mark.accrued) if mark and mark.accrued else ZERO
    if security.type in CONVERTIBLES and "clean_quoted" not in security.tags:
        return amount - accrued, accrued
    if accrued and bond_of(book.day.market, security).has_coupon:
        message = msg("trade-interest.not-stated", trade=trade.trade_id, security=trade.security, accrued=accrued)
        book.tell("warning", message, trade.security, trade)
    return amount, ZERO


def _post(book: Book, trade: Trade, postings: list[Posting], cash: Decimal) -> None:
    fees, commission = fen(trade.fees or ZERO), fen(trade.commission or ZERO)
    when = when_settled(trade.security, trade.date, trade.settle_date)
    postings += [
        Posting(COSTS, fees + commission, trade.security),
        Posting(chart.ACCOUNTS["commission"], -commission, trade.security),
        for_security(book.expect("trades", market_of(trade.security), cash - fees, trade.date, when), trade.security),
    ]
    memo = msg("memo.buy" if trade.side == "buy" else "memo.sell", quantity=trade.quantity, price=trade.price)
    book.post("trades", memo, postings, trade.source)


def for_security(posting: Posting, code: str) -> Posting:
    """Sets the posting's subject to the security. The due itself is netted by market."""
    posting.subject = code
    return posting
