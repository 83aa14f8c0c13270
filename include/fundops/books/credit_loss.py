"""Allowances for credit loss (减值准备). Each stands beside its asset, whose amortised cost it does not touch."""

from decimal import Decimal
from typing import NamedTuple

from fundops.books import amortisation, chart
from fundops.books.book import Book
from fundops.messages import msg
from fundops.model.close import Close, Position
from fundops.model.decisions.books import CreditLoss
from fundops.model.findings import hold
from fundops.valuation.numbers import ZERO, fen

LOSSES = "6702"
_OF_A_DEAL = {"deposit": "1002.allowance", "reverse_repo": "1202.allowance", "lending": "1221.allowance"}


class _Asset(NamedTuple):
    account: str  # of its allowance
    size: Decimal  # a principal or a quantity
    worth: Decimal  # with interest


def post_allowances(book: Book, previous: Close, positions: list[Position]) -> dict[str, Decimal]:
    """Posts the allowances decided, and releases each as far as its asset has gone. Returns those that are left."""
    decided = {decision.subject: decision for decision in book.decided_today(CreditLoss)}
    allowances = {}
    for subject in sorted(previous.allowances.keys() | decided.keys()):
        before, asset = previous.allowances.get(subject, ZERO), _asset(book, positions, subject)
        if before:
            account, size = _brought_forward(previous, subject)
            left = min(fen(before * min(asset.size, size) / size), asset.worth) if asset else ZERO
            book.move("other", msg("memo.release-allowance"), before - left, account, LOSSES, subject)
            allowances[subject] = left
        if decision := decided.get(subject):
            _require_asset(decision, asset)
            change = fen(decision.allowance) - allowances.get(subject, ZERO)
            if asset:
                book.move("other", msg("memo.credit-loss"), change, LOSSES, asset.account, subject, decision.source)
                allowances[subject] = fen(decision.allowance)
    return {subject: amount for subject, amount in allowances.items() if amount}


def require_none_at_opening(book: Book) -> None:
    """The opening books nothing, so an allowance dated then would be lost."""
    if decisions := book.day.decided(CreditLoss):
        raise hold(msg("credit-loss.at-opening", decision=decisions[0].cited), decisions[0].subject)


def _asset(book: Book, positions: list[Position], subject: str) -> _Asset | None:
    """None if the fund has no such asset at amortised cost. A market price already allows for credit loss."""
    if (deal := book.deals.get(subject)) and deal.type in _OF_A_DEAL:
        lent = ZERO if deal.type == "lending" else deal.principal
        return _Asset(_OF_A_DEAL[deal.type], deal.principal, lent + deal.interest)
    position = next((position for position in positions if position.security == subject), None)
    # For the accounting manual, a money fund's amortised cost is an estimate of fair value, and takes no allowance.
    if position is None or book.day.terms.valuation.daily_income:
        return None
    if not (position.quantity and amortisation.applies(book, book.day.market.securities[subject])):
        return None
    return _Asset(chart.BOND_ALLOWANCE, position.quantity, position.market_value + position.interest)


def _brought_forward(previous: Close, subject: str) -> tuple[str, Decimal]:
    for deal in previous.deals:
        if deal.deal_id == subject:
            return _OF_A_DEAL[deal.type], deal.principal
    return chart.BOND_ALLOWANCE, next(held.quantity for held in previous.positions if held.security == subject)


def _require_asset(decision: CreditLoss, asset: _Asset | None) -> None:
    subject = decision.subject
    if asset is None and decision.allowance:
        raise hold(msg("credit-loss.no-asset", decision=decision.cited, subject=subject), subject)
    if asset and decision.allowance > asset.worth:
        message = msg(
            "credit-loss.beyond-asset",
            decision=decision.cited,
            allowance=decision.allowance,
            subject=subject,
            worth=asset.worth,
        )
        raise hold(message, subject)
