"""The registrar's confirmations, and the decisions that open a class or put off a payment."""

from fundops.custodian import money
from fundops.custodian.account import Account
from fundops.custodian.carried import Pending, Register
from fundops.custodian.units import fen, scaled, times, to_places, unscaled
from fundops.messages import msg
from fundops.model.decisions.books import DeferPayment, LaunchClass
from fundops.model.findings import hold
from fundops.model.rows.fund import Confirmation


def confirm(account: Account) -> None:
    """Books the confirmations. Afterwards each class's net assets are its base."""
    classes = account.kept.classes
    for launch in account.day.decided(LaunchClass):
        nav = to_places(launch.nav, account.day.terms.valuation.decimals_on(account.day.date))
        classes.setdefault(launch.share_class, Register(nav=nav, follows=launch.follows))
    for row in account.day.of(Confirmation):
        if row.share_class not in classes:
            raise hold(msg("unknown-class.custodian", share_class=row.share_class), row.share_class, row)
        sign = 1 if row.issues_shares else -1
        classes[row.share_class].shares += sign * scaled(row.shares + row.unpaid_income)
        classes[row.share_class].net_assets += sign * fen(row.amount)
        account.flows["subscriptions" if row.issues_shares else "redemptions"] += sign * fen(row.amount)
        _expect_cash(account, row)
    for name, register in classes.items():
        if register.shares < 0:
            raise hold(msg("over-redeemed.custodian", share_class=name, shares=unscaled(register.shares)), name)
    for decision in account.decided_now(DeferPayment):
        _defer(account, decision)


def _expect_cash(account: Account, row: Confirmation) -> None:
    lags, amount = account.day.terms.settlement.on(row.trade_date), fen(row.amount)
    if row.type == "reinvest":
        _reinvest(account, row, amount)
    elif row.type in ("subscribe", "switch_in"):
        lag = lags.subscribe if row.type == "subscribe" or lags.switch_in is None else lags.switch_in
        account.expect("subscriptions", amount, row.trade_date, lag, row.share_class)
    elif row.type in ("redeem", "switch_out"):
        lag = lags.redeem if row.type == "redeem" or lags.switch_out is None else lags.switch_out
        account.add("kept_back", fen(row.fee_refund))
        payable = amount - fen(row.fee_to_fund) + fen(row.fee_refund)
        account.kept.pending.append(
            Pending("redemptions", -payable, row.trade_date, lag, row.share_class, row.trade_date)
        )


def _reinvest(account: Account, row: Confirmation, amount: int) -> None:
    """Takes it from the distribution that went ex on its trade date, or else from one in the opening."""
    dues = [due for due in account.kept.pending if (due.line, due.subject) == ("distributions", row.share_class)]
    for due in sorted(dues, key=lambda due: (due.dealt != row.trade_date, account.due_on(due))):
        if amount <= -due.amount:
            due.amount += amount
            return
    raise hold(msg("reinvestment.custodian", share_class=row.share_class), row.share_class, row)


def _defer(account: Account, decision: DeferPayment) -> None:
    money.net(account)
    for due in list(account.kept.pending):
        if due.line == "redemptions" and due.dealt == decision.trade_date:
            late = times(due.amount, decision.portion)
            due.amount -= late
            account.kept.pending.append(Pending(due.line, late, decision.pay_date, 0, due.subject, due.dealt))
