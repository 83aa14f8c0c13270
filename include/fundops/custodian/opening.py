"""A fund's first day in the second book."""

from fundops.custodian import amortised
from fundops.custodian.account import Account, Contracts, Holding, Register
from fundops.custodian.coupons import DAY
from fundops.custodian.units import fen, scaled
from fundops.model.fund_rows import Opening
from fundops.model.inputs import FundDay
from fundops.model.market_rows import FUTURES


def open_account(day: FundDay) -> Account:
    account = Account(day)
    for row in day.of(Opening):
        quantity, amount = scaled(row.quantity or 0), fen(row.amount)
        if row.item == "position":
            _position(account, row, quantity, amount)
        elif row.item == "class":
            account.kept.classes[row.id] = Register(quantity, amount)
        else:
            account.add(row.item, amount)
    return account


def _position(account: Account, row: Opening, quantity: int, amount: int) -> None:
    security = account.security(row.id, row)
    if security.type in FUTURES:
        account.kept.futures[row.id] = Contracts(max(quantity, 0), max(-quantity, 0))
        return
    account.held[row.id] = Holding(quantity, amount)
    if amortised.is_amortised(account, security):
        amortised.fit(account, security, amount, account.day.date + DAY, account.day.date)
