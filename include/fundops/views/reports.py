"""The documents that were filed."""

from collections.abc import Iterator
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.store import documents
from fundops.views import Query, View

Rows = Iterator[dict[str, Any]]


def filed(db: Connection, query: Query) -> Rows:
    for one in documents.load(db, query.funds, query.first, query.last):
        yield structs.asdict(one) | {"path": one.path, "status": "superseded" if one.superseded_at else "current"}


VIEWS = {
    "documents": View(
        "Reports and notices in the output folder",
        ("fund", "date", "kind", "edition", "status", "filed_at", "superseded_at", "path", "sha256"),
        filed,
    ),
}
