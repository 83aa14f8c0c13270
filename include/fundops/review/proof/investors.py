"""What investors put in and take out: dealing, distributions, compensation, side pockets and a liquidation."""

from decimal import Decimal

from fundops.model.close import Close
from fundops.model.decisions.books import Compensation, Distribute, LiquidationPayout
from fundops.model.rows.fund import Confirmation
from fundops.review.proof.cash import DUE_LINES
from fundops.review.proof.worksheet import ZERO, Worksheet, fen, total
from fundops.terms.fees import fee_of_line

_DEBTS = ("taxes", "commission", "accrued_expenses", "redemptions", "distributions", "other_liabilities")


def explain_dealing(sheet: Worksheet) -> None:
    for row in sheet.day.of(Confirmation):
        amount = fen(row.amount)
        if row.type in ("subscribe", "switch_in"):
            sheet.expect("subscriptions", "dealing", amount)
        elif row.type == "reinvest":
            sheet.expect("distributions", "dealing", amount)
        elif row.type in ("redeem", "switch_out"):
            sheet.expect("redemptions", "dealing", fen(row.fee_to_fund) - amount)
            sheet.transfer(fen(row.fee_refund), "redemptions", "sales_service_fee")


def explain_decisions(sheet: Worksheet) -> None:
    for compensation in sheet.decided(Compensation):
        sheet.expect("other_assets", "other", compensation.to_fund)
        sheet.expect("other_liabilities", "other", -compensation.to_investors)
    for distribution in sheet.decided(Distribute):
        sheet.expect("distributions", "distribution", -distributed(distribution, sheet.close))


def distributed(decision: Distribute, close: Close) -> Decimal:
    """The distribution's total, in yuan."""
    shares = total(nav.shares for nav in close.classes if nav.share_class == decision.share_class)
    return fen(shares * decision.per_share if decision.amount is None else decision.amount)


def explain_new_pocket(sheet: Worksheet) -> None:
    """What goes into a side pocket leaves the net assets at the value that it has that day."""
    moved = [(position.security, position.market_value + position.interest) for position in sheet.pocketed]
    for line, amount in (*moved, *((DUE_LINES[due.kind], due.amount) for due in sheet.pocketed_dues)):
        sheet.transfer(amount, line, "side_pocket")
        sheet.expect("side_pocket", "other", -amount)


def explain_payouts(sheet: Worksheet) -> None:
    """In a liquidation, only its costs and what the holders get are a result."""
    if not (decisions := sheet.decided(LiquidationPayout)):
        return
    sheet.expect("bank", "other", -total(decision.costs for decision in decisions))
    for payout in sheet.close.payouts:
        if payout.rank == "holders":
            sheet.expect("bank", "distribution", -payout.amount)
        elif payout.rank != "costs":
            sheet.transfer(
                payout.amount, "bank", "sales_service_fee" if payout.subject == "kept_back" else payout.subject
            )
    for line in ("reserve", "margin", "futures_account"):
        if not sheet.close.lines.get(line):  # it was emptied into the bank
            sheet.transfer(sheet.expected[line] - sheet.actual[line], line, "bank")


def explain_write_offs(sheet: Worksheet) -> None:
    """A liquidation gets nothing for what was paid ahead. When the last holder goes, what is left is owed."""
    if sheet.decided(LiquidationPayout):
        for line in [line for line in sheet.actual if line in _DEBTS or fee_of_line(line)]:
            sheet.allow(line, "other", ZERO, -_paid_ahead(sheet, line))
    elif not any(nav.shares for nav in sheet.close.classes):
        sheet.expect("other_liabilities", "dealing", -sheet.previous.net_assets - total(sheet.causes.values()))


def _paid_ahead(sheet: Worksheet, line: str) -> Decimal:
    """The debit balance that the line has without a write-off and a payout."""
    paid = total(payout.amount for payout in sheet.close.payouts if payout.subject == line)
    return max(sheet.close.lines.get(line, ZERO) - paid - sheet.actual[line] + sheet.expected[line], ZERO)
