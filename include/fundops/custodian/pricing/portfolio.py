"""The holdings of all the funds, valued in one frame."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, repeat
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd
from msgspec import Struct

from fundops.custodian import deliveries
from fundops.custodian.account import Account
from fundops.custodian.pricing import amortised
from fundops.custodian.pricing.quotes import Quote, personal, quote
from fundops.custodian.units import FEN, PER_FEN, Column, Exact, column, nearest_each, unscaled
from fundops.model.custodian_close import CustodianHolding

Ratio = tuple[int, int]  # turns a scaled quantity into fen


class Rates(Struct, gc=False):
    """A quote as exact ratios, for the frame."""

    price: Decimal
    value: Ratio
    contained: Ratio | None
    interest: Ratio | None


class Priced(NamedTuple):
    account: Account
    rates: list[Rates]  # in the order of its holdings


class Valued(NamedTuple):
    holdings: list[CustodianHolding]
    in_books: int
    shadow: dict[str, int]  # by bond at amortised cost: what its market price would add


def priced(account: Account) -> Priced:
    """Finds a quote for each holding. Quotes that are the same for all funds are calculated once."""
    day, valuation = account.day, account.day.terms.valuation
    held = account.held = {name: holding for name in sorted(account.held) if (holding := account.held[name]).quantity}
    amortised.close(account)
    account.kept.deliveries = {name: waiting for name, waiting in sorted(account.kept.deliveries.items()) if waiting}
    methods = (valuation.bond_price, valuation.full_price_less, valuation.exchangeable_price)
    key = ("custodian quotes", methods, day.taxes and day.terms.taxes)
    common: dict[str, Rates] = day.market.memo(key, dict)
    apart, fund_rates = personal(account), {}
    for name in [name for name in held if name not in common or name in apart]:
        quoted = _as_in_opening(account, name, quote(account, account.security(name)))
        if name in account.kept.deliveries:
            interest = deliveries.interest_in_holding(account, account.security(name))
            quoted = quoted._replace(interest=Fraction(interest * PER_FEN, held[name].quantity))
        fund_rates[name] = Rates(
            quoted.price,
            _ratio(quoted.in_yuan),
            _ratio(quoted.contained) if quoted.contained else None,
            _ratio(quoted.interest) if quoted.interest else None,
        )
        # A fund remembers its own long searches, so that its state does not depend on the others in the shard.
        if quoted.common and name not in apart and not any(key.startswith(f"{name} ") for key in account.old_prices):
            common[name] = fund_rates[name]
    return Priced(account, [fund_rates.get(name) or common[name] for name in held])


def _as_in_opening(account: Account, name: str, quoted: Quote) -> Quote:
    """On the opening day, replaces the quote by the figures that the opening states."""
    quantity = account.held[name].quantity
    if quoted.at_cost and name in account.book_values:  # with no price, it has no shadow either
        return quoted._replace(
            in_yuan=Fraction(account.book_values[name] * PER_FEN, quantity), contained=quoted.interest
        )
    if name in account.agreed_values:
        quoted = quoted._replace(in_yuan=Fraction(account.agreed_values[name] * PER_FEN, quantity), contained=0)
    if name in account.agreed_interest:
        quoted = quoted._replace(interest=Fraction(account.agreed_interest[name] * PER_FEN, quantity))
    return quoted


def _ratio(per_unit: Exact) -> Ratio:
    numerator, denominator = per_unit.as_integer_ratio()
    return numerator, denominator * PER_FEN


def value(funds: Sequence[Priced]) -> list[Valued]:
    """Values all funds' holdings. The results are in the order of `funds`."""
    table = _frame(funds)
    quantity, rates = table["quantity"].to_numpy(), table["rates"].to_numpy()
    interest = _times(quantity, rates, "interest")
    worth = _times(quantity, rates, "value") - _times(quantity, rates, "contained") + interest
    rows_of = table.groupby("fund", sort=False).indices
    security, cost = table["security"].to_numpy(), table["cost"].to_numpy()
    valued = []
    for number, (account, _) in enumerate(funds):
        rows = rows_of.get(number, slice(0))
        in_books = worth[rows]
        shadow = _amortise(account, security[rows], in_books)
        amounts = (in_books - interest[rows]) * FEN, interest[rows] * FEN, cost[rows] * FEN
        prices = map(attrgetter("price"), rates[rows])
        holdings = list(map(CustodianHolding, security[rows], map(unscaled, quantity[rows]), prices, *amounts))
        valued.append(Valued(holdings, in_books.sum(), shadow))
    return valued


def _frame(funds: Sequence[Priced]) -> pd.DataFrame:
    held = [holding for fund in funds for holding in fund.account.held.values()]
    columns: dict[str, Iterable[object]] = {
        "fund": chain.from_iterable(repeat(number, len(fund.rates)) for number, fund in enumerate(funds)),
        "security": chain.from_iterable(fund.account.held for fund in funds),
        "quantity": map(attrgetter("quantity"), held),
        "cost": map(attrgetter("cost"), held),
        "rates": chain.from_iterable(fund.rates for fund in funds),
    }
    return pd.DataFrame(np.column_stack(list(map(column, columns.values()))), columns=list(columns), dtype=object)


def _times(quantity: Column, rates: Column, name: str) -> Column:
    ratios = column(map(attrgetter(name), rates))
    given, amounts = ratios.astype(bool), np.zeros(len(ratios), dtype=object)
    numerators, denominators = column(chain.from_iterable(ratios[given])).reshape(-1, 2).T
    amounts[given] = nearest_each(quantity[given] * numerators, denominators)
    return amounts


def _amortise(account: Account, security: Column, worth: Column) -> dict[str, int]:
    """Replaces market values by amortised cost. Returns market value less amortised cost, by bond."""
    shadow = {}
    for row, name in enumerate(security if account.book_values else ()):
        if name in account.book_values:
            shadow[name], worth[row] = worth[row] - account.book_values[name], account.book_values[name]
    return shadow
