"""The outbox: every alert that was raised, and how far it has got on each channel."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlalchemy import Column, Connection, Date, Index, Integer, Table, Text, insert, or_, select, update

from fundops import messages
from fundops.model.alert import Alert
from fundops.store.schema import Moment, Packed, batches, metadata, now

_FIELDS = ("key", "kind", "fund", "date", "text", "message")
_CLAIM = dt.timedelta(minutes=10)  # after this, a sender that has not reported back is taken to have died

alerts = Table(
    "alerts",
    metadata,
    Column("key", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("fund", Text, nullable=False),
    Column("date", Date, nullable=False),
    Column("text", Text, nullable=False),
    Column("raised_at", Moment, nullable=False),
    Column("message", Packed(messages.Text)),  # `text` is its English on the day; format 0001 has only that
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
    return {key for batch in batches(keys) for key in db.scalars(select(alerts.c.key).where(alerts.c.key.in_(batch)))}


def add(db: Connection, raised: Sequence[Alert], channels: Collection[str]) -> None:
    """One that was raised before is left alone. One that repeats the day before's is recorded, and not sent."""
    by_key = {one.key: one for one in raised}
    if new := sorted(by_key.keys() - known(db, list(by_key))):
        rows = [{name: getattr(by_key[key], name) for name in _FIELDS} for key in new]
        db.execute(insert(alerts).values(raised_at=now()), rows)
        told = known(db, [earlier for key in new for earlier in by_key[key].repeats])
        news = [key for key in new if told.isdisjoint(by_key[key].repeats)]
        if waiting := [{"key": key, "channel": channel} for key in news for channel in channels]:
            db.execute(insert(dispatches).values(failures=0, error=""), waiting)


def claim(db: Connection, channel: str) -> list[Alert]:
    """Takes what is unsent on the channel, so that a run beside this one does not send it too."""
    free = or_(dispatches.c.claimed_at.is_(None), dispatches.c.claimed_at < now() - _CLAIM)
    unsent = (dispatches.c.sent_at.is_(None), dispatches.c.channel == channel, free)
    query = select(alerts).join(dispatches, dispatches.c.key == alerts.c.key)
    found = [_alert(row) for row in db.execute(query.where(*unsent))]
    _update(db, channel, found, claimed_at=now())
    return found


def settle(db: Connection, channel: str, claimed: Sequence[Alert], error: str) -> None:
    outcome = {"failures": dispatches.c.failures + 1} if error else {"sent_at": now()}
    _update(db, channel, claimed, claimed_at=None, error=error, **outcome)


def load(
    db: Connection, fund: str | None, first: dt.date, last: dt.date
) -> Iterator[tuple[Alert, dt.datetime, list[Any]]]:
    """Each alert, with when it was raised and its dispatches."""
    chosen = [alerts.c.date.between(first, last), *([] if fund is None else [alerts.c.fund == fund])]
    sent, order = defaultdict(list), (alerts.c.raised_at, alerts.c.date, alerts.c.fund, alerts.c.key)
    query = select(dispatches).join(alerts, alerts.c.key == dispatches.c.key).order_by(dispatches.c.channel)
    for row in db.execute(query.where(*chosen)):
        sent[row.key].append(row)
    for row in db.execute(select(alerts).where(*chosen).order_by(*order)):
        if row.key in sent:
            yield _alert(row), row.raised_at, sent[row.key]


def holds_told_by_first_release(db: Connection, fund: str, date: dt.date) -> list[str]:
    """The texts of the alerts about a held day that format 0001 keyed by their wording."""
    of_day = (alerts.c.fund == fund, alerts.c.date == date, alerts.c.kind.in_(("hold", "break", "late")))
    return list(db.scalars(select(alerts.c.text).where(*of_day, alerts.c.message.is_(None))))


def _alert(row: Any) -> Alert:
    return Alert(row.key, row.kind, row.fund, row.date, row.message or row.text)


def _update(db: Connection, channel: str, some: Sequence[Alert], **values: Any) -> None:
    for keys in batches([one.key for one in some]):
        db.execute(update(dispatches).where(dispatches.c.channel == channel, dispatches.c.key.in_(keys)).values(values))
