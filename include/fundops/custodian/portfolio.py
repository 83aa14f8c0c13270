"""The holdings of all the funds, valued in one frame."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fundops.custodian import amortised
from fundops.custodian.account import Account
from fundops.custodian.quotes import Quote, personal, quote
from fundops.custodian.units import PER_FEN, Column, frame, nearest_each, unscaled, yuan
from fundops.model.tally import TallyHolding

# A quote as the frame takes it: the price, then three ratios that turn a scaled quantity into fen.
Ratios = tuple[Decimal, int, int, int, int, int, int]
RATIOS = ("price", "value_by", "value_over", "inside_by", "inside_over", "interest_by", "interest_over")
Line = tuple[str, str, int, int, int | None, Decimal, int, int, int, int, int, int]
COLUMNS = ("fund", "security", "quantity", "cost", "amortised", *RATIOS)


class Valued(NamedTuple):
    holdings: list[TallyHolding]
    in_books: int
    shadow: dict[str, int]  # by bond at amortised cost: what its market price would add


def priced(account: Account) -> list[Line]:
    """The fund's holdings, each beside its quote."""
    day = account.day
    held = account.held = {name: holding for name, holding in sorted(account.held.items()) if holding.quantity}
    valuation = day.terms.valuation
    key = ("custodian quotes", valuation.bond_price, valuation.full_price_less, day.taxes and day.terms.taxes)
    common: dict[str, Ratios] = day.market.memo(key, dict)
    amortised.close(account)
    apart, own = personal(account), {}
    for name in sorted((held.keys() - common.keys()) | (held.keys() & apart)):
        found = quote(account, account.security(name))
        own[name] = _as_ratios(_as_agreed(account, name, found))
        if found.common and name not in apart:
            common[name] = own[name]
    fund, book_value = day.fund, account.book_values.get
    return [
        (fund, name, holding.quantity, holding.cost, book_value(name), *(own.get(name) or common[name]))
        for name, holding in held.items()
    ]


def _as_agreed(account: Account, name: str, found: Quote) -> Quote:
    """On its first day a holding stands at the very figures that the opening agreed."""
    quantity = account.held[name].quantity
    if found.at_cost and name in account.book_values:  # with no price, it has no shadow either
        return found._replace(in_yuan=Fraction(account.book_values[name] * PER_FEN, quantity), contained=found.interest)
    if name in account.agreed_values:
        found = found._replace(in_yuan=Fraction(account.agreed_values[name] * PER_FEN, quantity), contained=0)
    if name in account.agreed_interest:
        found = found._replace(interest=Fraction(account.agreed_interest[name] * PER_FEN, quantity))
    return found


def _as_ratios(found: Quote) -> Ratios:
    value, inside, interest = (part.as_integer_ratio() for part in (found.in_yuan, found.contained, found.interest))
    return found.price, value[0], value[1] * PER_FEN, inside[0], inside[1] * PER_FEN, interest[0], interest[1] * PER_FEN


def value(lines: Sequence[Line]) -> dict[str, Valued]:
    """By fund. A fund's lines must stand together."""
    table = frame(lines, *COLUMNS)
    column = dict(zip(COLUMNS, table.to_numpy().T, strict=True))

    def product(name: str) -> Column:
        result = np.zeros(len(table), dtype=object)
        some = column[f"{name}_by"] != 0
        result[some] = nearest_each(column["quantity"][some] * column[f"{name}_by"][some], column[f"{name}_over"][some])
        return result

    interest = product("interest")
    at_market = product("value") - product("inside") + interest
    in_books = np.where(table["amortised"].isna(), at_market, column["amortised"])
    amounts = (map(yuan, each) for each in (in_books - interest, interest, column["cost"]))
    holdings = list(map(TallyHolding, column["security"], map(unscaled, column["quantity"]), column["price"], *amounts))
    valued = {
        str(fund): Valued(holdings[rows[0] : rows[-1] + 1], in_books[rows].sum(), {})
        for fund, rows in table.groupby("fund", sort=False).indices.items()
    }
    for row in np.flatnonzero(in_books != at_market):
        valued[column["fund"][row]].shadow[column["security"][row]] = at_market[row] - in_books[row]
    return valued
