"""A fund of one holding and a bank account, for tests that work their figures out."""

import datetime as dt
from decimal import Decimal as D

from msgspec.structs import replace

from fundops.model.rows.fund import Opening
from fundops.model.rows.market import Price, Security
from fundops.terms.dated import Rate
from tests.histories.history import History
from tests.histories.opening import EXAMPLES

MONDAY, TUESDAY, WEDNESDAY = (dt.date(2025, 6, day) for day in (9, 10, 11))
STOCK = "600000.SH"
TERMS = EXAMPLES["quant-hybrid"]
FREE = replace(TERMS, fees=replace(TERMS.fees, management=(Rate(rate=D(0)),), custody=(Rate(rate=D(0)),)))


def with_stock(quantity, close, bank, shares, terms=FREE, first=MONDAY, last=WEDNESDAY):
    history = History([terms], first, last)
    history.add(
        first, Security(security=STOCK, name="合成", type="stock"), Price(security=STOCK, date=first, close=close)
    )
    open_with_stock(history, terms, quantity, close, bank, shares)
    return history


def open_with_stock(history, terms, quantity, close, bank, shares):
    history.add(
        history.first,
        Opening(fund=terms.id, item="bank", amount=D(bank)),
        Opening(fund=terms.id, item="position", id=STOCK, quantity=D(quantity), amount=quantity * close),
        Opening(fund=terms.id, item="class", id="A", quantity=D(shares), amount=quantity * close + bank),
    )
