"""Securities coming into and going out of the ledger, at moving average cost."""

from decimal import Decimal
from typing import NamedTuple

from fundops.books.book import Book, Holding
from fundops.books.chart import AMORTISED_BONDS
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.findings import hold
from fundops.model.rows.fund import Election, Trade
from fundops.model.rows.market import Security
from fundops.terms.instruments import BONDS, FUTURES, INSTRUMENTS
from fundops.terms.model import Terms
from fundops.valuation.numbers import ZERO, fen


class Accounts(NamedTuple):
    """The accounts in which one type of security is kept."""

    cost: str
    gain: str
    interest: str
    realised: str


def _accounts(code: str, realised: str) -> Accounts:
    return Accounts(f"{code}.cost", f"{code}.gain", f"{code}.interest", f"6111.{realised}")


# By a security's account: the sub-account of investment income (6111) for its realised gains.
_REALISED = {"1102": "stocks", "1103": "bonds", "1104": "abs", "1105": "funds", "1108": "warrants"}
_AT_FAIR_VALUE = {
    name: _accounts(instrument.account, _REALISED[instrument.account])
    for name, instrument in INSTRUMENTS.items()
    if instrument.account and name not in FUTURES
}
_AT_AMORTISED_COST = _AT_FAIR_VALUE | dict.fromkeys(BONDS, _accounts(AMORTISED_BONDS, "bonds"))


def accounts_by_type(terms: Terms) -> dict[str, Accounts]:
    return _AT_AMORTISED_COST if terms.valuation.method == "amortised_cost" else _AT_FAIR_VALUE


def accounts_of(book: Book, security: Security) -> Accounts:
    """The security's accounts. Raises `Held` for a type that cannot be held."""
    if accounts := accounts_by_type(book.day.terms).get(security.type):
        return accounts
    raise hold(msg("not-holdable", security=security.security, type=security.type), security.security, security, "type")


def holding_of(book: Book, security: Security) -> Holding:
    """The holding of the security. Adds an empty one if there is none."""
    if security.security not in book.holdings:
        book.holdings[security.security] = Holding(security)
    return book.holdings[security.security]


def require(book: Book, row: Trade | Election) -> Holding:
    """The holding that the row sells or gives up. Raises `Held` if it is too small."""
    holding = book.holdings.get(row.security)
    if holding is None or holding.quantity < row.quantity:
        held = holding.quantity if holding else 0
        if isinstance(row, Trade):
            message = msg(
                "oversold.by-trade", trade=row.trade_id, quantity=row.quantity, security=row.security, held=held
            )
        else:
            message = msg(
                "oversold.by-election", election=row.ref, quantity=row.quantity, security=row.security, held=held
            )
        raise hold(message, row.security, row, "quantity", remedy=msg("remedy.deliver-purchase"))
    return holding


def add(book: Book, security: Security, quantity: Decimal, cost: Decimal) -> Posting:
    """Adds quantity and cost to the holding, and returns the posting."""
    holding = holding_of(book, security)
    holding.quantity += quantity
    holding.cost += cost
    holding.value += cost
    return Posting(accounts_of(book, security).cost, cost, security.security)


def add_interest(book: Book, holding: Holding, amount: Decimal) -> Posting:
    """Adds accrued interest to the holding, and returns the posting."""
    holding.interest += amount
    return Posting(accounts_of(book, holding.security).interest, amount, holding.security.security)


def release(book: Book, holding: Holding, part: Decimal, of: Decimal, proceeds: Decimal) -> list[Posting]:
    """Takes `part` ÷ `of` of the cost and valuation gain out, and realises the gain. The quantity stays."""
    code, accounts = holding.security.security, accounts_of(book, holding.security)
    cost, gain = fen(holding.cost * part / of), fen((holding.value - holding.cost) * part / of)
    holding.cost -= cost
    holding.value -= cost + gain
    book.gained.append((holding.security, proceeds - cost))
    return [
        Posting(accounts.cost, -cost, code),
        Posting(accounts.gain, -gain, code),
        Posting("6101", gain, code),
        Posting(accounts.realised, cost - proceeds, code),
    ]


def remove(book: Book, holding: Holding, quantity: Decimal, proceeds: Decimal) -> list[Posting]:
    """Takes a quantity out of the holding for the proceeds, and returns the postings."""
    postings = release(book, holding, quantity, holding.quantity, proceeds)
    holding.quantity -= quantity
    return postings


def surrender(book: Book, holding: Holding, quantity: Decimal, proceeds: Decimal) -> list[Posting]:
    """Like `remove`, but the proceeds include the accrued interest, which leaves too."""
    interest = fen(holding.interest * quantity / holding.quantity)
    return [add_interest(book, holding, -interest), *remove(book, holding, quantity, proceeds - interest)]


def exchange(
    book: Book, holding: Holding, quantity: Decimal, into: Security, units: Decimal, cash: Decimal
) -> list[Posting]:
    """Exchanges units for another security and cash (negative if paid). The cost moves to the new security."""
    cost = max(fen(holding.cost * quantity / holding.quantity) - cash, ZERO) if units else ZERO
    return [*surrender(book, holding, quantity, cost + cash), add(book, into, units, cost)]
