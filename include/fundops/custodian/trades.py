"""The day's trades: quantities, cost, and the cash that they will settle for."""

import datetime as dt
from collections import Counter
from fractions import Fraction
from functools import partial

from msgspec.structs import replace

from fundops.custodian import deliveries, futures, income, taxes
from fundops.custodian.account import Account
from fundops.custodian.carried import Delivery, Units
from fundops.custodian.lookups import fx, market_of
from fundops.custodian.pricing import amortised, coupons
from fundops.custodian.pricing.quotes import par
from fundops.custodian.units import fen, scaled, times, worth, yuan
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.rows.fund import Election, Trade
from fundops.model.rows.market import Security, is_dealt_at_nav
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES

SETTLEMENT_DAYS = {"IB": 0, "HK": 2}  # elsewhere, the next trading day
ADDING = ("buy", "open_long", "open_short")


def book_trades(account: Account) -> None:
    """Books the trades by date, buys before sells."""
    trades = [_in_units(account, trade) if trade.amount else trade for trade in account.day.of(Trade)]
    to_sell = Counter[tuple[str, dt.date]]()
    bonds: dict[str, Security] = {}
    for trade in trades:
        to_sell[trade.security, trade.date] += scaled(trade.quantity) * (trade.side == "sell")
    for trade in sorted(trades, key=partial(_turn, account)):
        security = account.security(trade.security, trade)
        if (security.type in FUTURES) == (trade.side in ("buy", "sell")):
            raise hold(msg("trade-side.custodian", security=trade.security, side=trade.side), trade.security, trade)
        account.add("commission", -fen(trade.commission))
        if security.type in FUTURES:
            futures.trade(account, trade)
            continue
        if security.type in BONDS:
            income.pay_up_to(account, bonds.setdefault(trade.security, security), trade.date)
        _buy_or_sell(account, security, trade)
        if trade.side == "buy":  # only what the day adds to a holding, net, starts a holding period
            net = scaled(trade.quantity) - to_sell[trade.security, trade.date]
            to_sell[trade.security, trade.date] = max(-net, 0)
            taxes.open_lot(account, security, trade.date, max(net, 0))
    for bond in bonds.values():
        income.pay_up_to(account, bond, account.day.date)


def _turn(account: Account, trade: Trade) -> tuple[dt.date, int, dt.date]:
    if trade.side in ADDING:
        return trade.date, 0, trade.date
    at_cost = account.day.terms.valuation.method == "amortised_cost" and market_of(trade.security) == "IB"
    return trade.date, 1, (at_cost and trade.settle_date) or trade.date


def _in_units(account: Account, trade: Trade) -> Trade:
    """A subscription by amount, at the NAV of its own day."""
    fund, row = account.security(trade.security, trade), account.day.market.prices(trade.date).get(trade.security)
    if not is_dealt_at_nav(fund) or not (nav := par(account, fund) or (row and row.nav)):
        message = msg("trade-by-amount.custodian", trade=trade.trade_id, security=trade.security, date=trade.date)
        raise hold(message, trade.security, trade, "amount")
    return replace(trade, quantity=yuan(times(fen(trade.amount) - fen(trade.fees), 1 / Fraction(nav))), price=nav)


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
    cash = fen(trade.amount) - fen(trade.fees) if trade.amount else cash + interest
    if trade.interest is None and security.type in CONVERTIBLES and "clean_quoted" not in security.tags:
        interest = worth(quantity, coupons.accrued(account, security, account.day.date))
    if trade.side == "buy":
        account.put_in(name, quantity, cash - interest)
    else:
        account.gains[name] += cash - interest - account.take_out(name, quantity, trade)
        expect_settlement(account, trade, -taxes.on_sale(account, name, trade.date), "taxes")
        quantity, cash, interest = -quantity, -cash, -interest
    if interest:
        account.interest[name] += interest
        account.earned[name] += interest - times(interest, taxes.kept_of_interest(account, security))  # paid gross
    if security.type in BONDS:
        _deliver_later(account, security, trade, Delivery(_earns_from(account, security, trade), quantity, cash))
    expect_settlement(account, trade, -cash - fen(trade.fees))
    if security.fund_type == "money":
        account.kept.traded_units.append(Units(name, trade.date, quantity))


def _earns_from(account: Account, bond: Security, trade: Trade) -> dt.date:
    """The day on which a bond that is bought starts to earn, or one that is sold stops."""
    waits = market_of(bond.security) == "IB" or (trade.side == "buy" and amortised.applies(account, bond))
    if account.is_pocket or not waits:
        return trade.date
    return trade.settle_date or (account.trading_day(trade.date, 1) if _lag(bond.security) else trade.date)


def _deliver_later(account: Account, bond: Security, trade: Trade, delivery: Delivery) -> None:
    deliveries.add(account, bond.security, delivery)
    if trade.side == "sell" and amortised.applies(account, bond):
        amortised.value_sale(account, bond, delivery)
        if delivery.settles <= trade.date or not delivery.quantity:  # the rest keeps its factor
            waiting = deliveries.of(account, bond.security)
            waiting[:] = [other for other in waiting if other is not delivery]
