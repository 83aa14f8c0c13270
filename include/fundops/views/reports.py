"""The reports that are owed, and the documents that were filed."""

from msgspec import structs
from sqlalchemy import Connection

from fundops.engine.deadlines import deadlines, last_run
from fundops.store import documents
from fundops.views import Query, Rows, View


def owed(db: Connection, query: Query) -> Rows:
    """The report deadlines. With a date: the periods that had ended by then, and what is overdue on that day."""
    home = query.home
    if today := query.date or last_run(db):
        funds = [home.terms(query.fund)] if query.fund else list(home.readable_terms.values())
        for deadline in deadlines(db, home.calendar, funds, today):
            yield structs.asdict(deadline) | {"provisional": "provisional" if deadline.provisional else None}


def filed(db: Connection, query: Query) -> Rows:
    for document in documents.load(db, query.funds, query.first, query.last):
        yield structs.asdict(document) | {
            "path": document.path,
            "status": "superseded" if document.superseded_at else "current",
        }


_DEADLINE = (
    "fund report period_end due status waiting_for next_by prepare_by prepared_on review_by edition reviewed_by "
    "published_by provisional clause note"
)
VIEWS = {
    "deadlines": View("The reports owed, and how far each has come", tuple(_DEADLINE.split()), owed, daily=False),
    "documents": View(
        "Reports and notices in the output folder",
        ("fund", "date", "kind", "edition", "status", "filed_at", "superseded_at", "path", "sha256"),
        filed,
    ),
}
