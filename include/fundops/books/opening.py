"""The opening day: posts the fund's opening balances, one entry for each row."""

from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import cast

from fundops.books import amortisation, deals, dividend_tax, futures, holdings
from fundops.books.book import Book, ShareBook
from fundops.books.charges import KEPT_BACK, payable_of
from fundops.books.chart import ACCOUNT_INTEREST, ACCOUNTS, is_net_asset
from fundops.books.dealing import CAPITAL
from fundops.books.revaluation import value_of
from fundops.calendar import DAY
from fundops.messages import Message, msg
from fundops.model.close import Position, Posting
from fundops.model.findings import Held, hold, lacking
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Election, Opening, Trade
from fundops.model.rows.market import Security
from fundops.terms.fees import fee_line, fees_of
from fundops.terms.instruments import FUTURES
from fundops.valuation.numbers import ZERO, apportion, fen
from fundops.valuation.quotes import security_of

REALISED, UNREALISED = "4104.realised", "4104.unrealised"
ASSETS = {line: ACCOUNTS[line] for line in ("bank", "reserve", "margin", "futures_account", "other_assets")}
ASSETS |= {f"{line}_interest": account for line, account in ACCOUNT_INTEREST.items()}
LIABILITIES = {line: ACCOUNTS[line] for line in ("commission", "taxes", "accrued_expenses", "other_liabilities")}
LIABILITIES["kept_back"] = KEPT_BACK
DUES = {
    "settlement": ("trades", 1),
    "dividends": ("dividend", 1),
    "coupons": ("coupon", 1),
    "subscriptions": ("subscription", 1),
    "redemptions": ("redemption", -1),
    "distributions": ("distribution", -1),
}
DEALS = {"deposits": "deposit"} | {kind: kind for kind in deals.KINDS}
OF_A_CLASS = ("realised", "unrealised", "distributed", "income_per_10k")


def take_on(book: Book) -> list[Position]:
    """Posts the opening rows and returns the positions. Raises `Held` if the classes do not add up to them."""
    rows = book.day.of(Opening)
    if unpriced := [finding for findings in book.marks.unpriced.values() for finding in findings]:
        raise Held(*dict.fromkeys(unpriced))
    positions, rules = [], _rules(book)
    for row in rows:
        if row.item in ("position", "short"):
            positions += _position(book, row)
        elif row.item in rules:
            _post(book, row, rules[row.item](book, row))
        elif row.item not in ("class", *OF_A_CLASS):
            remedy = msg("remedy.use-opening-items", items=["position", "short", "class", *rules, *OF_A_CLASS])
            raise hold(msg("opening.item-unknown", item=row.item), row.item, row, "item", remedy=remedy)
    _classes(book)
    for kind in (Trade, Election, Deal, CashMovement, Confirmation):
        if unbooked := book.day.of(kind):
            message = msg("before-opening.not-booked", count=len(unbooked), feed=kind.feed)
            book.tell("warning", message, kind.feed, unbooked[0])
    return sorted(positions, key=lambda position: position.security)


def _post(book: Book, row: Opening, postings: list[Posting]) -> None:
    """Posts against realised profit. The classes' capital is later taken out of that account."""
    total = sum((posting.amount for posting in postings), ZERO)
    item = row.item
    memo = msg("memo.opening-named", item=item, name=row.name) if row.name else msg("memo.opening", item=item)
    book.post("opening", memo, [*postings, Posting(REALISED, -total)], row.source)


def _required(row: Opening, field: str) -> Decimal:
    value: Decimal | None = getattr(row, field)
    if value is None:
        raise lacking(row, f"{row.item} {row.id}".strip(), field, msg("need.opening"))
    return value


def _amount(row: Opening) -> Decimal:
    return fen(_required(row, "amount"))


