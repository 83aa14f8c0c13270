"""The fee payable ledger, by month and payee."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal

from msgspec.structs import replace

from fundops.calendar import DAY
from fundops.model.cash import LedgerEntry
from fundops.model.close import Close
from fundops.terms.fees import fees_of
from fundops.terms.model import Terms
from fundops.terms.payments import INVESTOR_PAYMENTS, BankAccount, Party
from fundops.valuation.numbers import ZERO

_Key = tuple[dt.date, str, str]  # month, fee and class


def entries(terms: Terms, close: Close, previous: Close | None) -> list[LedgerEntry]:
    """The close's ledger entries. Accruals are the change in what is owed, so the ledger equals the payables."""
    arose: dict[_Key, Decimal] = defaultdict(lambda: ZERO)
    paid, carried = arose.copy(), arose.copy()
    for sign, items in ((1, close.fees_owed), (1, close.fee_payments), (-1, previous.fees_owed if previous else [])):
        for item in items:
            arose[item.month, item.fee, item.share_class] += sign * item.amount
    for item in close.fee_payments:
        paid[item.month, item.fee, item.share_class] += item.amount
    last_month = (close.date.replace(day=1) - DAY).replace(day=1)
    for key, amount in list(arose.items()) if previous else ():
        if close.payouts and amount < 0:  # a liquidation pays fees among its debts
            paid[key], arose[key] = paid[key] - amount, ZERO
        elif key[0] < last_month:
            carried[key] += amount
            carried[last_month, *key[1:]] -= amount
    return [
        LedgerEntry(*key, payee(terms, key[1]).name, arose[key] - carried[key], carried[key], paid[key])
        for key in sorted({*arose, *carried})
        if arose[key] or carried[key] or paid[key]
    ]


def payee(terms: Terms, kind: str) -> BankAccount:
    """Who receives a kind of payment. Blank for a fee that is no longer in the terms, for a person to fill in."""
    if kind in INVESTOR_PAYMENTS:  # they go through the registrar's clearing account
        return _account_of(terms, "registrar")
    if (fee := fees_of(terms).get(kind)) is None:
        return BankAccount()
    return fee.payee if isinstance(fee.payee, BankAccount) else _account_of(terms, fee.payee)


def _account_of(terms: Terms, party: Party) -> BankAccount:
    account = terms.cash.payees.get(party, BankAccount())
    names = {"manager": terms.manager, "custodian": terms.custodian, "registrar": f"{terms.manager}基金清算账户"}
    return replace(account, name=account.name or names[party])
