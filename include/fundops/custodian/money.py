"""The bank account: cash movements, deposits and repos, and cash that falls due."""

import datetime as dt

from fundops.calendar import days_after
from fundops.custodian.account import Account, Loan
from fundops.custodian.coupons import DAY
from fundops.custodian.units import fen, times
from fundops.model.fund_rows import CashMovement, Deal
from fundops.terms.dated import in_force

LOAN_LINES = {"deposit": "deposits", "reverse_repo": "reverse_repo", "repo": "repo"}
PLACES = {"futures": "futures_account", "reserve": "reserve", "margin": "margin"}


def move_cash(account: Account) -> None:
    for movement in account.day.of(CashMovement):
        amount = fen(movement.amount)
        direction, _, place = movement.type.partition("_")
        if place in PLACES:
            outward = amount if direction == "to" else -amount
            account.add(PLACES[place], outward)
            account.add("bank", -outward)
        elif movement.type != "fee_payment":
            account.add("bank", amount if movement.type == "income" else -amount)


def as_loan(account: Account, deal: Deal) -> Loan:
    principal = -fen(deal.principal) if deal.type == "repo" else fen(deal.principal)
    basis = deal.basis or (360 if deal.type == "deposit" else 365)
    end = account.day.calendar.trading_from(deal.maturity)
    return Loan(LOAN_LINES[deal.type], deal.date, end, principal, deal.rate, basis)


def make_deals(account: Account) -> None:
    for deal in account.day.of(Deal):
        loan = as_loan(account, deal)
        account.kept.loans.append(loan)
        account.add("bank", -loan.principal)


def with_interest(loan: Loan, close: dt.date) -> int:
    days = (min(close + DAY, loan.end) - loan.start).days
    return loan.principal + times(loan.principal, loan.rate, days, over=loan.basis)


def bank_interest(account: Account) -> None:
    """On the balance at the previous close."""
    balance = max(account.kept.balances.get("bank", 0), 0)
    for date in days_after(account.since, account.day.date):
        if rate := in_force(account.day.terms.valuation.current_account, date):
            account.add("other_assets", times(balance, rate.rate, over=360))


def settle(account: Account) -> None:
    kept, today = account.kept, account.day.date
    arrived = sum(due.amount for due in kept.pending if due.date <= today)
    returned = sum(with_interest(loan, today) for loan in kept.loans if loan.end <= today)
    account.add("bank", arrived + returned)
    kept.pending = [due for due in kept.pending if due.date > today]
    kept.loans = [loan for loan in kept.loans if loan.end > today]
