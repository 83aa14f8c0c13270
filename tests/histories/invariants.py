"""What holds on every day of every history. Each function says where it does not."""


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
        "the manager's assets less liabilities": close.total_assets - close.liabilities,
        "the manager's holdings and lines": _worth(close.positions, close.lines),
    }
    for name, total in totals.items():
        if total != close.net_assets:
            yield f"{name} come to {total}, and net assets are {close.net_assets}"
    if (total := sum(row.net_assets for row in custodian_close.classes)) != _worth(
        custodian_close.holdings, custodian_close.lines
    ):
        yield f"the custodian's classes come to {total}, and its holdings and lines do not"


def the_two_books_agree(closed):
    """To the fen, in every line. Not even a tail is allowed, nor a difference in cost or the shadow price."""
    for difference in closed.breaks:
        figures = f"{difference.manager} against {difference.custodian}"
        yield f"{difference.share_class} {difference.line}: {figures} ({difference.detail})"
    if closed.day.terms.valuation.daily_income:
        deviations = [
            [row.deviation for row in book.classes if row.shares] for book in (closed.close, closed.custodian_close)
        ]
        if deviations[0] != deviations[1]:
            yield f"deviation: {deviations[0]} against {deviations[1]}"
        return
    costs = {row.security: row.cost for row in closed.custodian_close.holdings}
    for row in closed.close.positions:
        if row.market_value and row.cost != costs.get(row.security):
            yield f"cost of {row.security}: {row.cost} against {costs.get(row.security)}"


def the_proof_holds_nothing(closed):
    yield from (str(finding) for finding in closed.proof_findings if finding.severity == "hold")
    if closed.proof and closed.proof.total.actual != closed.close.net_assets - closed.previous.net_assets:
        yield f"the proof's lines come to {closed.proof.total.actual}, which is not the change in net assets"


ALL = (debits_equal_credits, classes_add_up_to_the_fund, the_two_books_agree, the_proof_holds_nothing)


def broken(closed):
    return [fault for invariant in ALL for fault in invariant(closed)]


def _worth(holdings, lines):
    return sum(row.market_value + row.interest for row in holdings) + sum(lines.values())
