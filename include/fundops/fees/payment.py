"""Which fees leave the bank on a day, out of those that are owed."""

import datetime as dt
from collections.abc import Iterable, Mapping
from decimal import Decimal

from fundops.calendar import DAY, Calendar
from fundops.messages import msg
from fundops.model.close import FeePayment
from fundops.model.findings import hold
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import CashMovement
from fundops.terms.fees import fee_order
from fundops.terms.model import Terms
from fundops.valuation.numbers import ZERO, fen

Owed = dict[tuple[dt.date, str, str], Decimal]  # by month, fee and class


def pay_date(terms: Terms, calendar: Calendar, within: dt.date) -> dt.date:
    """The day of that month on which earlier months' fees are paid."""
    return calendar.add_trading(within.replace(day=1) - DAY, terms.fees.pay_day)


def monthly(day: FundDay, owed: Owed) -> list[FeePayment]:
    """On the pay day, returns the payments of all that earlier months owe, and takes them out of `owed`."""
    month = day.date.replace(day=1)
    if not day.fees_paid and day.date != pay_date(day.terms, day.calendar, month):
        return []
    last_month = (month - DAY).replace(day=1)
    due: dict[tuple[str, str], Decimal] = {}
    for key in [key for key in _in_order(owed) if key[0] < month]:
        due[key[1:]] = due.get(key[1:], ZERO) + owed.pop(key)
    paid: Mapping[tuple[str, str], Decimal] = day.fees_paid or {key: owing for key, owing in due.items() if owing > 0}
    payments = []
    for fee, letter in [*due, *sorted(paid.keys() - due.keys())]:
        amount = paid.get((fee, letter), ZERO)
        owed[last_month, fee, letter] = due.get((fee, letter), ZERO) - amount
        if amount:
            payments.append(FeePayment(fee, letter, last_month, amount))
    return payments


def reported(row: CashMovement, owed: Owed, fees: Iterable[str] = ()) -> list[FeePayment]:
    """What a reported payment settles, oldest first. Takes it out of `owed`. `fees` are the names in the terms."""
    fee, _, share_class = (row.subject or "").partition(":")
    known = sorted({*fees, *(key[1] for key in owed)}, key=fee_order)
    if fee and fee not in known:
        message = msg("fee-payment.unknown-fee", ref=row.ref, fee=fee)
        raise hold(message, row.ref, row, "subject", remedy=msg("remedy.give-a-fee", fees=known))
    left, payments = fen(row.amount), []
    for key in _in_order(owed):
        if fee in ("", key[1]) and share_class in ("", key[2]) and (amount := min(left, owed[key])) > 0:
            owed[key] -= amount
            left -= amount
            payments.append(FeePayment(key[1], key[2], key[0], amount))
    if left:
        message = msg("fee-payment.more-than-owed", ref=row.ref, amount=row.amount, excess=left)
        raise hold(message, row.ref, row, "amount", remedy=msg("remedy.check-cash-movement"))
    return payments


def _in_order(owed: Owed) -> list[tuple[dt.date, str, str]]:
    return sorted(owed, key=lambda key: (key[0], fee_order(key[1]), key[2]))
