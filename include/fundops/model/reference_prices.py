"""What follows from the market's rows alone: a security's currency, its ex-rights price, a bond's face.

The checks and the manager's book use it. The second book has arithmetic of its own.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

from msgspec.structs import replace

from fundops.model.market import Market
from fundops.model.rows.market import CorporateAction, Schedule, Security

FACE = Decimal(100)
YUAN = ("CNY", "RMB")


def market_of(code: str) -> str:
    """SH for 600000.SH."""
    return code.rpartition(".")[2]


def foreign_currency(security: Security) -> str | None:
    """The security's currency, or None if it is the yuan."""
    currency = security.currency or ("HKD" if market_of(security.security) == "HK" else "CNY")
    return None if currency in YUAN else currency


def cash_currency(action: CorporateAction) -> str | None:
    """The currency of the action's cash, or None if it is the yuan."""
    return None if action.currency in YUAN else action.currency


def without_third_currency(market: Market, security: Security, action: CorporateAction) -> CorporateAction:
    """The action, with its cash in yuan if it is stated in a foreign currency that is not the security's own."""
    currency = cash_currency(action)
    fx = market.fx(currency, action.ex_date) if currency and currency != foreign_currency(security) else None
    return replace(action, cash_per_share=(action.cash_per_share or 0) * fx.rate, currency=None) if fx else action


def rights_ahead(market: Market, security: Security) -> CorporateAction | None:
    """Its next rights to go ex, if their pay date has come. A restricted line has its listed share's too."""
    ahead = market.actions_ahead()
    shared = ahead.get(security.underlying or "", ()) if security.type == "stock" else ()
    offers = (action for action in (*ahead.get(security.security, ()), *shared) if action.kind == "rights")
    first = min(offers, key=lambda action: action.ex_date, default=None)
    return first if first and first.pay_date and first.pay_date <= market.date else None


def adjust(price: Decimal, actions: Iterable[CorporateAction], places: int = 2, fx: Decimal = Decimal(1)) -> Decimal:
    """The reference price after the actions of one ex-date. `fx` is yuan for one unit of the price's currency.

    Cash must be in yuan or in the price's currency: see `without_third_currency`.
    """
    cash, shares, splits = Decimal(0), Decimal(1), []
    for action in actions:
        if action.kind == "distribution":
            cash += (action.cash_per_share or Decimal(0)) / (1 if cash_currency(action) else fx)
            shares += action.bonus_per_share or Decimal(0)
        elif action.kind == "rights" and action.ratio and action.price:
            cash -= action.price * action.ratio
            shares += action.ratio
        elif action.kind == "split" and action.ratio:
            splits.append(action.ratio)
    if cash or shares != Decimal(1):
        price = _rounded((price - cash) / shares, places)
    for ratio in splits:
        price = _rounded(price / ratio, places)
    return price


def schedule_of(market: Market, code: str) -> Sequence[Schedule]:
    """The bond's rows in `schedules.csv`."""
    return market.memo("schedules", partial(_schedules, market)).get(code, ())


def _schedules(market: Market) -> dict[str, list[Schedule]]:
    by_security: dict[str, list[Schedule]] = {}
    for row in market.standing(Schedule):
        by_security.setdefault(row.security, []).append(row)
    return by_security


def face(schedule: Sequence[Schedule], bond: Security, day: dt.date) -> Decimal:
    """What is left of 100 at that day's close. An instalment from the default date on is not paid."""
    until = min(day, bond.default_date - dt.timedelta(days=1)) if bond.default_date else day
    return FACE - sum(row.repayment for row in schedule if row.repayment and row.date <= until)


def _rounded(price: Decimal, places: int) -> Decimal:
    return price.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
