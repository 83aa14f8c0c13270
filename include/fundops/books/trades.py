"""Purchases and sales of securities."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from fundops.books import amortisation, chart, coupons, dividend_tax, holdings, money_funds, unsettled
from fundops.books.book import Book, Holding
from fundops.messages import msg
from fundops.model.close import Posting, Unsettled
from fundops.model.findings import hold
from fundops.model.reference_prices import market_of
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES
from fundops.valuation.bonds import after_tax, bond_of
from fundops.valuation.numbers import ONE, ZERO, fen
from fundops.valuation.pricing import units_for_amount
from fundops.valuation.quotes import exchange_rate, security_of

SETTLEMENT_LAGS = {"IB": 0, "HK": 2}  # in the market's own days; 1 elsewhere
COSTS = "6111.costs"


def when_settled(code: str, date: dt.date, stated: dt.date | None) -> dt.date | int:
    """The settle date, or the number of the market's days until it."""
    return stated or SETTLEMENT_LAGS.get(market_of(code), 1) or date


def post_trades(book: Book, trades: Iterable[Trade]) -> None:
    """Posts the trades of all but futures: by date, and buys before sells."""
    market = book.day.market
    trades = [units_for_amount(book.day, trade) if trade.amount else trade for trade in trades]
    sold: defaultdict[tuple[str, dt.date], Decimal] = defaultdict(Decimal)
    for trade in trades:
        if trade.side == "sell":
            sold[trade.security, trade.date] += trade.quantity
    bonds = {}
    for trade in sorted(trades, key=lambda trade: _order(book, trade)):
        security = security_of(market, trade.security, trade)
        if security.type in FUTURES:
            continue
        if trade.side not in ("buy", "sell"):
            message = msg("trade-side.not-a-future", trade=trade.trade_id, side=trade.side, security=trade.security)
            raise hold(message, trade.security, trade, "side")
        if trade.quantity <= 0:
            message = msg("trade-quantity.not-positive", trade=trade.trade_id, quantity=trade.quantity)
            raise hold(message, trade.security, trade, "quantity")
        if security.type in BONDS:
            bonds[trade.security] = holdings.holding_of(book, security)
            coupons.bring_up_to(book, bonds[trade.security], trade.date)
        if trade.side == "buy":
            # Dividend tax falls on the day's net change. What the day sells again joins no lot, so it leaves untaxed.
            resold = min(trade.quantity, sold[trade.security, trade.date])
            sold[trade.security, trade.date] -= resold
            _buy(book, trade, security)
            dividend_tax.acquired(book, book.holdings[trade.security], trade.quantity - resold, trade.date)
        else:
            _sell(book, trade, security)
        if security.fund_type == "money":
            money_funds.traded(book, trade)
    for holding in bonds.values():
        coupons.bring_up_to(book, holding, book.day.date)


def _order(book: Book, trade: Trade) -> tuple[dt.date, bool, dt.date]:
    """At amortised cost, a sale's share depends on what has settled before it."""
    is_sale = trade.side != "buy"
    by_settlement = (
        is_sale and book.day.terms.valuation.method == "amortised_cost" and market_of(trade.security) == "IB"
    )
    return trade.date, is_sale, (trade.settle_date or trade.date) if by_settlement else trade.date


def _buy(book: Book, trade: Trade, security: Security) -> None:
    price, interest = _consideration(book, trade, security)
    postings = [holdings.add(book, security, trade.quantity, price)]
    holding = book.holdings[trade.security]
    postings += _add_interest(book, holding, interest)
    _post(book, trade, postings, -price - interest)
    if security.type in BONDS:
        settles = _counts_from(book, trade, security)
        book.unsettled.append(Unsettled(trade.security, trade.quantity, settles, price + interest))


