"""A valuation table as a fund's opening: the rows of the plain files, and what a person still has to look at."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, Literal

from fundops.feeds.records import FEN, ZERO
from fundops.feeds.valuation_table.hong_kong import implied_rate
from fundops.feeds.valuation_table.sheet import Line, TableError
from fundops.feeds.valuation_table.table import Balance, Holding, Table
from fundops.messages import msg
from fundops.model.rows.fund import Opening
from fundops.model.rows.market import Fx, Price, Security
from fundops.terms.fees import fee_of_line, fees_of
from fundops.terms.instruments import BONDS, FUTURES
from fundops.terms.model import Terms

# The liabilities besides fees.
_OWED = frozenset(
    {"redemptions", "repo", "commission", "taxes", "accrued_expenses", "distributions", "other_liabilities"}
)
_EITHER_SIGN = frozenset({"bank", "settlement", "futures_account"})
_DUE = frozenset({"settlement", "dividends", "coupons", "subscriptions", "redemptions", "distributions"})
_SETTLES_IN = (("港", "HK"), ("银行间", "IB"), ("深", "SZ"), ("场外|基金", "OF"), ("", "SH"))
_CARRIED = {
    "other_assets": "stays at this figure until a `receipt` in cash.csv clears it",
    "other_liabilities": "stays at this figure until a `payment` in cash.csv clears it",
} | dict.fromkeys(
    ("deposits", "reverse_repo", "repo"), "accrues nothing until its row has `date`, `rate` and `maturity`"
)


@dataclass(frozen=True)
class Known:
    """What the home already has for that day. The table never replaces it, since other funds are valued by it."""

    securities: Mapping[str, Security] = field(default_factory=dict)
    prices: Mapping[str, Price] = field(default_factory=dict)
    rates: Mapping[str, Decimal] = field(default_factory=dict)


@dataclass(frozen=True)
class Note:
    """A line of the table that a person should look at."""

    kind: Literal["carried", "to complete", "assumed"]
    line: Line
    amount: Decimal
    says: str


@dataclass
class TakeOn:
    """The rows for the plain files, and the notes. An opening row's `row` is its row in the table."""

    opening: list[Opening] = field(default_factory=list)
    securities: list[Security] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    rates: list[Fx] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def take_on(table: Table, terms: Terms, known: Known, hkd: Decimal | None = None) -> TakeOn:
    """Turns a table into an opening. `hkd` is the Hong Kong dollar's rate, for a table that does not show it."""
    if not table.itemised:
        raise TableError(msg("valuation-table.not-itemised"))
    held = [holding for holding in table.holdings if holding.value]
    if held and not any(holding.cost for holding in held):
        raise TableError(msg("valuation-table.no-costs"), held[0].line.row, "成本")
    if table.misfits:
        raise table.misfits[0]
    builder = _OpeningBuilder(table, terms, known)
    builder.find_rate(hkd)
    builder.classes()
    lots: dict[tuple[str, bool], list[Holding]] = defaultdict(list)
    for holding in table.holdings:
        lots[holding.security.security, holding.quantity < 0].append(holding)
    for (security, short), same_security in lots.items():
        if same_security[0].security.type in FUTURES:
            builder.future(same_security, beside_long=short and (security, False) in lots)
        else:
            builder.position(same_security)
    builder.balances(table.balances)
    return builder.result


