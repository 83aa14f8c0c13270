"""The day's trades in securities: quantities, cost, and the cash that they will settle for."""

import datetime as dt

from fundops.custodian import amortised, futures
from fundops.custodian.account import Account, Holding, stop
from fundops.custodian.quotes import earns_daily, fx
from fundops.custodian.units import fen, nearest, scaled, unscaled, worth
from fundops.model.fund_rows import Trade
from fundops.model.market_rows import FUTURES, Security

SETTLEMENT_DAYS = {"IB": 0, "HK": 2}  # elsewhere, the next trading day
ADDING = ("buy", "open_long", "open_short")


def book_trades(account: Account) -> None:
    for trade in sorted(account.day.of(Trade), key=lambda trade: (trade.date, trade.side not in ADDING)):
        security = account.security(trade.security, trade)
        account.add("commission", -fen(trade.commission))
        if security.type in FUTURES:
            futures.trade(account, security, trade)
        elif trade.side in ("buy", "sell"):
            _exchange(account, security, trade)
        else:
            message = f"{trade.security} is no future, so it cannot be traded as {trade.side}"
            raise stop("trade-side", message, "Use buy or sell.", trade.security, trade)


def _exchange(account: Account, security: Security, trade: Trade) -> None:
    day, name = account.day, trade.security
    quantity = scaled(trade.quantity)
    consideration = worth(quantity, trade.price, fx(day.market, security, trade.date))
    settles = trade.settle_date or _settles(account, trade)
    holding = account.held.setdefault(name, Holding())
    paid = consideration + fen(trade.interest)
    if trade.side == "buy":
        at_cost = amortised.is_amortised(account, security)
        earlier = _book_value(account, security) if at_cost else 0
        holding.quantity += quantity
        holding.cost += consideration
        if at_cost:
            account.book_values[name] = earlier + paid
            amortised.fit(account, security, earlier + paid, settles, day.date)
    else:
        take_out(account, name, quantity, trade)
        paid, quantity = -paid, -quantity
    account.expect("settlement", settles, -paid - fen(trade.fees))
    if earns_daily(day.market, security):
        account.kept.idle.append((name, day.calendar.add_trading(trade.date, 1), quantity))


def _settles(account: Account, trade: Trade) -> dt.date:
    lag = SETTLEMENT_DAYS.get(trade.security.rpartition(".")[2], 1)
    return account.day.market.memo(
        ("custodian settles", trade.date, lag), lambda: account.day.calendar.add_trading(trade.date, lag)
    )


def _book_value(account: Account, bond: Security) -> int:
    if bond.security in account.book_values:
        return account.book_values[bond.security]
    return amortised.book_value(account, bond, account.since) if account.held[bond.security].quantity else 0


def take_out(account: Account, name: str, quantity: int, trade: Trade) -> int:
    """Gives the cost that leaves with the quantity."""
    holding = account.held[name]
    if quantity > holding.quantity:
        message = f"{unscaled(quantity):f} of {name} are sold and {unscaled(holding.quantity):f} held"
        raise stop("oversold", message, "Mend the trade, or supply the purchase that is missing.", name, trade)
    cost = nearest(holding.cost * quantity, holding.quantity) if quantity else 0
    holding.quantity -= quantity
    holding.cost -= cost
    return cost
