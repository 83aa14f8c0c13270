"""A liquidation's payout (清算): costs, taxes, debts and then the holders, each rank whole or not at all."""

from fractions import Fraction

from fundops.custodian import classes, money
from fundops.custodian.account import Account
from fundops.custodian.units import PER_FEN, fen, split, to_places
from fundops.model.book_decisions import LiquidationPayout

RANKS = (
    ("liquidation_costs",),
    ("taxes",),
    ("fees", "kept_back", "commission", "accrued_expenses", "redemptions", "distributions", "other_liabilities"),
)


def owe_costs(account: Account) -> None:
    account.add("liquidation_costs", -sum(fen(one.costs) for one in account.decided_now(LiquidationPayout)))


def pay_out(account: Account) -> None:
    """Call it once the classes have their shares of the day."""
    if not account.decided_now(LiquidationPayout):
        return
    kept = account.kept
    for line in ("reserve", "margin") if kept.futures else ("reserve", "margin", "futures_account"):
        account.to_bank(line, account.balance(line))
    if not all(_pay_rank(account, rank) for rank in RANKS):
        return
    borrowed = account.balance("repo") or any(loan.principal < 0 for loan in kept.loans)
    if not borrowed and not any(due.amount < 0 for due in kept.pending):
        _pay_holders(account, account.balance("bank"))


def _pay_rank(account: Account, lines: tuple[str, ...]) -> bool:
    kept = account.kept
    balances = [line for line in lines if account.balance(line) < 0]
    dues = [due for due in kept.pending if due.line in lines]
    fees = sum(owed.amount for owed in kept.fees) if "fees" in lines else 0
    owed = fees - sum(map(account.balance, balances)) - sum(due.amount for due in dues)
    if owed > account.balance("bank"):
        return False
    account.add("bank", -owed)
    kept.balances = {line: amount for line, amount in kept.balances.items() if line not in balances}
    kept.pending = [due for due in kept.pending if due.line not in lines]
    if "fees" in lines:
        kept.fees = []
    return True


def _pay_holders(account: Account, cash: int) -> None:
    live, valuation = classes.with_shares(account), account.day.terms.valuation
    if not live:
        return
    account.add("bank", -cash)
    is_last = not account.held and not account.kept.futures and not any(money.lines(account).values())
    account.flows["redemptions" if is_last else "distributions"] -= cash
    for name, part in split(cash, {name: register.net_assets for name, register in live.items()}).items():
        register = live[name]
        register.net_assets -= part
        if is_last:
            register.nav = to_places(Fraction(part * PER_FEN, register.shares), valuation.nav_decimals)
            register.shares = 0
        elif valuation.daily_income:
            register.shares -= part * PER_FEN
