"""Rights issues (配股). What is paid before the ex-date is an asset until then, and fixes the number of new shares."""

from decimal import Decimal

from fundops.books import chart, dividend_tax, holdings
from fundops.books.book import Book
from fundops.books.trades import for_security
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.decisions.books import SidePocket
from fundops.model.findings import hold, lacking
from fundops.model.reference_prices import foreign_currency, market_of, rights_ahead
from fundops.model.rows.fund import Election, Trade
from fundops.model.rows.market import CorporateAction, Security
from fundops.valuation.numbers import ONE, ZERO, fen, rounded, whole
from fundops.valuation.quotes import actions_on, exchange_rate

PREPAID = chart.ACCOUNTS["other_assets"]


def take_up(book: Book, security: Security, action: CorporateAction, entitled: Decimal) -> None:
    """Posts the new shares on their ex-date. `entitled` is the quantity held at the previous close."""
    code = security.security
    ratio, price = _terms(security, action)
    paid = book.prepaid_rights.pop(code, None)
    if paid is None:
        unit_cost, offered = price * (exchange_rate(book.day.market, security) or (ONE,))[0], whole(entitled * ratio)
    else:
        unit_cost = _prepaid_price(book, security, action)
        offered = rounded(paid / unit_cost, 0)
        if fen(offered * unit_cost) != paid:
            raise hold(msg("rights.other-price", security=code, paid=paid, price=price), code, action, "price")
    shares = _less_waived(book, code, action, offered)
    cost = fen(shares * unit_cost)
    postings = [
        holdings.add(book, security, shares, cost),
        Posting(PREPAID, -(paid or ZERO), code),
        _cash(book, code, action, (paid or ZERO) - cost),
    ]
    book.post("trades", msg("memo.rights", shares=shares, price=price), postings, action.source)
    dividend_tax.acquired(book, book.holdings[code], shares, action.ex_date)


def prepay(book: Book) -> None:
    """Pays for the rights whose pay date has come and whose ex-date has not. Call it before the day's trades."""
    market = book.day.market
    if not market.actions_ahead() or book.is_pocket:  # a side pocket pays on the ex-date
        return
    for code, holding in book.holdings.items():
        action = rights_ahead(market, holding.security)
        if action is None or code in book.prepaid_rights or not holding.quantity:
            continue
        ratio, price = _terms(holding.security, action)
        shares = _less_waived(book, code, action, whole(holding.quantity * ratio))
        # An entry of zero records that all were waived.
        book.prepaid_rights[code] = paid = fen(shares * _prepaid_price(book, holding.security, action))
        postings = [Posting(PREPAID, paid, code), _cash(book, code, action, -paid)]
        book.post("trades", msg("memo.prepay-rights", shares=shares, price=price), postings, action.source)
        if paid and action.pay_date and action.pay_date <= book.after:
            book.tell("alert", msg("rights.paid-late", security=code, paid=paid, date=action.pay_date), code, action)


def check_prepaid(book: Book) -> None:
    """Holds if rights that are paid for could not become shares of this book. Alerts if the stock is traded."""
    market = book.day.market
    for code, paid in book.prepaid_rights.items():
        if rights_ahead(market, market.securities[code]) is None:
            raise hold(msg("rights.withdrawn", security=code, paid=paid), code)
        for decision in book.decided_today(SidePocket):
            if code in decision.securities:
                raise hold(msg("rights.to-side-pocket", decision=decision.cited, security=code), code)
        if trade := next((trade for trade in book.day.of(Trade) if trade.security == code), None):
            book.tell("alert", msg("rights.traded", trade=trade.trade_id, security=code), code, trade)


def is_waivable(book: Book, security: Security, waiver: Election) -> bool:
    """Whether the waiver is dated on the ex-date of rights, or on an earlier day on which they are paid for."""
    market = book.day.market
    offers = [action for action in actions_on(market, security, book.after) if action.kind == "rights"]
    if not book.is_pocket and (ahead := rights_ahead(market, security)):
        offers.append(ahead)
    return any(_waives(waiver, action) for action in offers)


def _waives(waiver: Election, action: CorporateAction) -> bool:
    return waiver.date in (action.ex_date, min(action.pay_date or action.ex_date, action.ex_date))


def _less_waived(book: Book, code: str, action: CorporateAction, shares: Decimal) -> Decimal:
    for row in book.day.of(Election):
        if (row.type, row.security) == ("waive_rights", code) and _waives(row, action):
            if row.quantity > shares:
                message = msg(
                    "election.waives-too-many", election=row.ref, quantity=row.quantity, security=code, offered=shares
                )
                raise hold(message, code, row, "quantity")
            shares -= row.quantity
    return shares


def _terms(security: Security, action: CorporateAction) -> tuple[Decimal, Decimal]:
    """The ratio, and the price in the security's currency."""
    if not (action.ratio and action.ratio > 0 and action.price and action.price > 0):
        field = "price" if action.ratio and action.ratio > 0 else "ratio"
        raise lacking(action, action.security, field, msg("need.event", kind=action.kind))
    if action.currency and action.currency != (currency := foreign_currency(security) or "CNY"):
        message = msg("rights.currency", security=action.security, stated=action.currency, currency=currency)
        raise hold(message, action.security, action, "currency")
    return action.ratio, action.price


def _prepaid_price(book: Book, security: Security, action: CorporateAction) -> Decimal:
    """One new share's price in yuan, at the pay date's rate."""
    return _terms(security, action)[1] * (exchange_rate(book.day.market, security, action.pay_date) or (ONE,))[0]


def _cash(book: Book, code: str, action: CorporateAction, amount: Decimal) -> Posting:
    due = action.pay_date or action.ex_date
    return for_security(book.expect("trades", market_of(code), amount, min(due, action.ex_date), due), code)
