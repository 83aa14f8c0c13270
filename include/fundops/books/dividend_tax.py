"""Dividend tax by holding period (股息红利差别化个人所得税), which the depository collects when A-shares are sold.

A lot is a purchase of the last twelve months, with the dividends that it has had. Older shares are in no lot.
"""

import datetime as dt
from decimal import Decimal

from msgspec import Raw, Struct, json

from fundops.books.book import Book, Holding
from fundops.terms.dated import in_force
from fundops.valuation.numbers import ZERO, add_months, fen, whole


class Lot(Struct, array_like=True, omit_defaults=True, gc=False):
    date: dt.date
    quantity: Decimal
    dividends: Decimal = ZERO


_DECODER = json.Decoder(list[Lot])


def acquired(book: Book, holding: Holding, quantity: Decimal, date: dt.date) -> None:
    """Adds a lot, if the security is a taxed A-share."""
    security = holding.security
    taxed = security.type == "stock" and not security.security.endswith(".HK") and "tax_exempt" not in security.tags
    if book.day.taxes and taxed and quantity:
        _save_lots(book, holding, [*_lots(book, holding), Lot(date, quantity)])


def went_ex(book: Book, holding: Holding, cash: Decimal, factor: Decimal) -> None:
    """Updates the lots on an ex-date: each share earns `cash`, and becomes `factor` shares."""
    lots = _lots(book, holding)
    _save_lots(
        book,
        holding,
        [Lot(lot.date, whole(lot.quantity * factor), lot.dividends + fen(lot.quantity * cash)) for lot in lots],
    )


def on_sale(book: Book, holding: Holding, quantity: Decimal, date: dt.date) -> Decimal:
    """Returns the tax on a sale, and reduces the lots. Call it before the holding is reduced."""
    lots = _lots(book, holding)
    if not lots:
        return ZERO
    rates = in_force(book.day.terms.taxes.dividends, date) if book.day.taxes else None
    left, tax = quantity - (holding.quantity - sum(lot.quantity for lot in lots)), ZERO
    for lot in lots:
        if left <= 0:
            break
        taken = min(left, lot.quantity)
        part = fen(lot.dividends * taken / lot.quantity)
        if rates and part and date <= add_months(lot.date, 12):
            tax += fen(part * (rates.within_month if date <= add_months(lot.date, 1) else rates.within_year))
        lot.quantity -= taken
        lot.dividends -= part
        left -= taken
    _save_lots(book, holding, lots)
    return tax


def _lots(book: Book, holding: Holding) -> list[Lot]:
    raw = book.carried.lots.get(holding.security.security)
    return _DECODER.decode(raw) if raw else []


def _save_lots(book: Book, holding: Holding, lots: list[Lot]) -> None:
    oldest = book.after - dt.timedelta(days=366)
    if lots := [lot for lot in lots if lot.quantity and lot.date >= oldest]:
        book.carried.lots[holding.security.security] = Raw(json.encode(lots))
    else:
        book.carried.lots.pop(holding.security.security, None)
