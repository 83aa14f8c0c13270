"""What holds on every day of every history. Each function says where it does not."""

from collections import Counter

from fundops.books.chart import line_of

_NEVER_OWED = (None, "settlement", "credit_loss")  # securities, trades before netting, and allowances


def debits_equal_credits(closed):
    for books in (closed.close, *closed.close.pockets):
        for entry in books.journal:
            if gap := sum(posting.amount for posting in entry.postings):
                yield f"the entry {entry.memo!r} is out by {gap}"
        if gap := sum(books.balances.values()):
            yield f"the trial balance is out by {gap}"


def classes_add_up_to_the_fund(closed):
    close, custodian_close = closed.close, closed.custodian_close
    totals = {
        "the manager's classes": sum(row.net_assets for row in close.classes),
        "the manager's equity and result": -sum(amount for code, amount in close.balances.items() if code >= "4"),
        "the manager's holdings and lines": _worth(close.positions, close.lines),
    }
    for name, total in totals.items():
        if total != close.net_assets:
            yield f"{name} come to {total}, and net assets are {close.net_assets}"
    if (total := sum(row.net_assets for row in custodian_close.classes)) != _worth(
        custodian_close.holdings, custodian_close.lines
    ):
        yield f"the custodian's classes come to {total}, and its holdings and lines do not"


def the_balance_sheet_adds_up(closed):
    """`liabilities` is stored as a difference, so here they are added up: credit balances, and net trades payable."""
    close, trades = closed.close, Counter()
    for due in close.dues:
        if due.kind == "trades":
            trades[due.subject, due.date] += due.amount
    others = [amount for code, amount in close.balances.items() if line_of(code) not in _NEVER_OWED]
    if (owed := -sum(amount for amount in (*others, *trades.values()) if amount < 0)) != close.liabilities:
        yield f"what is owed comes to {owed}, and liabilities are {close.liabilities}"


def the_two_books_agree(closed):
    """To the fen, in every line. Not even a tail is allowed."""
    for difference in closed.breaks:
        figures = f"{difference.manager} against {difference.custodian}"
        yield f"{difference.share_class} {difference.line}: {figures} ({difference.detail})"


def the_proof_holds_nothing(closed):
    yield from (str(finding) for finding in closed.proof_findings if finding.severity == "hold")
    if closed.proof and closed.proof.total.actual != closed.close.net_assets - closed.previous.net_assets:
        yield f"the proof's lines come to {closed.proof.total.actual}, which is not the change in net assets"


ALL = (
    debits_equal_credits,
    classes_add_up_to_the_fund,
    the_balance_sheet_adds_up,
    the_two_books_agree,
    the_proof_holds_nothing,
)


def broken(closed):
    return [fault for invariant in ALL for fault in invariant(closed)]


def _worth(holdings, lines):
    return sum(row.market_value + row.interest for row in holdings) + sum(lines.values())
