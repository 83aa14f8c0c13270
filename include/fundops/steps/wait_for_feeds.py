"""`wait_for_feeds`: says which expected feeds have not yet arrived."""

from contextlib import suppress
from pathlib import PurePosixPath

from fundops.engine.inbox.ingest import context, listing, side_of
from fundops.engine.run import Run
from fundops.feeds.read import MAX_FILE_BYTES, read
from fundops.folders import CANNOT_OPEN
from fundops.store import deliveries, parts
from fundops.store.deliveries import MANAGER


def feeds_missing(run: Run) -> list[str]:
    """Returns the expected feeds that are missing or incomplete in the day's folder. It writes nothing."""
    with run.store.read() as db:
        live = any(opened < run.date for opened in parts.openings(db, run.funds).values())
        none_yet = not deliveries.revision(db)
    files = listing(run.home, run.date)
    if not run.calendar.is_trading(run.date) or not (live or (none_yet and not files)):
        return []
    arrived = set()
    for path, size in files.items():
        if side_of(path) == MANAGER and size <= MAX_FILE_BYTES:
            with suppress(*CANNOT_OPEN):
                reading = read(path, run.home.inbox.read(path), context(run.home, run.date, files))
                cut_short = not reading.frames and any(finding.severity == "hold" for finding in reading.findings)
                arrived |= set() if cut_short else {PurePosixPath(path).name, *(frame.feed for frame in reading.frames)}
    return run.home.settings.lacking(arrived)