def _position(book: Book, row: Opening) -> list[Position]:
    security, quantity = security_of(book.day.market, row.id, row, "id"), _required(row, "quantity")
    if not quantity:
        return []
    if security.type in FUTURES:
        _future(book, row, security, -abs(quantity) if row.item == "short" else quantity)
        return []
    if row.item == "short" or quantity < 0 or row.id in book.holdings:
        raise hold(msg("opening.twice-or-short", security=row.id), row.id, row, "quantity")
    holdings.add(book, security, quantity, _amount(row))
    holding, accounts = book.holdings[row.id], holdings.accounts_of(book, security)
    position = value_of(book, holding)
    if not amortisation.applies(book, security):
        position.market_value = position.market_value if row.value is None else fen(row.value)
        position.interest = position.interest if row.interest is None else fen(row.interest)
    if row.date:
        dividend_tax.acquired(book, holding, quantity, row.date)
    gain = position.market_value - position.cost
    postings = [
        Posting(accounts.cost, position.cost, row.id),
        Posting(accounts.gain, gain, row.id),
        Posting(accounts.interest, position.interest, row.id),
        Posting(UNREALISED, -gain),
    ]
    _post(book, row, postings)
    return [position]


def _future(book: Book, row: Opening, security: Security, lots: Decimal) -> None:
    if any(future.security == row.id and future.quantity * lots > 0 for future in book.futures):
        raise hold(msg("opening.future-twice", security=row.id), row.id, row, "id")
    mark, multiplier = book.mark_of(row.id), futures.multiplier_of(security)
    initial = fen(abs(row.amount or lots * mark.price * multiplier))
    position = Position(row.id, lots, initial, mark.price, mark.date, ZERO, ZERO, mark.method, mark.source)
    book.futures.append(position)
    gain = futures.unrealised(position, multiplier)
    _post(book, row, [*futures.fair_value_postings(row.id, gain), Posting(UNREALISED, -gain)])


def _asset(book: Book, row: Opening) -> list[Posting]:
    return [Posting(ASSETS[row.item], _amount(row), row.id)]


def _liability(book: Book, row: Opening) -> list[Posting]:
    return [Posting(LIABILITIES[row.item], -_amount(row), row.id)]


def _fee(book: Book, row: Opening) -> list[Posting]:
    fee = fees_of(book.day.terms)[row.item.removesuffix("_fee")]
    letter = row.id if row.id in fee.rates else ""
    key = ((row.date or book.day.date).replace(day=1), fee.name, letter)
    book.fees_owed[key] = book.fees_owed.get(key, ZERO) + _amount(row)
    return [Posting(payable_of(book, fee.name), -_amount(row), letter)]


def _due(book: Book, row: Opening) -> list[Posting]:
    kind, sign = DUES[row.item]
    due = row.date or book.day.calendar.add_trading(book.day.date, 1)
    arose = book.day.date - DAY if kind in ("subscription", "redemption") else book.day.date  # dealt before today
    return [book.expect(kind, row.id, sign * _amount(row), arose, due)]


def _deal(book: Book, row: Opening) -> list[Posting]:
    name = DEALS[row.item]
    kind, principal = deals.KINDS[name], _amount(row)
    if row.rate is None and kind.principal:
        account = ACCOUNTS["other_liabilities"] if name == "margin_loan" else kind.principal
        message = msg("plain-figure", item=row.item, deal=row.id or row.name or "", principal=principal)
        book.tell("warning", message, row.id, row)
        return [Posting(account, kind.sign * (principal + fen(row.interest or ZERO)), row.id)]
    if not (row.id and row.date and row.maturity):
        field = "id" if not row.id else "maturity" if row.date else "date"
        raise lacking(row, f"{row.item} {row.id}", field, msg("need.deal"))
    stated = Deal(
        deal_id=row.id, fund=row.fund, date=row.date, type=name, counterparty=row.counterparty or "",  # type: ignore[arg-type]
        principal=principal, rate=_required(row, "rate"), maturity=row.maturity, basis=row.basis, market=row.market,
        callable=row.callable, tags=row.tags, security=row.security, quantity=row.quantity, file=row.file, row=row.row,
    )  # fmt: skip
    deal = deals.register(book, stated)
    deal.interest = deals.interest_through(deal, book.day.date) if row.interest is None else fen(row.interest)
    lent = [Posting(kind.principal, kind.sign * principal, row.id)] if kind.principal else []
    return [*lent, Posting(kind.interest, kind.sign * deal.interest, row.id)]


def _taxable_gains(book: Book, row: Opening) -> list[Posting]:
    book.carried.taxable_gains += _amount(row)
    return []


