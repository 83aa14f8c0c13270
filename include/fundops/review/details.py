"""Compares what is not in the NAV, but reaches a report, a limit, a payment or a distribution.

A difference that only repeats one in a quantity, a balance or a class's net assets is left out.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fundops.messages import Message, msg
from fundops.model.close import Close
from fundops.model.custodian_close import Break, CustodianClose, CustodianDue
from fundops.model.inputs import FundDay
from fundops.review.proof.cash import DUE_LINES
from fundops.review.proof.deals import DEAL_LINES, repaid_on
from fundops.terms.fees import fee_line
from fundops.terms.instruments import BONDS

ZERO = Decimal("0.00")
Figure = tuple[str, str, Decimal, Decimal, Message]  # class, line, the manager's, the custodian's, what it is


def detail_breaks(
    day: FundDay, close: Close, other: CustodianClose, known: Sequence[Break], tail: Decimal
) -> list[Break]:
    """`known` are the differences in the classes, holdings and balances."""
    serious = {difference.line for difference in known if difference.severity != "tail"}
    figures = [*_costs(day, close, other), *_dues(day, close, other, serious)]
    if not serious:
        figures += _profit(close, other)
        if other.total_assets is not None:
            figures.append(("", "total_assets", close.total_assets, other.total_assets, msg("break.total-assets")))
    breaks = [
        Break(letter, line, ours, theirs, "tail" if abs(ours - theirs) <= tail else "error", what)
        for letter, line, ours, theirs, what in figures
        if ours != theirs and not (known and abs(ours - theirs) <= tail)
    ]
    ours, theirs = (next((row.deviation for row in book.classes), None) for book in (close, other))
    if ours is not None and theirs is not None and ours != theirs:
        breaks.append(Break("", "deviation", ours, theirs, "error", msg("break.deviation")))
    return breaks


def _costs(day: FundDay, close: Close, other: CustodianClose) -> Iterator[Figure]:
    """The cost of a bond at amortised cost is its market value, which is compared already."""
    theirs = {(holding.security, holding.quantity): holding.cost for holding in other.holdings}
    amortised = day.terms.valuation.method == "amortised_cost"
    for position in close.positions:
        cost = theirs.get((position.security, position.quantity), position.cost)
        if cost != position.cost and not (amortised and day.market.securities[position.security].type in BONDS):
            yield "", f"{position.security} cost", position.cost, cost, msg("break.cost")


def _profit(close: Close, other: CustodianClose) -> Iterator[Figure]:
    theirs = {row.share_class: row.realised for row in other.classes}
    for row in close.classes:
        if row.realised is not None and (realised := theirs.get(row.share_class)) is not None:
            yield row.share_class, "realised", row.realised, realised, msg("break.realised")


def _dues(day: FundDay, close: Close, other: CustodianClose, serious: set[str]) -> Iterator[Figure]:
    if other.dues is None:
        return
    ours = [
        *(CustodianDue(DUE_LINES[due.kind], "", due.date, due.amount) for due in close.dues),
        *(
            CustodianDue(DEAL_LINES[deal.type], deal.deal_id, repaid_on(day.calendar, deal), deal.principal)
            for deal in close.deals
        ),
        *(CustodianDue(fee_line(owed.fee), owed.share_class, None, -owed.amount) for owed in close.fees_owed),
    ]
    amounts: defaultdict[str, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
    for side, dues in enumerate((ours, other.dues)):
        for due in dues:
            if due.line not in serious:
                name = " ".join(filter(None, (due.line, due.subject, f"due {due.date}" if due.date else "")))
                amounts[name][side] += due.amount
    for name, (manager, custodian) in sorted(amounts.items()):
        yield "", name, manager, custodian, msg("break.due")
