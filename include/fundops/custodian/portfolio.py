"""The holdings of all the funds, valued in one frame."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np

from fundops.custodian import amortised
from fundops.custodian.account import Account
from fundops.custodian.quotes import Quote, quote
from fundops.custodian.units import PER_FEN, Column, frame, nearest_each, ratio, unscaled, yuan
from fundops.model.book_decisions import FairValue
from fundops.model.tally import TallyHolding

# A quote as the frame takes it: the price, then three ratios that turn a scaled quantity into fen.
Terms = tuple[Decimal, int, int, int, int, int, int]
QUOTE_COLUMNS = ("price", "value_by", "value_over", "inside_by", "inside_over", "interest_by", "interest_over")
Line = tuple[str, str, int, int, Decimal, int, int, int, int, int, int]


def priced(account: Account) -> list[Line]:
    """The fund's holdings, each beside its quote."""
    day = account.day
    basis = day.terms.valuation.bond_price
    known: dict[str, Terms] = day.market.memo(("custodian quotes", basis), dict)
    agreed = {name: _as_ratios(found) for name, found in _agreed(account).items()}
    held = account.held = {name: holding for name, holding in sorted(account.held.items()) if holding.quantity}
    for name in sorted(held.keys() - known.keys() - agreed.keys()):
        known[name] = _as_ratios(quote(day.market, account.security(name), basis))
    account.kept.discounts = {name: factor for name, factor in account.kept.discounts.items() if name in held}
    account.book_values = {
        name: amortised.book_value(account, account.security(name), day.date) for name in account.kept.discounts
    }
    fund = day.fund
    return [(fund, name, one.quantity, one.cost, *(agreed.get(name) or known[name])) for name, one in held.items()]


def _agreed(account: Account) -> dict[str, Quote]:
    day = account.day
    return {
        decision.security: Quote(decision.price)
        for decision in day.decided(FairValue)
        if day.date <= (decision.until or decision.date)
    }


def _as_ratios(found: Quote) -> Terms:
    value, inside, interest = (ratio(part, found.fx) for part in (found.price, found.contained, found.accrued))
    return found.price, value[0], value[1] * PER_FEN, inside[0], inside[1] * PER_FEN, interest[0], interest[1] * PER_FEN


def value(
    lines: Sequence[Line], book_values: Mapping[tuple[str, str], int]
) -> dict[str, tuple[list[TallyHolding], int, int]]:
    """By fund: its holdings, what they stand at in the books, and what they are worth at market prices."""
    table = frame(lines, "fund", "security", "quantity", "cost", *QUOTE_COLUMNS)
    column = dict(zip(table.columns, table.to_numpy().T, strict=True))

    def product(name: str) -> Column:
        result = np.zeros(len(table), dtype=object)
        some = column[f"{name}_by"] != 0
        result[some] = nearest_each(column["quantity"][some] * column[f"{name}_by"][some], column[f"{name}_over"][some])
        return result

    interest = product("interest")
    at_market = product("value") - product("inside") + interest
    in_books = at_market
    if book_values:
        keys = zip(column["fund"], column["security"], strict=True)
        in_books = np.array([book_values.get(key, worth) for key, worth in zip(keys, at_market, strict=True)], object)
    holdings = list(
        map(
            TallyHolding,
            column["security"],
            map(unscaled, column["quantity"]),
            column["price"],
            map(yuan, in_books - interest),
            map(yuan, interest),
            map(yuan, column["cost"]),
        )
    )
    return {
        str(fund): (holdings[rows[0] : rows[-1] + 1], in_books[rows].sum(), at_market[rows].sum())
        for fund, rows in table.groupby("fund", sort=False).indices.items()
    }
