"""Rows of `cash.csv` that the books could only take as a gain or a loss. Each hold names the row."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from fundops.messages import msg
from fundops.model.close import Close, OpenDeal
from fundops.model.decisions.books import CreditLoss, SidePocket
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.model.proof import ProofLine
from fundops.model.rows.fund import CashMovement, Deal, Trade
from fundops.review.proof.cash import DUE_LINES, cleared_line, credited_account
from fundops.review.proof.credit_loss import left_of
from fundops.review.proof.deals import DEAL_LINES, line_of, worth_of
from fundops.review.proof.worksheet import ZERO, fen, total


class Movements:
    """The day's payments, receipts and rows for deals, by the line of the proof that each touches."""

    def __init__(self, day: FundDay, previous: Close, close: Close) -> None:
        self.day, self.previous, self.close = day, previous, close
        self.rows: defaultdict[str, list[CashMovement]] = defaultdict(list)
        for row in sorted(day.of(CashMovement), key=lambda row: row.date):
            if row.type in ("payment", "receipt"):
                self.rows[cleared_line(row)].append(row)
            elif row.type in ("deal_end", "interest") and not credited_account(row):
                self.rows[line_of(row.subject or "")].append(row)

    def excess(self, line: ProofLine) -> Decimal:
        """The line's residual, if payments or receipts that went beyond the line can be its whole cause. Else zero."""
        rows = self.rows.get(line.line, ())
        paid, received = (total(fen(row.amount) for row in rows if row.type == kind) for kind in ("payment", "receipt"))
        return line.residual if rows and -paid <= line.residual <= received and self._is_cleared(line.line) else ZERO

    def _is_cleared(self, line: str) -> bool:
        """Whether the line has only dues and deals left. `other_assets` also has accruals that no close itemises."""
        dues = total(due.amount for due in self.close.dues if DUE_LINES.get(due.kind) == line)
        deals = total(worth_of(deal) for deal in self.close.deals if DEAL_LINES[deal.type] == line)
        return line == "other_assets" or self.close.lines.get(line, ZERO) == dues + deals

    def beyond_line(self, line: str, excess: Decimal) -> Finding:
        rows = self.rows[line]
        refs, amount = [row.ref for row in rows], total(fen(row.amount) for row in rows)
        message = msg("beyond-line", type=rows[0].type, refs=refs, amount=amount, line=line, excess=abs(excess))
        return finding("hold", message, line, self.largest(line), "amount")

    def largest(self, line: str) -> CashMovement | None:
        return max(self.rows.get(line, ()), key=lambda row: row.amount, default=None)

    def prepaid(self) -> Decimal:
        """What today's payments left in debit on `accrued_expenses`, where the books keep it as a prepayment."""
        paid = total(fen(row.amount) for row in self.rows.get("accrued_expenses", ()))
        return min(paid, self.close.lines.get("accrued_expenses", ZERO))

    def short_of_principal(self) -> Iterator[Finding]:
        """A `deal_end` with no `principal` ends the whole deal, so it must bring the whole principal."""
        deals: list[OpenDeal | Deal] = [*self.previous.deals, *self.day.of(Deal)]
        for deal in deals:
            line, principal = line_of(deal.deal_id), fen(deal.principal)
            for row in self.rows.get(line, ()) if deal.type != "lending" else ():
                if row.type == "deal_end" and row.principal is None and fen(row.amount) < principal:
                    message = msg("deal-short", ref=row.ref, deal=deal.deal_id, amount=row.amount, principal=principal)
                    yield finding("hold", message, line, row, "principal")
                elif row.type == "deal_end":
                    principal -= fen(row.principal or principal)

    def repaid_in_doubt(self, most: Decimal) -> Iterator[Finding]:
        """The books repay an asset at maturity with no row. With an allowance on it, that cash may not have come."""
        day, previous = self.day, self.previous
        reported = {row.subject for row in day.of(CashMovement) if row.type == "deal_end"}
        reported |= {trade.security for trade in day.of(Trade) if trade.side == "sell"}
        reported |= {decision.subject for decision in day.decided(CreditLoss) if decision.date > previous.date}
        reported |= {code for decision in day.decided(SidePocket) for code in decision.securities}
        held = {position.security for position in self.close.positions}
        for subject, allowance in previous.allowances.items():
            gone = subject not in held and not left_of(previous, self.close, subject)
            if gone and subject not in reported and allowance > most:
                yield finding("hold", msg("repaid-in-doubt", subject=subject, allowance=allowance), subject)
