"""Files that have reached a published day's folder, or have changed there, since the folder was read."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256

from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.engine.inbox.ingest import listing
from fundops.engine.run import Run
from fundops.feeds.read import MAX_FILE_BYTES
from fundops.folders import CANNOT_OPEN
from fundops.home import Home
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.store import days, deliveries

RULE = "after-the-close"
_HASH = 12  # characters of the new content's hash, which is the finding's subject


def hashes(home: Home, folder: dt.date) -> dict[str, str]:
    """Returns the hash of each input file in the folder, or "" for one that is too large or cannot be opened."""
    by_path = {}
    for path, size in listing(home, folder).items():
        by_path[path] = ""
        with suppress(*CANNOT_OPEN):
            by_path[path] = sha256(home.inbox.read(path)).hexdigest() if size <= MAX_FILE_BYTES else ""
    return by_path


def changed_since_read(run: Run, before: dt.date) -> list[Finding]:
    """Returns an alert for each new or changed file, in the folders of the `recheck_days` up to that date."""
    count = run.home.settings.recheck_days
    first = run.calendar.add_valuation(before, -count - 1) + DAY if count else before
    with run.store.read() as db:
        last = min(before - DAY, max(days.run_dates(db, first), default=dt.date.min))
        read_as = {file.path: file.sha256 for file in deliveries.current(db, first, last)}
        folders = sorted(deliveries.folder_revisions(db, first, last))
    return [
        finding(
            "alert",
            msg("after-the-close.changed", date=folder) if path in read_as else msg("after-the-close.new", date=folder),
            digest[:_HASH],
            file=path,
        )
        for folder in folders
        for path, digest in hashes(run.home, folder).items()
        if path not in read_as or digest not in ("", read_as[path])
    ]


def still_unread(db: Connection, found: Sequence[Finding]) -> list[Finding]:
    """Returns those of a day's findings that name a changed file which no correction has read since."""
    changed = [fault for fault in found if fault.rule == RULE]
    folders = {dt.date.fromisoformat(fault.file.partition("/")[0]) for fault in changed}
    read = {(file.path, file.sha256[:_HASH]) for day in folders for file in deliveries.current(db, day, day)}
    return [fault for fault in changed if (fault.file, fault.subject) not in read]
