"""The proof of each day's change in net assets."""

from sqlalchemy import Connection

from fundops.engine.proofs import load_proofs
from fundops.views import Query, Rows, View


def proof(db: Connection, query: Query) -> Rows:
    for fund, date, status, proved in load_proofs(query.home, db, query.fund, query.date):
        for line in (*proved.largest_first, proved.total):
            figures = {"line": line.line, "expected": line.expected, "actual": line.actual, "residual": line.residual}
            yield {"fund": fund, "date": date, "status": status} | figures


VIEWS = {
    "proof": View(
        "Each line's result for the day, beside what prices, time and dealing explain",
        ("fund", "date", "line", "expected", "actual", "residual", "status"),
        proof,
    )
}
