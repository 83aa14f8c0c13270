"""What the book needs on the next day, besides the other fields of a close. It is stored as `Close.carried`."""

import datetime as dt
from decimal import Decimal

from msgspec import Raw, Struct, json

from fundops.valuation.numbers import ZERO


class Carried(Struct, kw_only=True, omit_defaults=True):
    rates: dict[str, Decimal] = {}  # the daily effective rate of each bond at amortised cost
    faces: dict[str, Decimal] = {}  # of each bond that has repaid an instalment
    # Units of a target money fund that were bought (or sold, if negative) and start (or stop) earning on a later day.
    not_earning: list[tuple[str, dt.date, Decimal]] = []
    unearned: list[tuple[str, dt.date, Decimal]] = []  # days whose income has not come, with the units that earn it
    incomes: dict[str, list[Decimal]] = {}  # each class's last six days' income per 10,000 shares
    lots: dict[str, Raw] = {}  # for dividend tax; a stock's lots are decoded only on a day that touches them
    taxable_gains: Decimal = ZERO  # so far this year
    distributions: dict[str, int] = {}  # how many each class has made this year


_DECODER = json.Decoder(Carried | None)


def decode(raw: Raw) -> Carried:
    return _DECODER.decode(raw) or Carried()


def encode(carried: Carried) -> Raw:
    return Raw(json.encode(carried, order="deterministic"))
