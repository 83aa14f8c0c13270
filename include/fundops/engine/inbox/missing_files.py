"""Files of a published day that are no longer in its folder: withdrawn, or only cleaned away."""

import datetime as dt
from collections.abc import Mapping, Sequence
from contextlib import suppress
from hashlib import sha256

from msgspec.structs import replace

from fundops import program
from fundops.calendar import days_after
from fundops.engine.run import Run
from fundops.feeds.read import MAX_FILE_BYTES
from fundops.folders import CANNOT_OPEN, Folder
from fundops.messages import msg
from fundops.model.findings import finding
from fundops.model.rows import feeds
from fundops.store.deliveries import Delivery

RULE = "cleaned"
_MOVED_WITHIN = dt.timedelta(days=31)


def judge(
    run: Run, folder: dt.date, known: Sequence[Delivery], files: Mapping[str, int]
) -> tuple[list[Delivery], set[str]]:
    """Returns the deliveries whose record changes, and the paths of the missing files that stand from the archive.

    A folder that keeps none of its files unchanged has been cleaned. That is recorded on each missing file, since the
    folder will have unchanged files again once it is read. A file that is in another day's folder has been moved.
    """
    inbox = run.home.inbox
    missing = [file for file in known if file.path not in files and file.sha256]
    amended = [_unmarked(file) for file in known if is_cleaned(file) and file.path in files]
    if not missing:
        return amended, set()
    was_cleaned = not _found(inbox, files, [file for file in known if not is_cleaned(file)])
    # Today's readers ignore some files that an earlier program read. An upgrade withdraws nothing by itself.
    upgraded = [file for file in missing if file.reader != program.readers() and run.restates_from is None]
    standing = {file.path for file in upgraded if inbox.exists(file.path)}
    cleaned = [file for file in missing if file.path not in standing and (was_cleaned or is_cleaned(file))]
    elsewhere = _found(inbox, files, cleaned) | _moved(run, folder, cleaned)
    for file in (file for file in cleaned if file.sha256 not in elsewhere):
        standing.add(file.path)
        if not is_cleaned(file):
            amended.append(replace(file, findings=[*file.findings, finding("alert", msg("cleaned"), file=file.path)]))
    return amended, standing


def is_cleaned(file: Delivery) -> bool:
    return any(fault.rule == RULE for fault in file.findings)


def _unmarked(file: Delivery) -> Delivery:
    return replace(file, findings=[fault for fault in file.findings if fault.rule != RULE])


def _moved(run: Run, folder: dt.date, files: Sequence[Delivery]) -> set[str]:
    """The hashes of those that have come to a day nearby. A header alone, or a standing list, may come every day,
    so it has moved only along with another."""
    first, last, inbox = folder - _MOVED_WITHIN, folder + _MOVED_WITHIN, run.home.inbox
    bookings = [file for file in files if any(rows and not feeds()[feed].standing for feed, rows in file.feeds.items())]
    others = set(inbox.subfolders()) - {str(folder)} if bookings else set()
    near = [str(day) for day in days_after(first, last) if str(day) in others]
    there = (_found(inbox, inbox.sizes(day), files) for day in near)
    return {digest for hashes in there if any(file.sha256 in hashes for file in bookings) for digest in hashes}


def _found(inbox: Folder, listed: Mapping[str, int], files: Sequence[Delivery]) -> set[str]:
    """The hashes of those files that are among the listed ones, under any name."""
    sizes, hashes = {file.size for file in files}, set()
    for path in (path for path, size in listed.items() if size in sizes and size <= MAX_FILE_BYTES):
        with suppress(*CANNOT_OPEN):
            hashes.add(sha256(inbox.read(path)).hexdigest())
    return hashes & {file.sha256 for file in files}
