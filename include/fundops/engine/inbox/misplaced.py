"""What is in the inbox and in no day's folder, so that no close reads it."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress

from fundops.engine.run import Run
from fundops.feeds import codes, names
from fundops.feeds.read import ignored
from fundops.messages import msg
from fundops.model.findings import Finding, finding

_DATED = re.compile(r"\s*(\d{4})\D?(\d\d?)\D?(\d\d?)(\D.*)?")
_MOST_NAMED = 20


def misplaced(run: Run, day: dt.date) -> list[Finding]:
    """Holds on what is named for that day: a folder such as 20250612, or a loose file that is named like a feed."""
    return [fault for date, fault in _strays(run) if date == day]


def undated(run: Run) -> list[Finding]:
    """Alerts on the other loose files, and warns of the other folders."""
    return [fault for date, fault in _strays(run) if date is None][:_MOST_NAMED]


def _strays(run: Run) -> list[tuple[dt.date | None, Finding]]:
    return run.once("misplaced", lambda: list(_search(run)))


def _search(run: Run) -> Iterator[tuple[dt.date | None, Finding]]:
    inbox = run.home.inbox
    for name, size in inbox.entries().items():
        if size is not None and not ignored(name, size):
            feed = "" if names.DOCUMENT.search(name) else names.feed_of(name)
            date = codes.date_in(name) if feed else None
            yield date, finding("hold" if date else "alert", msg("misplaced.file"), feed=feed, file=name)
        elif size is None and not ignored(f"{name}/file") and str(date := _date(name)) != name:
            if date is None:
                yield None, finding("warning", msg("misplaced.other-folder"), file=f"{name}/")
            elif any(not ignored(path, size) for path, size in inbox.sizes(name).items()):
                yield date, finding("hold", msg("misplaced.folder", date=date), file=f"{name}/")


def _date(name: str) -> dt.date | None:
    if match := _DATED.fullmatch(name):
        with suppress(ValueError):
            return dt.date(*map(int, match.groups()[:3]))
    return None
