"""The outbox: every alert that was raised, and whether it was sent on each channel."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlalchemy import Column, Connection, Date, Index, Integer, Table, Text, insert, or_, select, update

from fundops import messages
from fundops.model.alert import Alert
from fundops.store.schema import Moment, Packed, batches, metadata, now

_FIELDS = ("key", "kind", "fund", "date", "text", "message")
_CLAIM_TIMEOUT = dt.timedelta(minutes=10)  # after this, a sender that has not reported back is assumed dead

alerts = Table(
    "alerts",
    metadata,
    Column("key", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("fund", Text, nullable=False),
    Column("date", Date, nullable=False),
    Column("text", Text, nullable=False),
    Column("raised_at", Moment, nullable=False),
    Column("message", Packed(messages.Text)),  # `text` is the English as it was sent; format 0001 has only that
    Index(None, "date"),
)
dispatches = Table(
    "dispatches",
    metadata,
    Column("key", Text, primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("claimed_at", Moment),
    Column("sent_at", Moment),
    Column("failures", Integer, nullable=False),
    Column("error", Text, nullable=False),
    Index(None, "sent_at"),
)


def known(db: Connection, keys: Sequence[str]) -> set[str]:
    """Returns those of the keys that were already raised."""
    return {key for batch in batches(keys) for key in db.scalars(select(alerts.c.key).where(alerts.c.key.in_(batch)))}


def add(db: Connection, raised: Sequence[Alert], channels: Collection[str]) -> None:
    """Adds new alerts to the outbox. One that repeats the previous day's is recorded, but not sent."""
    by_key = {alert.key: alert for alert in raised}
    if new := sorted(by_key.keys() - known(db, list(by_key))):
        rows = [{name: getattr(by_key[key], name) for name in _FIELDS} for key in new]
        db.execute(insert(alerts).values(raised_at=now()), rows)
        raised_before = known(db, [earlier for key in new for earlier in by_key[key].repeats])
        to_send = [key for key in new if raised_before.isdisjoint(by_key[key].repeats)]
        if waiting := [{"key": key, "channel": channel} for key in to_send for channel in channels]:
            db.execute(insert(dispatches).values(failures=0, error=""), waiting)


def claim(db: Connection, channel: str) -> list[Alert]:
    """Returns the channel's unsent alerts and reserves them, so that a parallel run does not send them too."""
    free = or_(dispatches.c.claimed_at.is_(None), dispatches.c.claimed_at < now() - _CLAIM_TIMEOUT)
    unsent = (dispatches.c.sent_at.is_(None), dispatches.c.channel == channel, free)
    query = select(alerts).join(dispatches, dispatches.c.key == alerts.c.key)
    claimed = [_alert(row) for row in db.execute(query.where(*unsent))]
    _update(db, channel, claimed, claimed_at=now())
    return claimed


def settle(db: Connection, channel: str, claimed: Sequence[Alert], error: str) -> None:
    """Records that the claimed alerts were sent, or the error if they were not."""
    outcome = {"failures": dispatches.c.failures + 1} if error else {"sent_at": now()}
    _update(db, channel, claimed, claimed_at=None, error=error, **outcome)


def load(
    db: Connection, fund: str | None, first: dt.date, last: dt.date
) -> Iterator[tuple[Alert, dt.datetime, list[Any]]]:
    """Yields each alert, with when it was raised and its dispatches."""
    chosen = [alerts.c.date.between(first, last), *([] if fund is None else [alerts.c.fund == fund])]
    sent, order = defaultdict(list), (alerts.c.raised_at, alerts.c.date, alerts.c.fund, alerts.c.key)
    query = select(dispatches).join(alerts, alerts.c.key == dispatches.c.key).order_by(dispatches.c.channel)
    for row in db.execute(query.where(*chosen)):
        sent[row.key].append(row)
    for row in db.execute(select(alerts).where(*chosen).order_by(*order)):
        if row.key in sent:
            yield _alert(row), row.raised_at, sent[row.key]


def holds_told_by_first_release(db: Connection, fund: str, date: dt.date) -> list[str]:
    """Returns the texts of the alerts about a held day that format 0001 keyed by their wording."""
    of_day = (alerts.c.fund == fund, alerts.c.date == date, alerts.c.kind.in_(("hold", "break", "late")))
    return list(db.scalars(select(alerts.c.text).where(*of_day, alerts.c.message.is_(None))))


def _alert(row: Any) -> Alert:
    return Alert(row.key, row.kind, row.fund, row.date, row.message or row.text)


def _update(db: Connection, channel: str, claimed: Sequence[Alert], **values: Any) -> None:
    for keys in batches([alert.key for alert in claimed]):
        db.execute(update(dispatches).where(dispatches.c.channel == channel, dispatches.c.key.in_(keys)).values(values))
