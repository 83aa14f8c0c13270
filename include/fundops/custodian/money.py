"""The bank account: its interest, cash movements, and cash that falls due."""

from collections import Counter

from fundops.calendar import DAY, days_after
from fundops.custodian import credit_loss, deals
from fundops.custodian.account import Account
from fundops.custodian.carried import Pending
from fundops.custodian.units import fen, times
from fundops.messages import msg
from fundops.model.decisions.books import Compensation
from fundops.model.findings import hold
from fundops.model.rows.fund import CashMovement
from fundops.terms.dated import in_force
from fundops.terms.fees import fee_line

PLACES = {"futures": "futures_account", "reserve": "reserve", "margin": "margin"}
CLEARED_BY = {  # the first is the default
    "receipt": ("other_assets", "deposits", "reverse_repo"),
    "payment": ("other_liabilities", "commission", "taxes", "accrued_expenses", "repo"),
}
PART_OF = {
    "bank_interest": "other_assets",
    "reserve_interest": "other_assets",
    "margin_interest": "other_assets",
    "kept_back": "sales_service_fee",
    "unclaimed": "other_liabilities",
}


def earn_interest(account: Account) -> None:
    """Accrues interest on the previous close's balances. Call it before any cash moves."""
    valuation = account.day.terms.valuation
    credits = [row for row in account.day.of(CashMovement) if row.type == "interest"]
    for name in deals.ACCOUNTS:
        accrual, balance, after = f"{name}_interest", account.balance(name), account.since
        if dates := [row.date for row in credits if (row.subject or "bank") == name]:
            account.kept.balances.pop(accrual, None)  # the credit stands for every day before its own
            after = max(dates) - DAY
        rates = valuation.current_account if name == "bank" else valuation.clearing_accounts
        for date in days_after(after, account.day.date) if rates and balance > 0 else ():
            if rate := in_force(rates, date):
                account.add(accrual, times(balance, rate.rate, over=360))


def compensate(account: Account) -> None:
    """Books the compensation that was decided for a NAV error."""
    for decision in account.decided_now(Compensation):
        account.expect("other_assets", fen(decision.to_fund), decision.pay_date or decision.date)
        account.expect("other_liabilities", -fen(decision.to_investors), decision.pay_date or decision.date)


def net(account: Account) -> None:
    """Adds up the dues that differ only in amount. This also keeps the stored state small."""
    joined: dict[object, Pending] = {}
    for due in account.kept.pending:
        alike = (due.line, due.subject, due.date, due.lag, due.dealt, due.market)
        if (first := joined.setdefault(alike, due)) is not due:
            first.amount += due.amount
    account.kept.pending = [due for due in joined.values() if due.amount]


def settle(account: Account) -> None:
    """Moves the cash that is due by today."""
    net(account)
    dues, account.kept.pending = account.kept.pending, []
    for due in dues:
        if account.due_on(due) <= account.day.date:
            account.add("bank", due.amount)
        else:
            account.kept.pending.append(due)


def move_cash(account: Account) -> None:
    """Books the rows of `cash.csv`, except fee payments and those of deals. Then sets the allowances."""
    for movement in account.day.of(CashMovement):
        amount = fen(movement.amount)
        direction, _, place = movement.type.partition("_")
        if place in PLACES:
            account.to_bank(PLACES[place], -amount if direction == "to" else amount)
        elif movement.type in CLEARED_BY:
            _clear(account, movement, amount)
        elif movement.type == "expense":
            account.add("bank", -amount)
        elif movement.type == "income" or (
            movement.type == "interest" and (movement.subject or "bank") in deals.ACCOUNTS
        ):
            account.add("bank", amount)
    credit_loss.set_allowances(account)


def _clear(account: Account, movement: CashMovement, amount: int) -> None:
    allowed = CLEARED_BY[movement.type]
    line, sign = movement.subject or allowed[0], 1 if movement.type == "receipt" else -1
    if line not in allowed:
        message = msg("cash-subject.custodian", type=movement.type, subject=line)
        raise hold(message, line, movement, remedy=msg("remedy.one-of-these-subjects", subjects=allowed))
    cleared = amount if line == "accrued_expenses" else min(amount, max(sign * account.balance(line), 0))
    account.add(line, -sign * cleared)
    account.add("bank", sign * amount)


def lines(account: Account) -> Counter[str]:
    """Net assets other than the holdings."""
    kept = account.kept
    amounts: Counter[str] = Counter()
    for name, amount in kept.balances.items():
        amounts[credit_loss.LINE if name.startswith(credit_loss.KEY) else PART_OF.get(name, name)] += amount
    amounts["coupons"] += sum(kept.undelivered.values())
    for due in kept.pending:
        amounts[due.line] += due.amount
    for owed in kept.fees:
        amounts[fee_line(owed.fee)] -= owed.amount
    deals.add_lines(account, amounts)
    return amounts
