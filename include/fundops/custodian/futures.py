"""Futures, settled in cash every day through the futures account."""

from decimal import Decimal
from fractions import Fraction

from fundops.custodian.account import Account
from fundops.custodian.carried import Contracts
from fundops.custodian.pricing.quotes import settlement_price
from fundops.custodian.units import PER_FEN, fen, nearest, scaled, times, unscaled, worth, yuan
from fundops.messages import msg
from fundops.model.custodian_close import CustodianHolding
from fundops.model.findings import hold
from fundops.model.rows.fund import Trade

NOTHING = Decimal("0.00")


def trade(account: Account, row: Trade) -> None:
    """Books a futures trade: its lots and its fees."""
    name = row.security
    contracts = account.kept.futures.setdefault(name, Contracts())
    staked = _lots_times_price(account, name)
    change = scaled(row.quantity) if row.side.startswith("open") else -scaled(row.quantity)
    side, initial = row.side.rpartition("_")[2], _initial(contracts)
    if change > 0:
        initial[side] += worth(change, row.price, account.security(name).multiplier or 0)
    elif lots := getattr(contracts, side):
        initial[side] += nearest(initial[side] * change, lots)
    if side == "long":
        contracts.long += change
    else:
        contracts.short += change
        change = -change
    if contracts.long < 0 or contracts.short < 0:
        raise hold(msg("oversold.custodian-lots", security=name), name, row)
    account.staked[name] = staked + change * Fraction(row.price)
    account.add("futures_account", -fen(row.fees))


def settle(account: Account) -> list[CustodianHolding]:
    """Books the day's result in the futures account. Returns the lots that stay open."""
    still_open = []
    for name, contracts in list(account.kept.futures.items()):
        future, staked = account.security(name), _lots_times_price(account, name)
        if not future.multiplier:
            raise hold(msg("no-multiplier.custodian", security=name), name, future)
        sides = [lots for lots in (contracts.long, -contracts.short) if lots]
        if sides:
            contracts.price = settlement_price(account, future)
        if account.before:
            result = times(sum(sides) * Fraction(contracts.price) - staked, future.multiplier, over=PER_FEN)
            account.add("futures_account", result)
            account.gains[name] += result
        if sides and not (future.maturity and future.maturity <= account.day.date):
            initial = _initial(contracts)
            for lots in sides:
                side = "long" if lots > 0 else "short"
                initial[side] = initial[side] or worth(abs(lots), contracts.price, future.multiplier)  # at the opening
                figures = (unscaled(lots), contracts.price, NOTHING, NOTHING, yuan(initial[side]))
                still_open.append(CustodianHolding(name, *figures))
        else:
            del account.kept.futures[name]
    return still_open


def _initial(contracts: Contracts) -> dict[str, int]:
    contracts.initial = {"long": 0, "short": 0} | (contracts.initial or {})
    return contracts.initial


def _lots_times_price(account: Account, name: str) -> Fraction:
    contracts = account.kept.futures[name]
    return account.staked.get(name, (contracts.long - contracts.short) * Fraction(contracts.price))
