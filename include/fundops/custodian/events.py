"""What the holdings of the previous close earn or turn into: dividends, bonus shares, coupons and principal."""

import datetime as dt
from fractions import Fraction

from fundops.calendar import days_after
from fundops.custodian.account import Account, stop
from fundops.custodian.coupons import FACE, coupon, coupon_dates
from fundops.custodian.quotes import earns_daily, fx
from fundops.custodian.units import PER_FEN, UNIT, worth
from fundops.model.market import Market
from fundops.model.market_rows import BONDS, CorporateAction


def corporate_actions(account: Account) -> None:
    actions = account.day.market.actions(account.since)
    for name in sorted(actions.keys() & account.held.keys()):
        for action in actions[name]:
            _distribute(account, action)


def _distribute(account: Account, action: CorporateAction) -> None:
    if action.kind != "distribution":
        message = f"{action.security} has an event of the unknown kind {action.kind!r}"
        raise stop("unknown-event", message, "Restate it as a known kind.", action.security, action)
    holding = account.held[action.security]
    rate = fx(account.day.market, account.security(action.security), action.ex_date)
    cash = worth(holding.quantity, action.cash_per_share or 0, rate)
    account.expect("dividends", action.pay_date or action.ex_date, cash)
    holding.quantity += holding.quantity * Fraction(action.bonus_per_share or 0) // UNIT * UNIT


def bond_payments(account: Account) -> None:
    day = account.day
    for name in sorted(_of_kind(day.market, "bonds") & account.held.keys()):
        bond, quantity = day.market.securities[name], account.held[name].quantity
        for date in coupon_dates(bond, account.since, day.date):
            account.expect("coupons", day.calendar.trading_from(date), worth(quantity, coupon(bond)))
        if bond.maturity and bond.maturity <= day.date:
            account.expect("coupons", day.calendar.trading_from(bond.maturity), worth(quantity, FACE))
            del account.held[name]


def money_fund_income(account: Account) -> None:
    """A target money fund's income becomes units, day by day."""
    market, idle = account.day.market, account.kept.idle
    for name in sorted(_of_kind(market, "money") & account.held.keys()):
        holding = account.held[name]
        if not earns_daily(market, market.securities[name]):
            continue
        for date in days_after(account.since, account.day.date):
            waiting = sum(units for security, start, units in idle if security == name and date < start)
            income = worth(holding.quantity - waiting, _income(market, name, date), Fraction(1, 10000))
            holding.quantity += income * PER_FEN
            holding.cost += income
    idle[:] = [entry for entry in idle if entry[1] > account.day.date]


def _income(market: Market, name: str, date: dt.date) -> Fraction:
    row = market.prices(date).get(name)
    if row is None or row.income_per_10k is None:
        raise stop("no-income", f"{name} has no income_per_10k for {date}", "Supply it in prices.csv.", name)
    return Fraction(row.income_per_10k)


def _of_kind(market: Market, kind: str) -> set[str]:
    def kinds() -> dict[str, set[str]]:
        rows = market.securities.values()
        return {
            "bonds": {row.security for row in rows if row.type in BONDS},
            "money": {row.security for row in rows if row.fund_type == "money"},
        }

    return market.memo("custodian kinds", kinds)[kind]
