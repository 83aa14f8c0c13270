"""Deposits, repos, margin loans and stock that is lent."""

import datetime as dt
from collections import Counter
from operator import attrgetter

from fundops.custodian.account import Account
from fundops.custodian.carried import Loan
from fundops.custodian.lookups import DAY
from fundops.custodian.units import fen, nearest, times
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.rows.fund import CashMovement, Deal

LINES = {
    "deposit": "deposits",
    "reverse_repo": "reverse_repo",
    "repo": "repo",
    "margin_loan": "other_liabilities",
    "lending": "other_assets",
}
ACCOUNTS = ("bank", "reserve", "margin")  # interest that names none of these is a deal's


def sign(kind: str) -> int:
    """1 if the fund lends, and -1 if it borrows."""
    return -1 if kind in ("repo", "margin_loan") else 1


def usual_basis(kind: str) -> int:
    """The days in a year of interest, for a deal that does not state them."""
    return 365 if kind.endswith("repo") else 360


def ends_in(kind: str, market: str | None) -> str:
    """The market whose open days decide when the deal is repaid; "" for Shanghai."""
    return "IB" if kind.endswith("repo") and market == "IB" else ""


def make_deals(account: Account) -> None:
    """Books the day's new deals."""
    for deal in account.day.of(Deal):
        principal, basis = sign(deal.type) * fen(deal.principal), deal.basis or usual_basis(deal.type)
        terms = (deal.date, deal.maturity, principal, deal.rate, basis, fen(deal.fees))
        loan = Loan(deal.deal_id, deal.type, *terms, ends_in(deal.type, deal.market))
        account.kept.loans.append(loan)
        account.add("bank", -_cash_principal(loan) - loan.fees)


def bring_back(account: Account) -> None:
    """Books the deals' rows of `cash.csv` in the order of their dates, and then the deals that have matured."""
    for movement in sorted(account.day.of(CashMovement), key=attrgetter("date")):
        if movement.type == "deal_end":
            end_early(account, movement)
        elif movement.type == "interest" and movement.subject not in (None, "", *ACCOUNTS):
            loan = _named(account, movement)
            loan.interest_from = max(loan.start, movement.date)
            account.add("bank", sign(loan.type) * fen(movement.amount))
    ended = [loan for loan in account.kept.loans if _end(account, loan) <= account.day.date]
    for loan in ended:
        account.add("bank", _cash_principal(loan) + interest(account, loan))
        account.kept.loans.remove(loan)


def end_early(account: Account, movement: CashMovement) -> None:
    """Ends the deal that a `deal_end` row names, or the row's `principal` of it, for the row's amount."""
    loan = _named(account, movement)
    rest = 0 if movement.principal is None else abs(loan.principal) - fen(movement.principal)
    if rest < 0:
        raise hold(msg("deal.custodian-part", deal=loan.deal), loan.deal, movement, "principal")
    loan.principal = sign(loan.type) * rest
    if not rest:
        account.kept.loans.remove(loan)
    account.add("bank", sign(loan.type) * fen(movement.amount))


def _named(account: Account, movement: CashMovement) -> Loan:
    for loan in account.kept.loans:
        if loan.deal == movement.subject:
            return loan
    raise hold(msg("unknown-deal.custodian", deal=movement.subject), movement.subject or "", movement)


def interest(account: Account, loan: Loan) -> int:
    """The interest accrued so far, and not yet paid."""
    return times(loan.principal, loan.rate, _days(account, loan, loan.interest_from or loan.start), over=loan.basis)


def add_lines(account: Account, lines: Counter[str]) -> None:
    """Adds each open deal's principal, interest and prepaid fees to `lines`."""
    for loan in account.kept.loans:
        lines[LINES[loan.type]] += _cash_principal(loan) + account.agreed_interest.get(
            loan.deal, interest(account, loan)
        )
        term = max((loan.maturity - loan.start).days, 1)
        lines["other_assets"] += loan.fees - nearest(loan.fees * min(_days(account, loan, loan.start), term), term)


def _cash_principal(loan: Loan) -> int:
    return 0 if loan.type == "lending" else loan.principal


def _end(account: Account, loan: Loan) -> dt.date:
    return account.trading_day(loan.maturity - DAY, 1, loan.market)


def _days(account: Account, loan: Loan, first: dt.date) -> int:
    return max((min(account.day.date + DAY, _end(account, loan)) - first).days, 0)
