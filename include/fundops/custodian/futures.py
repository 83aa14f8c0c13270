"""Futures, settled in cash every day through the futures account."""

from decimal import Decimal

from fundops.custodian.account import Account, Contracts, stop
from fundops.custodian.quotes import last
from fundops.custodian.units import fen, scaled, unscaled, worth
from fundops.model.fund_rows import Trade
from fundops.model.market_rows import Security
from fundops.model.tally import TallyHolding

NOTHING = Decimal("0.00")


def trade(account: Account, future: Security, row: Trade) -> None:
    contracts = account.kept.futures.setdefault(row.security, Contracts())
    lots = scaled(row.quantity)
    if row.side not in ("open_long", "close_long", "open_short", "close_short"):
        message = f"{row.security} is a future, and {row.side} does not say whether it opens or closes"
        raise stop("trade-side", message, "Use open_long, close_long, open_short or close_short.", row.security, row)
    change = lots if row.side.startswith("open") else -lots
    if row.side.endswith("long"):
        contracts.long += change
    else:
        contracts.short += change
        change = -change
    if contracts.long < 0 or contracts.short < 0:
        message = f"more lots of {row.security} are closed than are open"
        raise stop("oversold", message, "Mend the trade, or supply the one that opened them.", row.security, row)
    contracts.worth += worth(change, row.price, _multiplier(future))
    account.add("futures_account", -fen(row.fees))


def settle(account: Account) -> list[TallyHolding]:
    """Pays the day's result into the futures account, and gives the contracts that stay open."""
    day, still_open = account.day, []
    for name, contracts in list(account.kept.futures.items()):
        future, value = account.security(name), 0
        lots = contracts.long - contracts.short
        if contracts.long or contracts.short:
            price = last(day.market, name, lambda row: row.settle)[1]
            value = worth(lots, price, _multiplier(future))
        if account.before:
            account.add("futures_account", value - contracts.worth)
        contracts.worth = value
        if (contracts.long or contracts.short) and not (future.maturity and future.maturity <= day.date):
            still_open.append(TallyHolding(name, unscaled(lots), price, NOTHING, NOTHING))
        else:
            del account.kept.futures[name]
    return still_open


def _multiplier(future: Security) -> Decimal:
    if future.multiplier:
        return future.multiplier
    raise stop("no-multiplier", f"{future.security} has no multiplier", "State it in securities.csv.", future.security)
