"""VAT and dividend tax. They depend on a fund's past, so the proof only sets their bounds."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from math import prod

from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Security
from fundops.review.proof.prices import actions_of
from fundops.review.proof.worksheet import ONE, ZERO, Taxable, Worksheet, total
from fundops.terms.dated import in_force

_YEAR = dt.timedelta(days=367)


def explain(sheet: Worksheet, results: Sequence[Taxable]) -> None:
    if sheet.day.taxes:
        least, most = _vat(sheet, [result for result in results if "tax_exempt" not in result.security.tags])
        sheet.allow("taxes", "taxes", -least, -most - _most_dividend_tax(sheet))


def _vat(sheet: Worksheet, results: Sequence[Taxable]) -> tuple[Decimal, Decimal]:
    """A gain may meet an earlier loss, and bear nothing. A loss gives back tax of its own month at most."""
    vat = in_force(sheet.day.terms.taxes.vat, sheet.day.date)
    if vat is None:
        return ZERO, ZERO

    def interest_is_taxed(bond: Security) -> bool:
        is_new = bond.type in vat.interest_on_new and (bond.interest_start or dt.date.min) >= vat.new_from
        return is_new or bond.type in vat.interest_on

    interest = [result.interest for result in results if interest_is_taxed(result.security)]
    gains = [result.gain for result in results if result.security.type in vat.gains_on]
    same_month = sheet.previous.date.month == sheet.day.date.month
    least = total(amount for amount in (*interest, *(gains if same_month else ())) if amount < 0)
    most = total(amount for amount in (*interest, *gains) if amount > 0)
    rate = vat.rate / (1 + vat.rate) * (1 + vat.surcharges)
    return rate * least, rate * most


def _most_dividend_tax(sheet: Worksheet) -> Decimal:
    """The highest rate, on a year's dividends of the shares by which each holding fell."""
    day = sheet.day
    rates = in_force(day.terms.taxes.dividends, day.date)
    is_due = any(due.kind == "dividend_tax" for due in (*sheet.close.dues, *sheet.close.settled))
    if rates is None or not (is_due or sheet.close.payouts):
        return ZERO
    sold: defaultdict[str, Decimal] = defaultdict(Decimal)
    for trade in day.of(Trade):
        sold[trade.security] += trade.quantity if trade.side == "sell" else -trade.quantity
    dividends = ZERO
    for code, quantity in sold.items():
        if quantity > 0 and (stock := day.market.securities[code]).type == "stock":
            actions = actions_of(day.market, stock, day.date - _YEAR)
            merged = prod((min(action.ratio or ONE, ONE) for action in actions if action.kind == "split"), start=ONE)
            dividends += quantity * total(action.cash_per_share or ZERO for action in actions) / merged
    return dividends * max(rates.within_month, rates.within_year)
