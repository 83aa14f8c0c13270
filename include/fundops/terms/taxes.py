"""Tax rates as dated data. The defaults are the rules for public funds; a fund's terms may restate any of them."""

import datetime as dt
from decimal import Decimal

from fundops.terms.dated import Dated, Rate, Section
from fundops.terms.instruments import SecurityType, bearing


class DividendTax(Dated, kw_only=True, frozen=True):
    """By how long the shares were held. It is collected when they are sold; after a year there is none."""

    within_month: Decimal
    within_year: Decimal


class Vat(Dated, kw_only=True, frozen=True):
    rate: Decimal = Decimal("0.03")
    surcharges: Decimal = Decimal("0.12")  # of the VAT: 7% + 3% + 2%
    interest_on: tuple[SecurityType, ...] = bearing("vat_on_interest")
    interest_on_new: tuple[SecurityType, ...] = bearing("vat_on_new_interest")  # those issued from `new_from`
    new_from: dt.date = dt.date(2025, 8, 8)
    gains_on: tuple[SecurityType, ...] = bearing("vat_on_gains")


class Taxes(Section, kw_only=True, frozen=True):
    dividends: tuple[DividendTax, ...] = (
        DividendTax(within_month=Decimal("0.2"), within_year=Decimal("0.1"), clause="财税〔2015〕101号"),
    )
    hk_dividends: tuple[Rate, ...] = (Rate(rate=Decimal("0.2"), assumed=True),)
    bond_interest: tuple[Rate, ...] = (Rate(rate=Decimal("0.2"), clause="财税〔2002〕128号"),)
    withheld_on: tuple[SecurityType, ...] = bearing("withheld")
    vat: tuple[Vat, ...] = (Vat(start=dt.date(2018, 1, 1), clause="财税〔2017〕56号；财政部 税务总局公告2025年第4号"),)
