"""Allowances for credit loss: each is as a person decided it, less the share of its asset that has gone."""

from decimal import Decimal

from fundops.model.close import Close
from fundops.model.decisions.books import CreditLoss
from fundops.review.proof.deals import worth_of
from fundops.review.proof.worksheet import ONE, ZERO, Worksheet, total


def explain(sheet: Worksheet) -> None:
    previous = sheet.previous
    due = {subject: left_of(previous, sheet.close, subject) for subject in previous.allowances}
    due |= {decision.subject: decision.allowance for decision in sheet.decided(CreditLoss)}
    sheet.expect("credit_loss", "other", -total(due.values()) - previous.lines.get("credit_loss", ZERO))


def left_of(previous: Close, close: Close, subject: str) -> Decimal:
    """What is left of the previous close's allowance, if nobody decides another."""
    (before, _), (size, worth) = _asset(previous, subject), _asset(close, subject)
    return min(previous.allowances[subject] * min(size / before, ONE), worth) if before else ZERO


def _asset(close: Close, subject: str) -> tuple[Decimal, Decimal]:
    """Its principal or quantity, and its worth. Both are zero unless it stands at amortised cost."""
    for deal in close.deals:
        if deal.deal_id == subject:
            return deal.principal, worth_of(deal)
    for position in close.positions:
        if position.security == subject and position.method == "amortised-cost":
            return position.quantity, position.market_value + position.interest
    return ZERO, ZERO
