"""The day's trades: quantities, cost, and the cash that they will settle for."""

from fundops.custodian import futures, taxes
from fundops.custodian.account import Account
from fundops.custodian.carried import Units
from fundops.custodian.lookups import fx, market_of
from fundops.custodian.pricing import amortised, coupons
from fundops.custodian.units import fen, scaled, worth
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.rows.fund import Election, Trade
from fundops.model.rows.market import Security
from fundops.terms.instruments import CONVERTIBLES, FUTURES

SETTLEMENT_DAYS = {"IB": 0, "HK": 2}  # elsewhere, the next trading day
ADDING = ("buy", "open_long", "open_short")


def book_trades(account: Account) -> None:
    """Books the trades by date, buys before sells."""
    for trade in sorted(account.day.of(Trade), key=lambda trade: (trade.date, trade.side not in ADDING)):
        security = account.security(trade.security, trade)
        if (security.type in FUTURES) == (trade.side in ("buy", "sell")):
            raise hold(msg("trade-side.custodian", security=trade.security, side=trade.side), trade.security, trade)
        account.add("commission", -fen(trade.commission))
        if security.type in FUTURES:
            futures.trade(account, trade)
        else:
            _buy_or_sell(account, security, trade)


def expect_settlement(account: Account, row: Trade | Election, amount: int, line: str = "settlement") -> None:
    """Records cash that is due on the row's settle date, or by its market's usual lag."""
    market = market_of(row.security)
    if row.settle_date:
        account.expect(line, amount, row.settle_date, 0, market)
    else:
        account.expect(line, amount, row.date, _lag(row.security), market, "HK" if market == "HK" else "")


def _lag(name: str) -> int:
    return SETTLEMENT_DAYS.get(market_of(name), 1)


def _buy_or_sell(account: Account, security: Security, trade: Trade) -> None:
    name, quantity = trade.security, scaled(trade.quantity)
    cash = worth(quantity, trade.price, trade.fx_rate or fx(account.day.market, security, trade.date))
    interest = fen(trade.interest)
    cash += interest
    if trade.interest is None and security.type in CONVERTIBLES and "clean_quoted" not in security.tags:
        interest = worth(quantity, coupons.accrued(account, security, account.day.date))
    if trade.side == "buy":
        account.put_in(name, quantity, cash - interest)
        taxes.open_lot(account, security, trade.date, quantity)
        if amortised.applies(account, security):
            account.book_values[name] = account.book_values.get(name, 0) + cash
            settles = trade.settle_date or account.trading_day(trade.date, _lag(name))
            amortised.solve(account, security, settles, account.day.date)
    else:
        account.gains[name] += cash - interest - account.take_out(name, quantity, trade)
        expect_settlement(account, trade, -taxes.on_sale(account, name, trade.date), "taxes")
        quantity, cash, interest = -quantity, -cash, -interest
    if interest:
        account.interest[name] += interest
    expect_settlement(account, trade, -cash - fen(trade.fees))
    if security.fund_type == "money":
        account.kept.traded_units.append(Units(name, trade.date, quantity))
