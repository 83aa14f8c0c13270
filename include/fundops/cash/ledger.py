"""The fee payable ledger, by month and payee."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal

from msgspec.structs import replace

from fundops.model.cash import LedgerEntry
from fundops.model.close import Close
from fundops.terms.model import Terms
from fundops.terms.payments import BankAccount, Party


def entries(terms: Terms, close: Close, previous: Close | None) -> list[LedgerEntry]:
    """Accruals are read off the change in what is owed, so the ledger always adds up to the books' payables."""
    sums: dict[tuple[dt.date, str, str], list[Decimal]] = defaultdict(lambda: [Decimal("0.00"), Decimal("0.00")])
    for sign, items in ((1, close.fees_owed), (1, close.fee_payments), (-1, previous.fees_owed if previous else [])):
        for item in items:
            sums[item.month, item.fee, item.share_class][0] += sign * item.amount
    for item in close.fee_payments:
        sums[item.month, item.fee, item.share_class][1] += item.amount
    return [
        LedgerEntry(month, fee, share_class, payee(terms, fee).name, accrued, paid)
        for (month, fee, share_class), (accrued, paid) in sorted(sums.items())
        if accrued or paid
    ]


def payee(terms: Terms, kind: str) -> BankAccount:
    """All that is meant for investors goes through the registrar's clearing account."""
    fees: dict[str, Party] = {"management": "manager", "custody": "custodian"}
    party = terms.cash.sales_service_to if kind == "sales_service" else fees.get(kind, "registrar")
    account = terms.cash.payees.get(party, BankAccount())
    names = {"manager": terms.manager, "custodian": terms.custodian, "registrar": f"{terms.manager}基金清算账户"}
    return replace(account, name=account.name or names[party])
