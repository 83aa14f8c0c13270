"""`wait_for_feeds`: says which expected feeds have not yet arrived, and which funds need not wait for them."""

from contextlib import suppress
from typing import NamedTuple

from fundops.engine.inbox.expected import Arrival, expected_of, lacking
from fundops.engine.inbox.ingest import context, listing, side_of
from fundops.engine.run import Run
from fundops.engine.unpublished import next_runs
from fundops.feeds.read import MAX_FILE_BYTES, read
from fundops.folders import CANNOT_OPEN
from fundops.store import days, deliveries, parts
from fundops.store.deliveries import MANAGER


class Wait(NamedTuple):
    missing: list[str]  # entries of `expect`, the house's or a fund's
    ready: list[str]  # the funds that are due, and have all of their own


def feeds_missing(run: Run) -> list[str]:
    """Returns the expected feeds that are missing or incomplete in the day's folder. It writes nothing."""
    return check_feeds(run).missing


def check_feeds(run: Run) -> Wait:
    with run.store.read() as db:
        ended, openings = days.last_days(db), parts.openings(db, run.funds)
        due = sorted(fund for fund, date in next_runs(run, db).items() if date == run.date)
        none_yet = not deliveries.revision(db)
    live = [fund for fund, opened in openings.items() if opened < run.date and fund not in ended]
    files = listing(run.home, run.date)
    if not run.calendar.is_trading(run.date) or not (live or (none_yet and not files)):
        return Wait([], [])
    entries = [*run.home.settings.expect, *(entry for fund in live for entry in expected_of(run.home, fund))]
    missing = lacking(dict.fromkeys(entries), _whole_files(run, files))
    return Wait(missing, [fund for fund in due if set(missing).isdisjoint(expected_of(run.home, fund))])


def _whole_files(run: Run, files: dict[str, int]) -> list[Arrival]:
    whole, read_context = [], context(run.home, run.date, files)
    for file in (Arrival(path, size) for path, size in files.items() if side_of(path) == MANAGER):
        if file.is_flag:
            whole.append(file)
        elif file.size <= MAX_FILE_BYTES:
            with suppress(*CANNOT_OPEN):
                reading = read(file.path, run.home.inbox.read(file.path), read_context)
                if reading.frames or all(finding.severity != "hold" for finding in reading.findings):
                    whole.append(file._replace(feeds=[frame.feed for frame in reading.frames]))
    return whole
