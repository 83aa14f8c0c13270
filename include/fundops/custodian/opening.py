"""A fund's first day in the second book."""

import datetime as dt
from fractions import Fraction

from fundops.custodian import charges, deals, taxes
from fundops.custodian.account import Account
from fundops.custodian.carried import Contracts, Loan, Register, TakenOn
from fundops.custodian.classes import PAR, WEEK
from fundops.custodian.lookups import fx
from fundops.custodian.pricing import amortised
from fundops.custodian.units import fen, scaled, to_places
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Opening
from fundops.terms.fees import fee_of_line, fees_of
from fundops.terms.instruments import FUTURES

ASSETS = (
    "bank",
    "reserve",
    "margin",
    "futures_account",
    "other_assets",
    *(f"{name}_interest" for name in deals.ACCOUNTS),
)
DEBTS = ("commission", "taxes", "accrued_expenses", "other_liabilities", "kept_back")
DUES = {"settlement": 1, "dividends": 1, "coupons": 1, "subscriptions": 1, "redemptions": -1, "distributions": -1}
DEALS = {"deposits": "deposit"} | {kind: kind for kind in deals.LINES}
NOT_KEPT = ("realised", "unrealised")  # `profit` reads them, once the holdings are valued


def open_account(day: FundDay) -> Account:
    """Books the opening rows."""
    account = Account(day)
    for row in sorted(day.of(Opening), key=lambda row: (row.item != "class", row.date or dt.date.min)):
        _take_on(account, row, fen(row.amount))
    return account


def _take_on(account: Account, row: Opening, amount: int) -> None:
    item, kept, today = row.item, account.kept, account.day.date
    if item == "class":
        nav = to_places(row.price or PAR, account.day.terms.valuation.decimals_on(today))
        kept.classes[row.id] = Register(scaled(row.quantity or 0), amount, nav)
    elif item in ("position", "short"):
        _position(account, row, amount)
    elif item in ASSETS or item in DEBTS:
        account.add(item, amount if item in ASSETS else -amount)
    elif (name := fee_of_line(item)) and (fee := fees_of(account.day.terms).get(name)):
        charges.owe(account, row.date or today, name, row.id if row.id in fee.rates else "", amount)
    elif item in DUES:
        account.expect(item, DUES[item] * amount, row.date or today, 0 if row.date else 1, row.id)
    elif item in DEALS:
        _deal(account, row, DEALS[item], amount)
    elif item == "distributed":
        kept.classes[row.id].paid_out += row.amount or 0
    elif item == "income_per_10k":
        if row.amount is not None:
            kept.classes[row.id].incomes = [*kept.classes[row.id].incomes, row.amount][-WEEK:]
    elif item == "taxable_gains":
        kept.gains += amount
    elif item not in NOT_KEPT:
        raise hold(msg("opening.custodian-item", item=repr(item)), item, row)


def _position(account: Account, row: Opening, amount: int) -> None:
    name, security = row.id, account.security(row.id, row)
    quantity = scaled(row.quantity or 0)
    if not quantity:
        return
    price, units = row.price, Fraction(row.quantity or 0)
    if security.type in FUTURES:
        contracts = account.kept.futures.setdefault(name, Contracts())
        side = "short" if row.item == "short" or quantity < 0 else "long"
        setattr(contracts, side, getattr(contracts, side) + abs(quantity))
        contracts.initial = (contracts.initial or {}) | {side: abs(amount)}
    else:
        account.put_in(name, quantity, amount)
        if row.date:
            taxes.open_lot(account, security, row.date, quantity)
        if price is None and row.value is not None:
            price = to_places(Fraction(row.value) / units / Fraction(fx(account.day.market, security)), 12)
        stands = not amortised.applies(account, security)  # there, the amount is all that counts
        if stands and row.interest is not None:
            account.agreed_interest[name] = fen(row.interest)
        if stands and row.value is not None:
            account.agreed_values[name] = fen(row.value)
    if price is not None:
        account.kept.taken_on[name] = TakenOn(account.day.date, price)


def _deal(account: Account, row: Opening, kind: str, amount: int) -> None:
    sign = deals.sign(kind)
    if row.rate is None:
        account.add(deals.LINES[kind], sign * ((0 if kind == "lending" else amount) + fen(row.interest)))
        return
    if not row.date or not row.maturity:
        raise hold(msg("opening.custodian-deal", deal=row.id), row.id, row)
    basis = row.basis or deals.usual_basis(kind)
    market = deals.ends_in(kind, row.market)
    account.kept.loans.append(Loan(row.id, kind, row.date, row.maturity, sign * amount, row.rate, basis, 0, market))
    if row.interest is not None:
        account.agreed_interest[row.id] = sign * fen(row.interest)
