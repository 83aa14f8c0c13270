"""Which price a holding stands at."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fundops.custodian import taxes
from fundops.custodian.account import Account
from fundops.custodian.lookups import events, first_repeated_close, fx, latest, listed_share
from fundops.custodian.pricing import coupons
from fundops.custodian.pricing.adjusted import ex_rights, lockup_discount
from fundops.custodian.units import PER_FEN, Exact, to_places
from fundops.messages import msg
from fundops.model.decisions.books import FairValue, IndexReturn
from fundops.model.findings import Held, hold
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS, CONVERTIBLES

ZERO, ONE = Decimal(0), Decimal(1)
Found = tuple[dt.date, str, Decimal]  # a price's date, its column, and the price


class Quote(NamedTuple):
    """All per unit."""

    price: Decimal
    in_yuan: Exact
    interest: Exact = 0
    contained: Exact = 0  # the interest that is inside the price
    common: bool = False  # it is the market's for the day, and owes nothing to this fund's past or decisions
    at_cost: bool = False


def quote(account: Account, security: Security) -> Quote:
    if security.type in BONDS:
        return _bond(account, security)
    rate = fx(account.day.market, security)
    priced = _price(account, security)
    if priced is None:
        return _at_cost(account, security, rate)
    return Quote(priced[0], priced[0] if rate == ONE else Fraction(priced[0]) * Fraction(rate), common=priced[1])


def personal(account: Account) -> set[str]:
    """The securities for which this fund may not take the common quote."""
    decided = {decision.security for decision in account.day.decided(FairValue)}
    return decided.union(account.kept.taken_on, account.agreed_interest)


def agreed(account: Account, name: str) -> FairValue | None:
    for decision in reversed(account.day.decided(FairValue)):
        covered = decision.date > account.since or account.day.date <= (decision.until or decision.date)
        if decision.security == name and covered:
            return decision
    return None


def par(account: Account, security: Security) -> Decimal | None:
    """What a unit is worth, if this is a money fund that publishes its income instead of a NAV."""
    if security.fund_type != "money" or not latest(account, security.security, "income_per_10k"):
        return None
    return Decimal("100.00" if security.listing == "etf" else "1.00")


def settlement_price(account: Account, future: Security) -> Decimal:
    name = future.security
    if decision := agreed(account, name):
        return decision.price
    expired = future.maturity if future.maturity and future.maturity <= account.day.date else None
    found = _or_taken_on(account, name, latest(account, name, "settle", until=expired), "settle")
    if found is None:
        raise _never_priced(name)
    if expired and found[0] < expired:
        raise hold(msg("no-price.custodian-last-day", security=name), name)
    return found[2]


def _price(account: Account, security: Security) -> tuple[Decimal, bool] | None:
    """Of anything but a bond: the price, and whether it is common to all funds."""
    market, name = account.day.market, security.security
    if decision := agreed(account, name):
        return ex_rights(market, security, decision.price, events(market, security, decision.date)), False
    if (at_par := par(account, security)) and (account.before or name not in account.kept.taken_on):
        return at_par, True
    share = listed_share(security)
    if share and (account.before or name not in account.kept.taken_on):
        return _restricted(account, security, account.security(share))
    found = _or_taken_on(account, name, _last(account, security), "opening")
    if found is None:
        return None
    dated, column, price = found
    price = ex_rights(market, security, price, events(market, security, dated))
    if dated < market.date and column != "opening":
        price = _with_index(account, name, dated, price)
    return price, dated == market.date and column != "opening"


def _last(account: Account, security: Security) -> Found | None:
    name = security.security
    unlisted = security.listing in ("otc", "lof") if security.listing else name.endswith(".OF")
    if security.type == "fund" and unlisted:
        return latest(account, name, "nav")
    at_nav = latest(account, name, "nav") if security.fund_type == "money" else None
    return at_nav or latest(account, name, "close") or first_repeated_close(account, name)


def _or_taken_on(account: Account, name: str, found: Found | None, column: str) -> Found | None:
    """The opening's price stands until a later one arrives."""
    opening = account.kept.taken_on.get(name)
    if opening and (found is None or found[0] <= opening.date):
        return opening.date, column, opening.price
    return found


def _restricted(account: Account, line: Security, share: Security) -> tuple[Decimal, bool] | None:
    priced = None if listed_share(share) else _price(account, share)
    if priced is None:
        return None
    if not line.lockup_end or line.lockup_end <= account.day.date:
        return priced[0], False
    return to_places(priced[0] * (1 - lockup_discount(account, line, share, line.lockup_end)), 4), False


def _with_index(account: Account, name: str, dated: dt.date, price: Decimal) -> Decimal:
    decisions = [one for one in account.day.decided(IndexReturn) if one.security == name and dated <= one.date]
    if not decisions:
        return price
    index = decisions[-1].index
    now, then = latest(account, index, "close"), latest(account, index, "close", until=dated)
    if not now or not then:
        raise hold(msg("no-price.custodian-index", index=index, date=dated), name)
    return to_places(Fraction(price) * Fraction(now[2]) / Fraction(then[2]), 2)


def _at_cost(account: Account, security: Security, rate: Decimal) -> Quote:
    if "unlisted" not in security.tags and not (security.list_date and security.list_date > account.day.date):
        raise _never_priced(security.security)
    holding = account.held[security.security]
    each = Fraction(holding.cost * PER_FEN, holding.quantity)
    return Quote(to_places(each / Fraction(rate), 4), each, at_cost=True)


def _bond(account: Account, bond: Security) -> Quote:
    market, today = account.day.market, account.day.date
    rate = fx(market, bond)
    found = _bond_price(account, bond)
    if coupons.in_default(bond, today):
        if found is None or not (coupons.in_default(bond, found[0]) or agreed(account, bond.security)):
            raise hold(msg("no-price.custodian-default", security=bond.security), bond.security)
        return Quote(found[2], Fraction(found[2]) * Fraction(rate))
    after_tax = Fraction(taxes.kept_of_interest(account, bond))
    interest = Fraction(coupons.accrued(account, bond, today)) * after_tax * Fraction(rate)
    if found is None:
        return _at_cost(account, bond, rate)._replace(interest=interest)
    dated, column, price = found
    contained = Fraction(0)
    if column == "full_price":
        contained = Fraction(coupons.accrued(account, bond, dated)) * Fraction(rate)
        if account.day.terms.valuation.full_price_less == "interest_after_tax" and bond.type not in CONVERTIBLES:
            contained *= after_tax
    price -= coupons.face(market, bond, dated) - coupons.face(market, bond, today)
    common = dated == today and coupons.is_stated(market, bond)
    return Quote(price, Fraction(price) * Fraction(rate), interest, contained, common)


def _bond_price(account: Account, bond: Security) -> Found | None:
    """Its column says only whether the price is clean or full."""
    name = bond.security
    valuers = ["full_price", "clean_price"]
    if account.day.terms.valuation.bond_price == "clean":
        valuers.reverse()
    traded = bond.type in CONVERTIBLES
    close_is = "full_price" if traded and "clean_quoted" not in bond.tags else "clean_price"
    if decision := agreed(account, name):
        return decision.date, close_is if traded else valuers[0], decision.price
    found = latest(account, name, *(["close", *valuers] if traded else valuers))
    found = found or latest(account, name, "close") or first_repeated_close(account, name)
    if found and found[1] not in valuers:
        found = found[0], close_is, found[2]
    return _or_taken_on(account, name, found, "clean_price")


def _never_priced(name: str) -> Held:
    return hold(msg("no-price.custodian", security=name), name)
