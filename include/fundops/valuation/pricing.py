"""The choice of price for one security on one day."""

import datetime as dt
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct, structs

from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.close import Position, TakenOn
from fundops.model.decisions.books import FairValue, IndexReturn
from fundops.model.findings import Finding, finding, hold
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Opening, Trade
from fundops.model.rows.market import Price, Security, is_dealt_at_nav
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES
from fundops.valuation import lockup
from fundops.valuation.bonds import Bond, after_tax, bond_of
from fundops.valuation.index_return import indexed_price
from fundops.valuation.numbers import ONE, ZERO, fen, rounded
from fundops.valuation.quotes import carry, exchange_rate, last_row, security_of, traded_close


class Mark(Struct, array_like=True, omit_defaults=True, frozen=True, gc=False):
    """What one unit is worth. With the method `cost`, the holding's own cost takes the place of the price."""

    price: Decimal
    date: dt.date
    method: str
    source: str
    fx: Decimal | None = None
    accrued: Decimal | None = None  # a bond's interest, before tax
    after_tax: Decimal = ONE  # the part of it that the fund keeps
    inside: Decimal = ZERO  # the interest that the price contains
    notes: tuple[Finding, ...] = ()
    set_aside: TakenOn | None = None


class Basis(NamedTuple):
    """One kind of price that a row of `prices` may have."""

    method: str
    read: Callable[[Price], Decimal | None]
    full: bool = False  # it contains accrued interest


CLOSE = Basis("close", traded_close)
NAV = Basis("nav", lambda row: row.nav)
SETTLEMENT = Basis("settlement", lambda row: row.settle)
CLEAN = Basis("clean-price", lambda row: row.clean_price)
FULL = Basis("full-price", lambda row: row.full_price, full=True)
FULL_CLOSE = CLOSE._replace(full=True)
PAR = Basis("par", lambda row: None if row.income_per_10k is None else Decimal("1.00"))
LISTED_PAR = Basis("par", lambda row: None if row.income_per_10k is None else Decimal("100.00"))
_BASIS_NAMES = {
    "close": msg("basis.close"),
    "nav": msg("basis.nav"),
    "settlement": msg("basis.settlement"),
    "clean-price": msg("basis.clean-price"),
    "full-price": msg("basis.full-price"),
    "par": msg("basis.par"),
}


class Quote(NamedTuple):
    """The price chosen for a security, before interest and later ex-dates."""

    price: Decimal
    date: dt.date
    method: str
    source: str
    full: bool = False
    as_of: dt.date | None = None  # the day through which it allows for ex-dates, if later than its own


