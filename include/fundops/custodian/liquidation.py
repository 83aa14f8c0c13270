"""A liquidation's payout (清算): costs, taxes, debts and then the holders, each rank whole or not at all."""

from collections import Counter
from fractions import Fraction

from fundops.custodian import classes, money
from fundops.custodian.account import Account
from fundops.custodian.units import PER_FEN, fen, split, to_places
from fundops.model.decisions.books import LiquidationPayout

DEBTS = (
    "kept_back",
    "commission",
    "accrued_expenses",
    "redemptions",
    "distributions",
    "other_liabilities",
    "unclaimed",
)


def pay_creditors(account: Account) -> bool:
    """Pays costs, taxes and debts. Returns whether the holders can be paid. Call it before `share_out`."""
    decisions, kept = account.decided_now(LiquidationPayout), account.kept
    if not decisions:
        return False
    for line in ("reserve", "margin") if kept.futures else ("reserve", "margin", "futures_account"):
        account.to_bank(line, account.balance(line))
    account.add("bank", -sum(fen(decision.costs) for decision in decisions))
    _write_off_credits(account)
    if not (_pay(account, ("taxes",), 0) and _pay(account, DEBTS, sum(owed.amount for owed in kept.fees))):
        return False
    kept.fees = []
    borrowed = account.balance("repo") or any(loan.principal < 0 for loan in kept.loans)
    unsettled: Counter[object] = Counter()
    for due in kept.pending:
        unsettled[due.line, due.subject, account.due_on(due)] += due.amount
    return not borrowed and min(unsettled.values(), default=0) >= 0


def _write_off_credits(account: Account) -> None:
    """Writes off what was overpaid or prepaid, since it brings no cash."""
    kept = account.kept
    for line in ("taxes", *DEBTS):
        pending = sum(due.amount for due in kept.pending if due.line == line)
        account.add(line, -max(account.balance(line) + pending, 0))
    fees = {owed.fee for owed in kept.fees}
    overpaid = [fee for fee in fees if sum(owed.amount for owed in kept.fees if owed.fee == fee) < 0]
    kept.fees = [owed for owed in kept.fees if owed.fee not in overpaid]


def _pay(account: Account, lines: tuple[str, ...], besides: int) -> bool:
    kept = account.kept
    owed = besides - sum(map(account.balance, lines)) - sum(due.amount for due in kept.pending if due.line in lines)
    if owed > account.balance("bank"):
        return False
    account.add("bank", -owed)
    kept.balances = {line: amount for line, amount in kept.balances.items() if line not in lines}
    kept.pending = [due for due in kept.pending if due.line not in lines]
    return True


def pay_holders(account: Account) -> None:
    """Pays the bank balance to the classes. Cancels their shares if nothing else is left."""
    live, valuation, cash = classes.with_shares(account), account.day.terms.valuation, account.balance("bank")
    if not live:
        return
    account.add("bank", -cash)
    is_last = not (account.held or account.kept.futures or account.kept.loans or any(money.lines(account).values()))
    account.flows["redemptions" if is_last else "distributions"] -= cash
    for name, part in split(cash, {name: register.net_assets for name, register in live.items()}).items():
        register = live[name]
        per_share = to_places(Fraction(part * PER_FEN, register.shares), valuation.decimals_on(account.day.date))
        register.net_assets -= part
        if is_last:
            register.shares, register.nav = 0, per_share
        elif valuation.daily_income:
            register.shares -= part * PER_FEN
        else:
            account.pay_per_share(name, per_share)