def _rules(book: Book) -> dict[str, Callable[[Book, Opening], list[Posting]]]:
    """By item: the function that gives a row's postings."""
    return {
        **dict.fromkeys(ASSETS, _asset),
        **dict.fromkeys(LIABILITIES, _liability),
        **dict.fromkeys(map(fee_line, fees_of(book.day.terms)), _fee),
        **dict.fromkeys(DUES, _due),
        **dict.fromkeys(DEALS, _deal),
        "taxable_gains": _taxable_gains,
    }


def _classes(book: Book) -> None:
    terms, rows = book.day.terms, book.day.of(Opening)
    stated = {row.id: row for row in rows if row.item == "class"}
    for row in rows:
        if row.item in ("class", *OF_A_CLASS) and not (row.id in terms.classes and row.id in stated):
            message = msg("opening.class-unknown", share_class=row.id)
            raise hold(message, row.id, row, "id", remedy=msg("remedy.open-the-class", file=book.terms_file))
    for letter in filter(stated.__contains__, terms.classes):
        book.classes[letter] = _class(book, stated[letter])
    _require_balance(book, next(iter(stated.values()), rows[0] if rows else None))
    weights = {letter: share_class.net_assets for letter, share_class in book.classes.items()}
    for letter, part in apportion(-book.balances[UNREALISED], weights).items():
        book.classes[letter].unrealised = part
    for row in rows:
        if row.item in ("realised", "unrealised"):
            share_class, amount = book.classes[row.id], _amount(row)
            unrealised = amount if row.item == "unrealised" else share_class.net_assets - share_class.shares - amount
            _post(book, row, [Posting(UNREALISED, share_class.unrealised - unrealised, row.id)])
            share_class.unrealised = unrealised
        elif row.item == "distributed":
            book.classes[row.id].paid_out += _required(row, "amount")
            book.carried.distributions[row.id] = book.carried.distributions.get(row.id, 0) + int(row.quantity or 0)
    for letter, share_class in book.classes.items():
        _post(book, stated[letter], [Posting(CAPITAL, -share_class.shares, letter)])
        if incomes := _incomes(book, letter):
            book.carried.incomes[letter] = incomes


def _class(book: Book, row: Opening) -> ShareBook:
    share_class = ShareBook(fen(_required(row, "quantity")), _amount(row))
    at_par = book.day.terms.valuation.daily_income
    if (
        share_class.shares < 0
        or (not share_class.shares and share_class.net_assets)
        or (at_par and share_class.shares != share_class.net_assets)
    ):
        message = msg(
            "opening.class-figures", share_class=row.id, net_assets=share_class.net_assets, shares=share_class.shares
        )
        remedy = msg("remedy.open-at-par" if at_par else "remedy.mend-opening-class")
        raise hold(message, row.id, row, "quantity", remedy=remedy)
    share_class.nav = row.price or share_class.nav
    return share_class


def _require_balance(book: Book, row: Opening | None) -> None:
    stated, carried = sum((share_class.net_assets for share_class in book.classes.values()), ZERO), book.net_assets
    if stated == carried and book.classes:
        return
    totals: dict[object, Decimal] = {}
    for entry in book.journal:
        item = cast(Message, entry.memo).figures["item"]
        totals[item] = totals.get(item, ZERO) + sum(
            posting.amount for posting in entry.postings if is_net_asset(posting.account)
        )
    items = [msg("opening-total", item=item, total=total) for item, total in totals.items()]
    message = msg(
        "opening.out-of-balance", stated=stated, carried=carried, difference=abs(stated - carried), items=items
    )
    raise hold(message, "", row, "amount" if row else "")


def _incomes(book: Book, letter: str) -> list[Decimal]:
    rows = [row for row in book.day.of(Opening) if (row.item, row.id) == ("income_per_10k", letter)]
    rows.sort(key=lambda row: row.date or book.day.date)
    dates = [*(row.date for row in rows), book.day.date + DAY]
    for row, (date, following) in zip(rows, pairwise(dates), strict=True):
        if date is None or following != date + DAY:
            raise hold(msg("opening.past-incomes", share_class=letter, date=book.day.date), letter, row, "date")
    return [_required(row, "amount") for row in rows]
