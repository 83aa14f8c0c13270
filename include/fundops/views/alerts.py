"""The alerts that were raised, and where they got to."""

from msgspec import structs
from sqlalchemy import Connection

from fundops.store import alerts
from fundops.views import Query, Rows, View


def raised(db: Connection, query: Query) -> Rows:
    for alert, raised_at, dispatches in alerts.load(db, query.fund, query.first, query.last):
        yield structs.asdict(alert) | {
            "text": alert.text,
            "raised_at": raised_at,
            "sent": [one.channel for one in dispatches if one.sent_at],
            "waiting": [one.channel for one in dispatches if not one.sent_at],
            "error": "; ".join(f"{one.channel}: {one.error}" for one in dispatches if one.error),
        }


_COLUMNS = ("fund", "date", "kind", "raised_at", "sent", "waiting", "text", "error")
VIEWS = {"alerts": View("Alerts, and the channels that have had them", _COLUMNS, raised, daily=False)}
