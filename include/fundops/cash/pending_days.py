"""The cash of past days that are not yet valued, because the fund waits for its prices.

Its settlement does not wait, so the forecast takes these rows as they are. They are not yet checked or booked.
"""

from collections.abc import Iterator, Sequence

from fundops.books.deals import KINDS
from fundops.books.trades import when_settled
from fundops.cash.flows import borrowings_of, coming_back, of_rows
from fundops.model.cash import Flow
from fundops.model.close import Close, OpenDeal
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import market_of
from fundops.model.rows import Row
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Trade
from fundops.valuation.numbers import ONE, ZERO, fen

FEEDS = (Trade.feed, Confirmation.feed, Deal.feed, CashMovement.feed)


def pending_flows(day: FundDay, rows: Sequence[Row], close: Close | None = None) -> Iterator[Flow]:
    """The cash that these trades, confirmations, deals and cash movements will move. `close` is the day's."""
    yield from of_rows(day, rows, borrowings_of(close, rows) if close else ())
    for row in rows:
        if isinstance(row, Trade) and row.side in ("buy", "sell"):
            yield _of_trade(day, row)
        elif isinstance(row, Confirmation) and row.type in ("subscribe", "redeem", "switch_in", "switch_out"):
            lag = day.terms.settlement.on(row.trade_date).lag(row.type)
            amount = row.amount if row.issues_shares else row.fee_to_fund - row.amount - row.fee_refund
            yield Flow(max(day.calendar.add_trading(row.trade_date, lag), row.confirm_date), "registrar", "", amount)
        elif isinstance(row, Deal):
            basis = row.basis or KINDS[row.type].basis
            fields = (row.deal_id, row.type, row.counterparty, row.date, row.maturity, row.principal, row.rate)
            yield coming_back(day, OpenDeal(*fields, basis, ZERO, row.market))


def _of_trade(day: FundDay, trade: Trade) -> Flow:
    market = market_of(trade.security)
    parity = day.market.fx("HKD") if market == "HK" else None
    price = fen(trade.quantity * trade.price * (trade.fx_rate or (parity.rate if parity else ONE)))
    amount = (price + (trade.interest or 0)) * (-1 if trade.side == "buy" else 1) - (trade.fees or 0)
    when = when_settled(trade.security, trade.date, trade.settle_date)
    date = day.calendar.add_open(market, trade.date, when) if isinstance(when, int) else when
    return Flow(date, "trades", market, amount)
