"""The choice of price for a holding."""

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
    """A holding's price and interest, per unit."""

    price: Decimal
    in_yuan: Exact
    interest: Exact = 0
    contained: Exact = 0  # the interest that is inside the price
    common: bool = False  # it is the day's market price, and does not depend on this fund's past or decisions
    at_cost: bool = False


def quote(account: Account, security: Security) -> Quote:
    """The quote for anything but a future. Raises `Held` if it has never had a price."""
    if security.type in BONDS:
        return _bond(account, security)
    rate = fx(account.day.market, security)
    priced = _price(account, security)
    if priced is None:
        return _at_cost(account, security, rate)
    return Quote(priced[0], priced[0] if rate == ONE else Fraction(priced[0]) * Fraction(rate), common=priced[1])


def personal(account: Account) -> set[str]:
    """The securities for which this fund needs its own quote, and not the one shared by all funds."""
    decided = {decision.security for decision in account.day.decided(FairValue)}
    return decided.union(account.kept.taken_on, account.agreed_interest, account.kept.deliveries)


def agreed(account: Account, name: str) -> FairValue | None:
    """The latest fair-value decision in force for the security, if any."""
    for decision in reversed(account.day.decided(FairValue)):
        covered = decision.date > account.since or account.day.date <= (decision.until or decision.date)
        if decision.security == name and covered:
            return decision
    return None


def par(account: Account, security: Security) -> Decimal | None:
    """What a unit is worth, if this is a money fund that publishes its income instead of a NAV."""
    if security.fund_type != "money":
        return None
    if latest(account, security.security, "income_per_10k"):
        return Decimal("100.00" if security.listing == "etf" else "1.00")
    nav = None if security.listing == "etf" else latest(account, security.security, "nav")
    return Decimal("1.00") if nav and nav[2] == ONE else None  # its income has yet to come


def settlement_price(account: Account, future: Security) -> Decimal:
    """A future's price for the day. Raises `Held` if it has none."""
    name = future.security
    if decision := agreed(account, name):
        return decision.price
    expired = future.maturity if future.maturity and future.maturity <= account.day.date else None
    quoted = _or_opening_price(account, name, latest(account, name, "settle", until=expired), "settle")
    if quoted is None:
        raise _never_priced(name)
    if expired and quoted[0] < expired:
        raise hold(msg("no-price.custodian-last-day", security=name), name)
    return quoted[2]


def _price(account: Account, security: Security) -> tuple[Decimal, bool] | None:
    """The price of anything but a bond, and whether it is the same for all funds."""
    market, name = account.day.market, security.security
    if decision := agreed(account, name):
        return ex_rights(market, security, decision.price, events(market, security, decision.date)), False
    if (at_par := par(account, security)) and (account.before or name not in account.kept.taken_on):
        return at_par, True
    share = listed_share(security)
    if share and (account.before or name not in account.kept.taken_on):
        return _restricted(account, security, account.security(share))
    quoted = _or_opening_price(account, name, _last(account, security), "opening")
    if quoted is None:
        return None
    dated, column, price = quoted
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


def _or_opening_price(account: Account, name: str, quoted: Found | None, column: str) -> Found | None:
    """The opening's price, unless the market has given a later one."""
    opening = account.kept.taken_on.get(name)
    if opening and (quoted is None or quoted[0] <= opening.date):
        return opening.date, column, opening.price
    return quoted


def _restricted(account: Account, line: Security, share: Security) -> tuple[Decimal, bool] | None:
    priced = None if listed_share(share) else _price(account, share)
    if priced is None:
        return None
    if not line.lockup_end or line.lockup_end <= account.day.date:
        return priced[0], False
    return to_places(priced[0] * (1 - lockup_discount(account, line, share, line.lockup_end)), 4), False


def _with_index(account: Account, name: str, dated: dt.date, price: Decimal) -> Decimal:
    decisions = [
        decision
        for decision in account.day.decided(IndexReturn)
        if decision.security == name and dated <= decision.date
    ]
    if not decisions:
        return price
    index = decisions[-1].index
    now, then = latest(account, index, "close"), latest(account, index, "close", until=dated)
    if not now or not then:
        raise hold(msg("no-price.custodian-index", index=index, date=dated), name)
    return to_places(Fraction(price) * Fraction(now[2]) / Fraction(then[2]), 2)


def _at_cost(account: Account, security: Security, rate: Decimal) -> Quote:
    listing = account.security(listed_share(security) or security.security)
    if "unlisted" not in listing.tags and not (listing.list_date and listing.list_date > account.day.date):
        raise _never_priced(security.security)
    holding = account.held[security.security]
    unit_cost = Fraction(holding.cost * PER_FEN, holding.quantity)
    return Quote(to_places(unit_cost / Fraction(rate), 4), unit_cost, at_cost=True)


def _bond(account: Account, bond: Security) -> Quote:
    market, today = account.day.market, account.day.date
    rate = fx(market, bond)
    quoted = _bond_price(account, bond)
    if coupons.in_default(bond, today):
        if quoted is None or not (coupons.in_default(bond, quoted[0]) or agreed(account, bond.security)):
            raise hold(msg("no-price.custodian-default", security=bond.security), bond.security)
        return Quote(quoted[2], Fraction(quoted[2]) * Fraction(rate))
    after_tax = Fraction(taxes.kept_of_interest(account, bond))
    interest = Fraction(coupons.accrued(account, bond, today)) * after_tax * Fraction(rate)
    if quoted is None:
        return _at_cost(account, bond, rate)._replace(interest=interest)
    dated, column, price = quoted
    contained = Fraction(0)
    if column == "full_price":
        contained = Fraction(coupons.accrued(account, bond, dated)) * Fraction(rate)
        if account.day.terms.valuation.full_price_less == "interest_after_tax":
            contained *= after_tax
    price -= coupons.face(market, bond, dated) - coupons.face(market, bond, today)
    common = dated == today and coupons.is_stated(market, bond)
    return Quote(price, Fraction(price) * Fraction(rate), interest, contained, common)


def _bond_price(account: Account, bond: Security) -> Found | None:
    """The bond's latest price. The column in the result only says whether it is clean or full."""
    name = bond.security
    valuers = ["full_price", "clean_price"]
    if account.day.terms.valuation.bond_price == "clean":
        valuers.reverse()
    traded = account.day.terms.valuation.takes_close(bond.type)
    close_is = "full_price" if bond.type in CONVERTIBLES and "clean_quoted" not in bond.tags else "clean_price"
    if decision := agreed(account, name):
        return decision.date, close_is if traded else valuers[0], decision.price
    quoted = latest(account, name, *(["close", *valuers] if traded else valuers))
    quoted = quoted or latest(account, name, "close") or first_repeated_close(account, name)
    if quoted and quoted[1] not in valuers:
        quoted = quoted[0], close_is, quoted[2]
    return _or_opening_price(account, name, quoted, "clean_price")


def _never_priced(name: str) -> Held:
    return hold(msg("no-price.custodian", security=name), name)
