"""Allowances for credit loss (减值准备) on deals, and on bonds at amortised cost."""

from fundops.custodian import deals
from fundops.custodian.account import Account
from fundops.custodian.pricing import amortised
from fundops.custodian.units import fen, nearest, scaled
from fundops.model.decisions.books import CreditLoss, SidePocket
from fundops.model.rows.fund import CashMovement

LINE = "credit_loss"
KEY = "allowance "  # in `kept.balances`, before the deal or bond


def set_allowances(account: Account) -> None:
    """Keeps of each allowance the share of its asset that is left, unless it is decided anew. Call it once valued."""
    balances = account.kept.balances
    for key in [key for key in balances if key.startswith(KEY)]:
        left, of, worth = _what_is_left(account, key.removeprefix(KEY))
        balances[key] = max(nearest(balances[key] * left, of), -worth)
    for decision in account.decided_now(CreditLoss):
        balances[KEY + decision.subject] = -fen(decision.allowance)


def _what_is_left(account: Account, name: str) -> tuple[int, int, int]:
    """The part of the previous close's asset that is still at amortised cost, as a fraction, and the asset's worth."""
    for loan in account.kept.loans:
        if loan.deal == name:
            rows = (row for row in account.day.of(CashMovement) if (row.type, row.subject) == ("deal_end", name))
            ended = sum(fen(row.principal) for row in rows)
            worth = deals.interest(account, loan) + (0 if loan.type == "lending" else loan.principal)
            return loan.principal, loan.principal + ended, worth
    pocketed = any(name in decision.securities for decision in account.decided_now(SidePocket))
    if account.before and name in account.held and not pocketed and amortised.applies(account, account.security(name)):
        before = sum(scaled(row.quantity) for row in account.before.holdings if row.security == name)
        return min(account.held[name].quantity, before), before, account.book_values.get(name, 0)
    return 0, 1, 0
