"""The alerts that were raised, and whether they were sent."""

from msgspec import structs
from sqlalchemy import Connection

from fundops.store import alerts
from fundops.views import Query, Rows, View


def raised(db: Connection, query: Query) -> Rows:
    for alert, raised_at, dispatches in alerts.load(db, query.fund, query.first, query.last):
        yield structs.asdict(alert) | {
            "text": alert.text,
            "raised_at": raised_at,
            "sent": [dispatch.channel for dispatch in dispatches if dispatch.sent_at],
            "waiting": [dispatch.channel for dispatch in dispatches if not dispatch.sent_at],
            "error": "; ".join(f"{dispatch.channel}: {dispatch.error}" for dispatch in dispatches if dispatch.error),
        }


_COLUMNS = ("fund", "date", "kind", "raised_at", "sent", "waiting", "text", "error")
VIEWS = {"alerts": View("Alerts, and the channels that have had them", _COLUMNS, raised, daily=False)}
