"""The board of a day's feeds: what is expected and for whom, what has arrived, and when."""

import datetime as dt
from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import Connection

from fundops.engine.inbox.expected import Arrival
from fundops.engine.inbox.ingest import listing, side_of
from fundops.feeds import names
from fundops.folders import CANNOT_OPEN
from fundops.home import Home
from fundops.store import deliveries, uploads
from fundops.store.deliveries import MANAGER, Delivery


@dataclass(frozen=True)
class File:
    name: str  # within the day's folder
    state: str  # read, refused, or arrived if no run has read it as it now is
    at: dt.datetime | None
    uploaded_by: str


@dataclass(frozen=True)
class Feed:
    expected: str  # "": the files that nobody expects
    funds: list[str]  # none: every fund
    files: list[File]


def board(home: Home, db: Connection, date: dt.date) -> list[Feed]:
    """Returns the feeds, the missing ones first. Until a run reads a file, its name says which feed it is."""
    read = {delivery.path: delivery for delivery in deliveries.current(db, date, date)}
    uploaded = {upload.path: upload for upload in uploads.load(db, date, date)}
    files: dict[str, tuple[Arrival, File]] = {}
    for path, size in ({path: file.size for path, file in read.items()} | listing(home, date)).items():
        delivery, upload, at = read.get(path), uploaded.get(path), home.inbox.modified(path)
        if delivery and _has_changed(home, delivery, size, at):
            delivery = None
        refused = delivery and not delivery.feeds and any(fault.severity == "hold" for fault in delivery.findings)
        state = "refused" if refused else "read" if delivery else "arrived"
        by = upload.by if upload and (delivery is None or delivery.sha256 == upload.sha256) else ""
        feeds = read[path].feeds if path in read and read[path].feeds else [names.feed_of(path)]
        files[path] = Arrival(path, size, feeds), File(path.partition("/")[2], state, at, by)

    wanted = _wanted(home) if home.calendar.is_trading(date) else {}
    ours = [(arrival, file) for arrival, file in files.values() if side_of(arrival.path) == MANAGER]
    rows = [
        Feed(entry, funds, [file for arrival, file in ours if arrival.gives(entry)]) for entry, funds in wanted.items()
    ]
    claimed = {file.name for row in rows for file in row.files}
    others = [file for _, file in files.values() if file.name not in claimed]
    return [*sorted(rows, key=lambda row: bool(row.files)), *([Feed("", [], others)] if others else [])]


def _wanted(home: Home) -> dict[str, list[str]]:
    wanted: dict[str, list[str]] = {entry: [] for entry in home.settings.expect}
    for fund, entries in home.expected_by_fund.items():
        for entry in (entry for entry in entries if entry not in home.settings.expect):
            wanted.setdefault(entry, []).append(fund)
    return wanted


def _has_changed(home: Home, read: Delivery, size: int, written: dt.datetime | None) -> bool:
    """Only a file that was written after it was read is opened."""
    if read.size != size or not (read.sha256 and written and read.received_at and written > read.received_at):
        return read.size != size
    try:
        return sha256(home.inbox.read(read.path)).hexdigest() != read.sha256
    except CANNOT_OPEN:
        return False