def _sell(book: Book, trade: Trade, security: Security) -> None:
    holding = holdings.require(book, trade)
    price, interest = _consideration(book, trade, security)
    tax, in_books = dividend_tax.on_sale(book, holding, trade.quantity, trade.date), holding.value
    postings = holdings.remove(book, holding, trade.quantity, price) + _add_interest(book, holding, -interest)
    if security.type in BONDS:
        postings += _deliver(book, trade, holding, price + interest, in_books - holding.value + interest)
    if tax:
        when = when_settled(trade.security, trade.date, trade.settle_date)
        postings += [Posting("6111.dividends", tax, trade.security)]
        postings += [book.expect("dividend_tax", trade.security, -tax, trade.date, when)]
    _post(book, trade, postings, price + interest)


def _deliver(book: Book, trade: Trade, holding: Holding, cash: Decimal, taken_out: Decimal) -> list[Posting]:
    """Lists a bond's sale as unsettled. Returns the postings that keep what it will still earn out of its gain."""
    sale = Unsettled(trade.security, -trade.quantity, _counts_from(book, trade, holding.security), -cash)
    book.unsettled.append(sale)
    if not amortisation.applies(book, holding.security):
        return []
    amortisation.sold(book, holding, sale)
    if sale.settles <= trade.date or not sale.quantity:  # it takes its share now, and the rest keeps its rate
        unsettled.forget(book, [sale])
        return []
    to_earn = -sale.amount - fen(taken_out * -sale.quantity / trade.quantity)
    return [Posting("6111.bonds", to_earn, trade.security), Posting("6011.bonds", -to_earn, trade.security)]


def _counts_from(book: Book, trade: Trade, security: Security) -> dt.date:
    """The day from which a bond that is bought earns, or one that is sold no longer does."""
    if book.is_pocket:
        return trade.date
    if unsettled.is_interbank(security):
        return trade.settle_date or trade.date
    if trade.side == "buy" and amortisation.applies(book, security):
        return trade.settle_date or book.day.calendar.add_trading(trade.date, 1)
    return trade.date


def _add_interest(book: Book, holding: Holding, interest: Decimal) -> list[Posting]:
    if not interest:
        return []
    # It changes hands before tax, and the interest line is after tax. The difference is not interest earned.
    if withheld := interest - fen(interest * after_tax(book.day, holding.security)):
        book.earned.append((holding.security, withheld))
    return [holdings.add_interest(book, holding, interest)]


def _consideration(book: Book, trade: Trade, security: Security) -> tuple[Decimal, Decimal]:
    """The trade's price and its accrued interest, both in yuan."""
    if trade.amount:
        return fen(trade.amount) - fen(trade.fees or ZERO), ZERO
    fx = trade.fx_rate or (exchange_rate(book.day.market, security, trade.date) or (ONE,))[0]
    amount = fen(trade.quantity * trade.price * fx)
    if security.type not in BONDS:
        return amount, fen(trade.interest or ZERO)
    if trade.interest is None and security.type in CONVERTIBLES and "clean_quoted" not in security.tags:
        mark = book.marks.prices.get(trade.security)
        accrued = fen(trade.quantity * mark.accrued) if mark and mark.accrued else ZERO
        return amount - accrued, accrued
    _check_bond_trade(book, trade, security)
    return amount, fen(trade.interest or ZERO)


def _check_bond_trade(book: Book, trade: Trade, security: Security) -> None:
    """Says so if the row may not give the cash that the trade settles for."""
    bond, code, interbank = bond_of(book.day.market, security), trade.security, unsettled.is_interbank(security)
    settles = (trade.settle_date or trade.date) if interbank else trade.date
    if bond.in_default(trade.date) or book.is_pocket:
        return
    if trade.interest is None and (accrued := fen(trade.quantity * bond.changing_hands(settles))):
        message = msg("trade-interest.not-stated", trade=trade.trade_id, security=code, accrued=accrued)
        book.tell("warning", message, code, trade)
    # Principal follows the position, so the price must contain what is repaid before the trade settles.
    repaid, mark = bond.face(trade.date) - bond.face(settles), book.marks.prices.get(code)
    if repaid and mark and mark.price:
        clean = mark.price - mark.inside + bond.face(trade.date) - bond.face(book.day.date)
        if trade.price < clean - repaid / 2:
            message = msg("trade-over-instalment", trade=trade.trade_id, security=code, repayment=repaid)
            book.tell("hold", message, code, trade)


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
