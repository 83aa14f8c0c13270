"""Rights issues: the payment, which may come before the ex-date, and the new shares."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction

from fundops.custodian import taxes
from fundops.custodian.account import Account
from fundops.custodian.lookups import fx, held_of, listed_share, market_of
from fundops.custodian.units import UNIT, scaled, times, whole, worth
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.rows.fund import Election
from fundops.model.rows.market import CorporateAction, Security


def pay_in_advance(account: Account) -> None:
    """Pays for rights that go ex after today and are due by today. A side pocket waits for the ex-date."""
    market, kept = account.day.market, account.kept
    announced = {} if account.is_pocket else market.actions_ahead()
    names = announced.keys() & account.held.keys()
    names |= {line.security for line in held_of(account, "restricted") if line.underlying in announced}
    for name in sorted(names - kept.prepaid_rights.keys()):
        stock, quantity = account.security(name), account.held[name].quantity
        actions = [*announced.get(listed_share(stock) or "", ()), *announced.get(name, ())]
        offers = {action.ex_date: action for action in actions if action.kind == "rights"}
        offer = offers[min(offers)] if offers else None
        if quantity and offer and offer.pay_date and offer.pay_date <= market.date:
            shares = _wanted(account, name, offer, whole(quantity, _figure(offer, "ratio")))
            kept.prepaid_rights[name] = paid = worth(shares, _in_yuan(account, stock, offer, offer.pay_date))
            account.add("other_assets", paid)
            account.expect("settlement", -paid, offer.pay_date, 0, market_of(name))


def receive_shares(account: Account, stock: Security, offer: CorporateAction, entitled: int) -> None:
    """On the ex-date: the shares that were paid for in advance, or else those offered on `entitled`."""
    name, advance = stock.security, 0
    if name in account.kept.prepaid_rights:
        advance, each = account.kept.prepaid_rights.pop(name), _in_yuan(account, stock, offer, offer.pay_date)
        offered = times(advance, 1 / each, over=100) * UNIT
        account.add("other_assets", -advance)
    else:
        each, offered = _in_yuan(account, stock, offer, None), whole(entitled, _figure(offer, "ratio"))
    shares = _wanted(account, name, offer, offered)
    account.put_in(name, shares, cost := worth(shares, each))
    account.expect("settlement", advance - cost, offer.pay_date or offer.ex_date, 0, market_of(name))
    taxes.open_lot(account, stock, offer.ex_date, shares)


def _wanted(account: Account, name: str, offer: CorporateAction, offered: int) -> int:
    for row in account.day.of(Election):
        in_time = row.date == offer.ex_date or (row.date == offer.pay_date and row.date < offer.ex_date)
        if row.type == "waive_rights" and row.security == name and in_time:
            offered -= scaled(row.quantity)
    return max(offered, 0)


def _in_yuan(account: Account, stock: Security, offer: CorporateAction, day: dt.date | None) -> Fraction:
    return Fraction(_figure(offer, "price")) * Fraction(fx(account.day.market, stock, day))


def _figure(offer: CorporateAction, column: str) -> Decimal:
    value: Decimal | None = getattr(offer, column)
    if value:
        return value
    raise hold(msg("incomplete-event.custodian", security=offer.security, column=column), offer.security, offer)