class _OpeningBuilder:
    def __init__(self, table: Table, terms: Terms, known: Known) -> None:
        self.table, self.terms, self.known = table, terms, known
        self.result = TakeOn()
        self.hkd: Decimal | None = None
        self.listed: set[str] = set()

    def add(self, item: str, subject: str, row: int, **columns: Any) -> None:
        self.result.opening.append(Opening(fund=self.terms.id, item=item, id=subject, row=row, **columns))

    def find_rate(self, given: Decimal | None) -> None:
        if foreign := [holding for holding in self.table.holdings if holding.security.currency == "HKD"]:
            printed = next((holding.line.fx for holding in foreign if holding.line.fx not in (None, 1)), None)
            self.hkd = given or printed or implied_rate(foreign) or self.known.rates.get("HKD")
        if self.hkd and self.known.rates.get("HKD", self.hkd) == self.hkd:
            self.result.rates.append(Fx(date=self.table.date, currency="HKD", rate=self.hkd))

    def classes(self) -> None:
        for figures in self.table.classes:
            if (letter := figures.share_class) not in self.terms.classes:
                raise TableError(
                    msg(
                        "valuation-table.other-class",
                        share_class=letter,
                        fund=self.terms.id,
                        classes=self.terms.classes,
                    ),
                    figures.row,
                    remedy=msg(
                        "remedy.add-or-map-class",
                        fund=self.terms.id,
                        share_class=letter,
                        example=list(self.terms.classes)[-1],
                    ),
                )
            self.add("class", letter, figures.row, quantity=figures.shares, amount=figures.net_assets)
            if figures.cumulative_nav and figures.cumulative_nav > figures.nav:
                self.add("distributed", letter, figures.row, amount=figures.cumulative_nav - figures.nav)
            if figures.realised is not None and not self.terms.valuation.daily_income:
                self.add("realised", letter, figures.row, amount=figures.realised)

    def future(self, lots: Sequence[Holding], *, beside_long: bool) -> None:
        security, line = self.security(lots[0].security), lots[0].line
        quantity = sum((lot.quantity for lot in lots), ZERO)
        settle = line.price or _price(abs(line.value), abs(line.quantity) * (security.multiplier or 1), 4)
        if not settle:
            raise TableError(msg("valuation-table.no-settlement-price", name=line.name), line.row, "市价")
        item, signed = ("short", -quantity) if beside_long else ("position", quantity)
        initial = sum((abs(lot.line.cost) for lot in lots), ZERO)
        self.add(item, security.security, line.row, quantity=signed, amount=initial or None, name=line.name)
        if not beside_long:
            self.quote(security, settle=settle)
            if not security.maturity:
                self.note("to complete", line, ZERO, "give its `maturity` and `margin_rate` in securities.csv")

    def position(self, lots: Sequence[Holding]) -> None:
        line = lots[0].line
        quantity, cost, value, interest = (
            sum((getattr(lot, name) for lot in lots), ZERO) for name in ("quantity", "cost", "value", "interest")
        )
        foreign = lots[0].security.currency == "HKD"
        if foreign and not self.hkd:
            self.add("other_assets", line.code, line.row, amount=value + interest, name=line.name)
            says = "the table does not show the Hong Kong dollar's rate: open it again with --hkd-rate to value this"
            return self.note("carried", line, value + interest, says)
        security = self.security(lots[0].security)
        stated: dict[str, Decimal] = {}
        if security.type in BONDS:
            if self.terms.valuation.method == "amortised_cost":
                cost = value + interest
                if security.security not in self.known.prices:
                    self.note("to complete", line, cost, "deliver the valuer's price of that day, for the shadow price")
            else:
                stated = {"value": value, "interest": interest}
                clean, accrued = _price(value, quantity, 8), _price(interest, quantity, 8)
                self.quote(security, clean_price=clean, accrued=accrued)
            if not security.maturity:
                needs = "give its `coupon_rate`, `frequency`, `interest_start` and `maturity` in securities.csv"
                self.note("to complete", line, value + interest, needs)
        elif not self.priced(security, lots, quantity * (self.hkd if foreign and self.hkd else 1), value):
            stated = {"value": value}
        if interest and security.type not in BONDS:  # a target money fund's income that is not yet units
            self.balances([Balance("other_assets", line, interest)])
        if security.underlying and not security.lockup_end:
            self.note("to complete", line, value, "give its `lockup_end` in securities.csv, or it takes no discount")
        return self.add(
            "position", security.security, line.row, quantity=quantity, amount=cost, name=line.name, **stated
        )

    def priced(self, security: Security, lots: Sequence[Holding], units: Decimal, value: Decimal) -> bool:
        """Whether the day's files, with the price that this adds to them, give the table's value."""
        by_nav = security.type == "fund" and security.listing in ("otc", "lof")
        printed = lots[0].own_price
        price = printed if printed and _worth(units, printed) == value else _price(value, units, 4 if by_nav else 3)
        if not price or security.underlying or any(lot.line.suspended or lot.unlisted for lot in lots):
            self.note("carried", lots[0].line, value, "stays at this figure until it has a price")
            return False
        rate_stands = not security.currency or self.known.rates.get(security.currency, self.hkd) == self.hkd
        if self.quote(security, **{"nav" if by_nav else "close": price}) and rate_stands:
            return True
        self.note("assumed", lots[0].line, value, "the day's files value it otherwise; the table's figure opens")
        return False

    def quote(self, security: Security, **figures: Decimal | None) -> bool:
        """Adds the price, unless the home has another."""
        there = self.known.prices.get(security.security)
        if there and any(getattr(there, name) not in (None, ZERO, figure) for name, figure in figures.items()):
            return False
        if any(figures.values()):
            self.result.prices.append(Price(security=security.security, date=self.table.date, **figures))  # type: ignore[arg-type]
        return True

    def security(self, read: Security) -> Security:
        if read.underlying:
            self.security(Security(security=read.underlying, name=read.name, type=read.type))
        if read.security not in self.known.securities and read.security not in self.listed:
            self.listed.add(read.security)
            self.result.securities.append(read)
        return self.known.securities.get(read.security, read)

    def balances(self, balances: Sequence[Balance]) -> None:
        rows: dict[tuple[str, str], list[Balance]] = defaultdict(list)
        for balance in balances:
            rows[f"{balance.name}_interest" if balance.is_interest else balance.name, self.subject(balance)].append(
                balance
            )
        for (item, subject), group in rows.items():
            line, total = group[0].line, sum((balance.amount for balance in group), ZERO)
            if item not in _EITHER_SIGN and (total < 0) != _is_liability(item):
                item, subject = "other_assets" if total > 0 else "other_liabilities", line.code
            if not total:
                continue
            self.add(item, subject, line.row, amount=-total if _is_liability(item) else total, name=line.name)
            if item in _CARRIED:
                self.note("carried", line, total, _CARRIED[item])
            elif item in _DUE:
                self.note("assumed", line, total, "settles on the next trading day, unless its row is given a `date`")

    def subject(self, balance: Balance) -> str:
        if balance.name == "settlement":
            return next(market for pattern, market in _SETTLES_IN if re.search(pattern, balance.line.name))
        if (fee := fees_of(self.terms).get(fee_of_line(balance.name) or "")) and fee.by_class:
            paying = [letter for letter, rates in fee.rates.items() if rates]
            named = [letter for letter in paying if re.search(rf"(?<![A-Z]){letter}(?![A-Z])", balance.line.name)]
            return (named or paying)[0] if len(named or paying) == 1 else balance.line.code
        return "" if balance.name == "futures_account" else balance.line.code

    def note(self, kind: Any, line: Line, amount: Decimal, says: str) -> None:
        self.result.notes.append(Note(kind, line, amount, says))


def _is_liability(item: str) -> bool:
    return item in _OWED or fee_of_line(item) is not None


def _worth(units: Decimal, price: Decimal) -> Decimal:
    return (units * price).quantize(FEN, ROUND_HALF_UP)


def _price(value: Decimal, units: Decimal, most_decimals: int) -> Decimal | None:
    """The shortest price that gives this value to the fen."""
    prices = ((value / units).quantize(Decimal(1).scaleb(-places)) for places in range(2, most_decimals + 1))
    return next((price for price in prices if _worth(units, price) == value), None)
