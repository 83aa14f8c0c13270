"""Corporate actions, on what was held at the previous close."""

from collections.abc import Callable
from decimal import Decimal
from itertools import groupby

from fundops.books import dividend_tax, holdings, rights
from fundops.books.book import Book, Holding
from fundops.books.trades import for_security
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.findings import hold, lacking
from fundops.model.reference_prices import cash_currency, market_of
from fundops.model.rows.market import CorporateAction, Security
from fundops.terms.dated import in_force
from fundops.terms.instruments import BONDS
from fundops.valuation.numbers import ONE, ZERO, fen, whole
from fundops.valuation.quotes import actions_on, security_of

# The columns that each kind reads. A figure in another one would be lost.
_COLUMNS = {
    "distribution": ("cash_per_share", "bonus_per_share"),
    "rights": ("ratio", "price"),
    "split": ("ratio",),
    "merger": ("into", "ratio", "cash_per_share"),
    "redemption": ("cash_per_share",),
}


def go_ex(book: Book) -> None:
    """Posts the corporate actions whose ex-date is in this close, pays for rights, and writes off expired warrants."""
    market = book.day.market
    for code in book.prepaid_rights:  # the new shares come even if the old ones have been sold
        holdings.holding_of(book, market.securities[code])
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
                if holding.quantity or (action.kind == "rights" and holding.security.security in book.prepaid_rights):
                    _require_all_read(action)
                    RULES[action.kind](book, holding, action, entitled)
    rights.prepay(book)
    rights.check_prepaid(book)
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


def _require_all_read(action: CorporateAction) -> None:
    for field in ("cash_per_share", "bonus_per_share", "ratio", "price", "into"):
        if getattr(action, field) and field not in _COLUMNS[action.kind]:
            message = msg("unknown-event.unread-column", security=action.security, kind=action.kind, field=field)
            raise hold(message, action.security, action, field)


def _distribution(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    security, code = holding.security, holding.security.security
    if security.type in BONDS:
        raise hold(msg("unknown-event.bond-distribution", security=code), code, action, "kind")
    cash, bonus = _cash_in_yuan(book, action), action.bonus_per_share or ZERO
    amount = fen(entitled * cash * _after_tax(book, security, action))
    due = book.expect("dividend", code, amount, action.ex_date, action.pay_date or action.ex_date)
    memo = msg("memo.dividend", per_share=cash, quantity=entitled)
    book.post("income", memo, [due, Posting("6111.dividends", -amount, code)], action.source)
    dividend_tax.went_ex(book, holding, cash, ONE + bonus)
    holding.quantity += whole(entitled * bonus)
    _scale_loans(book, code, ONE + bonus)


def _cash_in_yuan(book: Book, action: CorporateAction) -> Decimal:
    """The cash for one share, at the ex-date's central parity."""
    code, cash, currency = action.security, action.cash_per_share or ZERO, cash_currency(action)
    if cash and action.currency is None and market_of(code) == "HK":
        book.tell("alert", msg("cash-currency", security=code, cash=cash, date=action.ex_date), code, action)
    if not cash or currency is None:
        return cash
    fx = book.day.market.fx(currency, action.ex_date)
    if fx is None:
        raise hold(msg("no-fx.action", security=code, currency=currency, date=action.ex_date), code, action, "currency")
    if fx.date < book.day.calendar.add_trading(action.ex_date + DAY, -1):
        book.tell("warning", msg("stale-fx.converted", security=code, date=fx.date), code, action)
    return cash * fx.rate


def _scale_loans(book: Book, code: str, factor: Decimal, into: str | None = None) -> None:
    """Shares that are lent, or were bought on margin, change as the holding does."""
    for deal in book.deals.values():
        if deal.security == code and deal.quantity:
            deal.security, deal.quantity = into or code, whole(deal.quantity * factor)


def _after_tax(book: Book, security: Security, action: CorporateAction) -> Decimal:
    taxed = book.day.taxes and security.type == "stock" and market_of(security.security) == "HK"
    rate = in_force(book.day.terms.taxes.hk_dividends, action.ex_date)
    return ONE - rate.rate if taxed and rate and "tax_exempt" not in security.tags else ONE


def _rights(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    rights.take_up(book, holding.security, action, entitled)


def _split(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    ratio = _required(action, "ratio")
    dividend_tax.went_ex(book, holding, ZERO, ratio)
    _scale_loans(book, holding.security.security, ratio)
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
    cash = fen(holding.quantity * _cash_in_yuan(book, action))
    _scale_loans(book, holding.security.security, action.ratio or ONE, into.security)
    book.carried.lots.pop(holding.security.security, None)
    postings = [
        *holdings.exchange(book, holding, holding.quantity, into, units, cash),
        _cash(book, holding, action, cash),
    ]
    book.post("prices", msg("memo.merger", quantity=units, security=into.security), postings, action.source)


def _redemption(book: Book, holding: Holding, action: CorporateAction, entitled: Decimal) -> None:
    if action.cash_per_share is None:
        raise lacking(action, action.security, "cash_per_share", msg("need.redemption"))
    cash = fen(holding.quantity * _cash_in_yuan(book, action))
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
