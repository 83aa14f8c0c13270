"""Corporate actions, on what was held at the previous close."""

from collections.abc import Callable
from decimal import Decimal
from itertools import groupby

from fundops.books import dividend_tax, holdings
from fundops.books.book import Book, Holding
from fundops.books.trades import for_security
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.findings import hold, lacking
from fundops.model.reference_prices import market_of
from fundops.model.rows.fund import Election
from fundops.model.rows.market import CorporateAction, Security
from fundops.terms.dated import in_force
from fundops.terms.instruments import BONDS
from fundops.valuation.numbers import ONE, ZERO, fen, whole
from fundops.valuation.quotes import actions_on, exchange_rate, security_of


def go_ex(book: Book) -> None:
    """Posts the corporate actions whose ex-date is in this close, and writes off expired warrants."""
    market = book.day.market
    acted_on = market.actions(book.after)
    # Mergers come last, so the shares that they bring take no part in their own security's actions.
    touched = [
        holding
        for code, holding in book.holdings.items()
        if code in acted_on or holding.security.underlying in acted_on
    ]
    for holding in sorted(
        touched, key=lambda holding: any(a.into for a in actions_on(market, holding.security, book.after))
    ):
        for _, actions in groupby(actions_on(market, holding.security, book.after), key=lambda action: action.ex_date):
            entitled = holding.quantity
            for action in sorted(actions, key=_order_of):
                if holding.quantity:
                    RULES[action.kind](book, holding, action, entitled)
    for holding in book.holdings.values():
        security = holding.security
        if security.type == "warrant" and holding.quantity and security.maturity and security.maturity < book.day.date:
            postings = holdings.remove(book, holding, holding.quantity, ZERO)
            book.post("prices", msg("memo.warrant-lapsed", date=security.maturity), postings, security.source)


def _order_of(action: CorporateAction) -> int:
    if action.kind not in RULES:
        message = msg("unknown-event.of-kind", security=action.security, kind=action.kind, ex_date=action.ex_date)
        raise hold(message, action.security, action, "kind", remedy=msg("remedy.state-event-as", kinds=RULES))
    return list(RULES).index(action.kind)


def _distribution(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    security, code = holding.security, holding.security.security
    if security.type in BONDS:
        raise hold(msg("unknown-event.bond-distribution", security=code), code, action, "kind")
    cash, bonus = action.cash_per_share or ZERO, action.bonus_per_share or ZERO
    amount = fen(entitled * cash * _after_tax(book, security, action))
    due = book.expect("dividend", code, amount, action.ex_date, action.pay_date or action.ex_date)
    memo = msg("memo.dividend", per_share=cash, quantity=entitled)
    book.post("income", memo, [due, Posting("6111.dividends", -amount, code)], action.source)
    dividend_tax.went_ex(book, holding, cash, ONE + bonus)
    holding.quantity += whole(entitled * bonus)


def _after_tax(book: Book, security: Security, action: CorporateAction) -> Decimal:
    taxed = book.day.taxes and security.type == "stock" and market_of(security.security) == "HK"
    rate = in_force(book.day.terms.taxes.hk_dividends, action.ex_date)
    return ONE - rate.rate if taxed and rate and "tax_exempt" not in security.tags else ONE


def _rights(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    code = holding.security.security
    shares, price = whole(entitled * _required(action, "ratio")), _required(action, "price")
    for row in book.day.of(Election):
        if (row.type, row.security, row.date) == ("waive_rights", code, action.ex_date):
            if row.quantity > shares:
                message = msg(
                    "election.waives-too-many", election=row.ref, quantity=row.quantity, security=code, offered=shares
                )
                raise hold(message, code, row, "quantity")
            shares -= row.quantity
    cost = fen(shares * price * (exchange_rate(book.day.market, holding.security) or (ONE,))[0])
    postings = [holdings.add(book, holding.security, shares, cost), _cash(book, holding, action, -cost)]
    book.post("trades", msg("memo.rights", shares=shares, price=price), postings, action.source)
    dividend_tax.acquired(book, holding, shares, action.ex_date)


def _split(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    ratio = _required(action, "ratio")
    dividend_tax.went_ex(book, holding, ZERO, ratio)
    if units := _units(holding.security, holding.quantity * ratio):
        holding.quantity = units
    else:
        postings = holdings.surrender(book, holding, holding.quantity, ZERO)
        book.post("prices", msg("memo.consolidated"), postings, action.source)


def _merger(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    if not action.into:
        raise lacking(action, action.security, "into", msg("need.merger"))
    into = security_of(book.day.market, action.into, action, "into")
    units = _units(into, holding.quantity * (action.ratio or ONE))
    cash = fen(holding.quantity * (action.cash_per_share or ZERO))
    book.carried.lots.pop(holding.security.security, None)
    postings = [
        *holdings.exchange(book, holding, holding.quantity, into, units, cash),
        _cash(book, holding, action, cash),
    ]
    book.post("prices", msg("memo.merger", quantity=units, security=into.security), postings, action.source)


def _redemption(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    if action.cash_per_share is None:
        raise lacking(action, action.security, "cash_per_share", msg("need.redemption"))
    cash = fen(holding.quantity * action.cash_per_share)
    postings = [*holdings.surrender(book, holding, holding.quantity, cash), _cash(book, holding, action, cash)]
    book.post("prices", msg("memo.redeemed", price=action.cash_per_share), postings, action.source)


def _cash(book: Book, holding: Holding, action: CorporateAction, amount: Decimal) -> Posting:
    code = holding.security.security
    due = book.expect("trades", market_of(code), amount, action.ex_date, action.pay_date or action.ex_date)
    return for_security(due, code)


def _required(action: CorporateAction, field: str) -> Decimal:
    value: Decimal | None = getattr(action, field)
    if value is None or value <= 0:
        raise lacking(action, action.security, field, msg("need.event", kind=action.kind))
    return value


def _units(security: Security, quantity: Decimal) -> Decimal:
    return fen(quantity) if market_of(security.security) == "OF" else whole(quantity)


RULES: dict[str, Callable[[Book, Holding, CorporateAction, Decimal], None]] = {
    "distribution": _distribution,
    "rights": _rights,
    "split": _split,
    "merger": _merger,
    "redemption": _redemption,
}