class Pricer:
    """Chooses prices for one fund and day, from its decisions, its opening and the market."""

    def __init__(self, day: FundDay, held: Mapping[str, Position]) -> None:
        self.day, self.market, self.held = day, day.market, held
        self.agreed = {
            decision.security: decision for decision in day.decided(FairValue) if day.date <= self._last_day(decision)
        }
        self.indexed = {decision.security: decision for decision in day.decided(IndexReturn)}
        self.taken_on = {
            row.id: row
            for row in (() if day.previous else day.of(Opening))
            if row.item in ("position", "short") and (row.price is not None or row.value is not None)
        }
        self.last_session = day.calendar.add_trading(day.date + DAY, -1)

    def _last_day(self, agreed: FairValue) -> dt.date:
        """The last day of an agreed price. One dated on a holiday also applies on the next valuation day."""
        covered = self.day.previous is not None and agreed.date > self.day.previous
        return max(agreed.until or agreed.date, self.day.date if covered else agreed.date)

    def mark(self, security: Security) -> Mark:
        """The security's mark, with warnings for an old price or rate. Raises `Held` if it has no price."""
        rate = exchange_rate(self.market, security)
        fx = rate[0] if rate else ONE
        code = security.security
        if _is_restricted(security) and code not in self.agreed and code not in self.taken_on:
            mark = self._restricted(security, fx)
        elif security.type in BONDS:
            mark = self._bond(bond_of(self.market, security), self._quote(security, fx))
        else:
            mark = self._share(security, fx)
        notes = mark.notes
        if mark.date < self._last_open(code) and mark.method not in ("fair-value", "index-return", "cost", "par"):
            message = msg("stale-price.last-one", security=code, date=self._last_open(code), price_date=mark.date)
            notes += (finding("warning", message, code),)
        if rate and rate[1] < self.last_session:
            notes += (finding("warning", msg("stale-fx.converted", security=code, date=rate[1]), code),)
        if (
            security.type == "stock"
            and not security.underlying
            and self.day.date < (security.lockup_end or dt.date.min)
        ):
            notes += (finding("warning", msg("lock-up.no-underlying", security=code), code, security, "underlying"),)
        set_aside = self._opening_price(security, fx) if mark.method == "fair-value" else None
        return structs.replace(mark, fx=fx if rate else None, notes=notes, set_aside=set_aside)

    def _last_open(self, code: str) -> dt.date:
        """The last day on which the security's market was open, so a Hong Kong holiday gives no warning."""
        return self.day.calendar.add_open("HK", self.day.date + DAY, -1) if code.endswith(".HK") else self.last_session

    def _share(self, security: Security, fx: Decimal) -> Mark:
        """The mark of anything but a bond."""
        quote = self._quote(security, fx)
        price = carry(self.market, security, quote.price, quote.as_of or quote.date, fx)
        if quote.method not in ("close", "nav") or quote.date == self.day.date:
            return Mark(price, quote.date, quote.method, quote.source)
        decision = self.indexed.get(security.security)
        if decision is None or quote.date > decision.date:
            return Mark(price, quote.date, f"last-{quote.method}", quote.source)
        indexed = indexed_price(self.market, decision.index, price, quote.date)
        if indexed is None:
            message = msg(
                "no-index.followed", security=security.security, index=decision.index, decision=decision.cited
            )
            remedy = msg("remedy.deliver-two-index-closes", price_date=quote.date, date=self.last_session)
            raise hold(message, security.security, remedy=remedy)
        return Mark(indexed, quote.date, "index-return", decision.source)

    def _restricted(self, line: Security, fx: Decimal) -> Mark:
        listed = security_of(self.market, line.underlying or "", line, "underlying")
        mark = self._share(listed, fx)
        if mark.method == "cost":
            return mark
        if line.lockup_end is None or line.lockup_end <= self.day.date:
            return structs.replace(mark, method="underlying")
        discount = lockup.discount(self.market, self.day.calendar, line, listed, line.lockup_end)
        source = f"{mark.source}, less {discount:.4%}"
        return Mark(rounded(mark.price * (ONE - discount), 4), mark.date, "lock-up", source)

    def _bond(self, bond: Bond, quote: Quote) -> Mark:
        security, code, today = bond.security, bond.security.security, self.day.date
        if bond.in_default(today):
            if quote.method == "cost" or not (quote.method == "fair-value" or bond.in_default(quote.date)):
                raise hold(msg("default.no-price-since", security=code, default_date=security.default_date), code)
            method = quote.method if quote.method in ("fair-value", "carried") else "default"
            return Mark(quote.price, quote.date, method, quote.source, accrued=ZERO)
        kept = after_tax(self.day, security)
        inside = self._accrued(bond, quote.date, kept) if quote.full else ZERO
        if self.day.terms.valuation.full_price_less == "interest_after_tax":
            inside *= kept
        price = quote.price - (bond.face(quote.as_of or quote.date) - bond.face(today))
        notes = []
        if quote.method == "close" and not self.day.terms.valuation.takes_close(security.type):
            notes.append(finding("warning", msg("bond-close", security=code), code))
        if not bond.is_fixed_through(today):
            notes.append(finding("warning", msg("no-fixing", security=code, reset_date=security.next_reset), code))
        accrued = self._accrued(bond, today, kept)
        return Mark(price, quote.date, quote.method, quote.source, None, accrued, kept, inside, tuple(notes))

    def _accrued(self, bond: Bond, date: dt.date, kept: Decimal) -> Decimal:
        code = bond.security.security
        row = self.market.prices(date).get(code)
        if row and row.accrued:
            return row.accrued
        if bond.has_coupon:
            return bond.accrued(date)
        position = self.held.get(code)
        row = last_row(self.market, code, lambda row: row.accrued and row.date <= date, further=position is None)
        if row and row.accrued:
            return row.accrued
        return rounded(position.interest / position.quantity / kept, 8) if position else ZERO

    def _quote(self, security: Security, fx: Decimal) -> Quote:
        code = security.security
        if agreed := self.agreed.get(code):
            full = security.type in BONDS and self._bases(security)[0].full
            return Quote(agreed.price, agreed.date, "fair-value", agreed.source, full)
        if security.fund_type == "money" and code not in self.taken_on and (quote := self.at_par(security)):
            return quote
        taken_on = self._opening_price(security, fx)
        quote = (
            None if code in self.taken_on else self._from_market(security, self._bases(security), self.held.get(code))
        )
        if taken_on and (quote is None or quote.date <= taken_on.date):
            return Quote(taken_on.price, taken_on.date, "carried", taken_on.source, as_of=taken_on.as_of)
        if quote:
            return quote
        if "unlisted" in security.tags or (security.list_date or dt.date.min) > self.day.date:
            return Quote(ZERO, self.day.date, "cost", security.source)
        remedy = msg("remedy.deliver-first-price", basis=_BASIS_NAMES[self._bases(security)[0].method])
        raise hold(msg("no-price.never-priced", security=code), code, remedy=remedy)

    def at_par(self, fund: Security) -> Quote | None:
        """The quote of a money fund that publishes its income. On a day without, a NAV of 1 tells it too."""
        code, par = fund.security, LISTED_PAR if fund.listing == "etf" else PAR
        position = self.held.get(code)
        known = position.price_date if position else None
        row = last_row(self.market, code, par.read, known, further=position is None or position.method == "par")
        if row and (price := par.read(row)):
            return Quote(price, row.date, par.method, row.source)
        row = None if fund.listing == "etf" else last_row(self.market, code, NAV.read, known)
        return Quote(Decimal("1.00"), row.date, par.method, row.source) if row and row.nav == ONE else None

    def _opening_price(self, security: Security, fx: Decimal) -> TakenOn | None:
        if opening := self.taken_on.get(security.security):
            price = opening.price
            if price is None:
                price = rounded((opening.value or ZERO) / abs(opening.quantity or ONE) / fx, 12)
            return TakenOn(price, self.day.date, opening.source, self.day.date)
        position = self.held.get(security.security)
        if position and position.method == "carried" and self.day.previous:
            return TakenOn(position.price, position.price_date, position.source, self.day.previous)
        return position.set_aside if position else None

    def _from_market(self, security: Security, bases: tuple[Basis, ...], position: Position | None) -> Quote | None:
        code = security.security
        known = position.price_date if position else None
        further = position is None or position.method not in ("carried", "cost")
        row = last_row(self.market, code, lambda row: any(basis.read(row) for basis in bases), known, further=further)
        for basis in bases:
            if row and (price := basis.read(row)):
                return Quote(price, row.date, basis.method, row.source, basis.full)
        close_is_full = security.type in CONVERTIBLES and "clean_quoted" not in security.tags
        if security.type in BONDS and not self.day.terms.valuation.takes_close(security.type):
            row = last_row(self.market, code, traded_close, known, further=further)
        if row is None and further and (CLOSE in bases or security.type in BONDS):
            # Suspended since before the first file: the source has only ever repeated its last close.
            row = min((row for row in self.market.history(code) if row.close), key=lambda row: row.date, default=None)
        return Quote(row.close, row.date, "close", row.source, close_is_full) if row and row.close else None

    def _bases(self, security: Security) -> tuple[Basis, ...]:
        """The prices that can value it, best first."""
        if security.type in BONDS:
            valuers = (FULL, CLEAN) if self.day.terms.valuation.bond_price == "full" else (CLEAN, FULL)
            if not self.day.terms.valuation.takes_close(security.type):
                return valuers
            return (CLOSE if "clean_quoted" in security.tags else FULL_CLOSE, *valuers)
        if security.type in FUTURES:
            return (SETTLEMENT,)
        if security.type != "fund":
            return (CLOSE,)
        listing = security.listing or ("otc" if security.security.endswith(".OF") else None)
        if security.fund_type == "money":
            return (LISTED_PAR, NAV, CLOSE) if listing == "etf" else (PAR, NAV)
        if listing is None:
            raise hold(msg("missing-field.listing", security=security.security), security.security, security, "listing")
        return (NAV,) if listing in ("otc", "lof") else (CLOSE,)


def units_for_amount(day: FundDay, trade: Trade) -> Trade:
    """A subscription by amount, with its units and price. Raises `Held` without the NAV of its own date."""
    fund = security_of(day.market, trade.security, trade)
    if not is_dealt_at_nav(fund):
        raise hold(
            msg("trade-by-amount.listed", trade=trade.trade_id, security=fund.security), fund.security, trade, "amount"
        )
    row = day.market.prices(trade.date).get(fund.security)
    nav = ONE if fund.fund_type == "money" and Pricer(day, {}).at_par(fund) else row.nav if row else None
    if not nav:
        message = msg("trade-by-amount.no-nav", trade=trade.trade_id, security=fund.security, date=trade.date)
        raise hold(message, fund.security, trade, "amount")
    return structs.replace(trade, quantity=fen((fen(trade.amount or ZERO) - fen(trade.fees or ZERO)) / nav), price=nav)


def _is_restricted(security: Security) -> bool:
    return security.type == "stock" and security.underlying is not None
