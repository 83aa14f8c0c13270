"""What holds a fund after its proof: a residual, a class's figures, or a balance that cannot be."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from fundops.messages import msg
from fundops.model.close import Close
from fundops.model.decisions.books import Distribute
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.model.proof import Proof, ProofLine
from fundops.model.rows.fund import Confirmation
from fundops.model.tolerances import Tolerances
from fundops.review.proof import charges
from fundops.review.proof.deals import line_of, repaid_on
from fundops.review.proof.investors import distributed
from fundops.review.proof.movements import Movements
from fundops.review.proof.worksheet import ONE, ZERO, fen, total
from fundops.terms.fees import fee_of_line

_TWO_MONTHS = dt.timedelta(days=62)
_RECEIVABLES = ("dividends", "subscriptions", "deposits", "reverse_repo", "other_assets")
_ACCOUNTS = ("reserve", "margin")  # never overdrawn, even by a fen
# Not `taxes`: a default takes back the VAT on interest, which may have been paid.
_PAYABLES = ("redemptions", "distributions", "repo", "commission", "other_liabilities")


def findings_of(day: FundDay, previous: Close, close: Close, proof: Proof, tolerances: Tolerances) -> list[Finding]:
    share = tolerances.proof_income if day.terms.valuation.daily_income else tolerances.proof

    def limit(net_assets: Decimal) -> Decimal:
        return max(fen(net_assets * share), ONE)  # the rounding of a tiny fund holds nobody

    most = limit(close.net_assets or previous.net_assets)
    movements, most_excess = (
        Movements(day, previous, close),
        max(fen(previous.net_assets * tolerances.cash_excess), ONE),
    )
    # An excess is a result, and a money fund publishes its income to a finer digit. So it keeps the proof's limit.
    found = _residuals(movements, proof, most, most if day.terms.valuation.daily_income else most_excess)
    found += movements.repaid_in_doubt(most)
    if (prepaid := movements.prepaid()) > most_excess:
        found.append(movements.beyond_line("accrued_expenses", prepaid))
    for letter, figure, expected, actual in _class_figures(day, previous, close):
        if abs(actual - expected) > (limit(actual) if figure == "net_assets" else ZERO):
            message = msg("proof-class", share_class=letter, figure=figure, expected=expected, actual=actual)
            found.append(finding("hold", message, letter))
    return [*found, *_impossible(day, previous, close, most), *_overdue(day, previous, close)]


def _residuals(movements: Movements, proof: Proof, most: Decimal, most_excess: Decimal) -> list[Finding]:
    """At most one hold for each line, so that one mistake needs one acceptance. The total only if no line has one."""
    found = {short.subject: short for short in movements.short_of_principal()}
    for line in sorted(proof.lines, key=lambda line: -abs(line.residual)):
        if excess := movements.excess(line):
            if abs(excess) > most_excess:
                found[line.line] = movements.beyond_line(line.line, excess)
        elif abs(line.residual) > most:
            found.setdefault(line.line, _unexplained(movements, line))
    if not found and abs(proof.total.residual - total(map(movements.excess, proof.lines))) > most:
        return [_unexplained(movements, proof.total)]
    return list(found.values())


def _unexplained(movements: Movements, line: ProofLine) -> Finding:
    message = msg("proof-residual", line=line.line, residual=line.residual, expected=line.expected, actual=line.actual)
    remedy = msg("remedy.read-the-proof", fund=movements.day.fund, date=movements.day.date)
    return finding("hold", message, line.line, movements.largest(line.line), remedy=remedy)


def _class_figures(day: FundDay, previous: Close, close: Close) -> Iterator[tuple[str, str, Decimal, Decimal]]:
    """Shares change by dealing alone, and all classes earn the same before their own fees."""
    if close.payouts:
        return
    at_par = day.terms.valuation.daily_income
    shares = defaultdict(Decimal, {nav.share_class: nav.shares for nav in previous.classes})
    bases = defaultdict(Decimal, {nav.share_class: nav.net_assets for nav in previous.classes})
    own: defaultdict[str, Decimal] = defaultdict(Decimal)
    for row in day.of(Confirmation):
        sign = 1 if row.issues_shares else -1
        shares[row.share_class] += sign * fen(row.shares)
        bases[row.share_class] += sign * fen(row.shares + row.unpaid_income if at_par else row.amount)
    for _, bearer, amount in charges.fees(day, previous):
        own[bearer] += amount
    for decision in day.decided(Distribute):
        if decision.date > previous.date:
            own[decision.share_class] += distributed(decision, close)
    live = [nav for nav in close.classes if nav.shares]
    base = total(bases[nav.share_class] for nav in live)
    before_own = close.net_assets + total(own[nav.share_class] for nav in live)
    for nav in close.classes:
        letter = nav.share_class
        yield letter, "shares", nav.net_assets if at_par else shares[letter], nav.shares
        if nav.shares and base:
            yield letter, "net_assets", fen(before_own * bases[letter] / base) - own[letter], nav.net_assets


def _impossible(day: FundDay, previous: Close, close: Close, most: Decimal) -> Iterator[Finding]:
    """Only on the day when such a balance arises or grows, so that one acceptance is enough."""
    # A refund beyond the fee kept back has a hold of its own.
    refunded = {"sales_service_fee": total(row.fee_refund for row in day.of(Confirmation))}
    for line, balance in close.lines.items():
        # A correction may lower a fee that has been paid. The next payment makes up for it.
        is_payable = line in _PAYABLES or (fee_of_line(line) is not None and not day.fees_paid)
        sign = 1 if is_payable else -1 if line in (*_RECEIVABLES, *_ACCOUNTS) else 0
        allowed = max(sign * previous.lines.get(line, ZERO), ZERO if line in _ACCOUNTS else most)
        if sign * balance > allowed + refunded.get(line, ZERO):
            yield finding(
                "hold",
                msg(
                    "impossible-balance.payable" if is_payable else "impossible-balance.asset",
                    line=line,
                    balance=abs(balance),
                ),
                line,
            )
    before = {position.security: position.interest for position in previous.positions}
    for position in close.positions:
        if position.interest < min(-most, before.get(position.security, ZERO)):
            message = msg("impossible-balance.interest", security=position.security, balance=position.interest)
            yield finding("hold", message, position.security)
    if abs(left := _interest_without_holding(close)) > max(most, abs(_interest_without_holding(previous))):
        yield finding("hold", msg("impossible-balance.not-held", balance=left), "coupons")


def _interest_without_holding(close: Close) -> Decimal:
    """The part of the line `coupons` that is neither due on a day, nor earned by a sale that has still to settle."""
    dues = total(due.amount for due in close.dues if due.kind in ("coupon", "principal"))
    return close.lines.get("coupons", ZERO) - dues - total(trade.outside for trade in close.unsettled)


def _overdue(day: FundDay, previous: Close, close: Close) -> Iterator[Finding]:
    """Alerts once, on the first day that something is still open past its date."""
    late = [(f"{due.kind} {due.subject}".strip(), due.amount, due.date) for due in close.dues]
    late += [(line_of(deal.deal_id), deal.principal, repaid_on(day.calendar, deal)) for deal in close.deals]
    for owed in close.fees_owed:  # a month's fees are paid early in the next
        due = (owed.month + _TWO_MONTHS).replace(day=1)
        late += (
            [(f"{owed.fee} {owed.month:%Y-%m} {owed.share_class}".strip(), owed.amount, due)] if owed.amount > 0 else []
        )
    for item, amount, date in late:
        if previous.date < date <= day.date:
            yield finding("alert", msg("overdue-balance", item=item, amount=abs(amount), date=date), item)
