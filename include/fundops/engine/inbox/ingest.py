"""Loads the inbox into the store: archives, parses and records each file that is new or changed."""

import datetime as dt
from collections.abc import Collection
from contextlib import suppress
from hashlib import sha256
from pathlib import PurePosixPath

import msgspec

from fundops import program
from fundops.calendar import DAY
from fundops.engine.inbox import missing_files, rereading
from fundops.engine.inbox.expected import Arrival, is_expected_flag
from fundops.engine.inbox.invalidation import mark_affected
from fundops.engine.run import Outcome, Run
from fundops.errors import FundopsError
from fundops.feeds.read import MAX_FILE_BYTES, ignored, read, source_of, too_large, unopened
from fundops.feeds.reading import Context, Reading
from fundops.folders import CANNOT_OPEN
from fundops.home import Home
from fundops.store import days, deliveries, inspections, parts
from fundops.store.deliveries import CUSTODIAN, MANAGER, Delivery, archive_path
from fundops.terms.model import Terms

SOURCES = ("exchange", "registrar")
_HEAD = 4096


def ingest(run: Run, source: str, since: dt.date | None = None) -> Outcome:
    """Reads one source's files.

    It takes the folders that are new to this run (or all from `since`), and any earlier one that was never read.
    """
    require_valuation_day(run)
    with run.store.read() as db:
        seen = deliveries.ingested(db, source)
    first = since or first_folder(run)
    wanted = [day for day in folders(run.home) if day <= run.date and (day >= first or day not in seen)]
    outcome = Outcome()
    for folder in wanted:
        while (done := _ingest_folder(run, folder, source, is_new=folder not in seen)) is None:
            continue  # another run changed it meanwhile, perhaps from newer files
        outcome += done
    return outcome


def require_valuation_day(run: Run) -> None:
    """Raises `FundopsError` unless the run's date is a valuation day in a year that the calendar has."""
    calendar = run.home.calendar
    calendar.require(run.date)
    if not calendar.is_valuation(run.date):
        raise FundopsError(f"{run.date} is not a valuation day. The next is {calendar.add_valuation(run.date, 1)}.")


def first_folder(run: Run) -> dt.date:
    """Returns the first folder that the run reads. A fund with a valuation lag needs the last few days' folders."""
    lags = {fund: terms.valuation.lag for fund, terms in run.home.readable_terms.items() if terms.valuation.lag}
    with run.store.read() as db:
        lag = max((lags[fund] for fund in parts.openings(db, list(lags))), default=0)
    calendar = run.calendar
    return (calendar.add_trading(run.date, -lag - 1) if lag else calendar.add_valuation(run.date, -1)) + DAY


def context(home: Home, folder: dt.date, files: Collection[str]) -> Context:
    """Returns what the readers need to know to read a file of that folder."""
    return Context(home.readable_terms, home.layouts, folder, home.calendar, frozenset(home.funds), beside=files)


def context_digest(run: Run, source: str, files: Collection[str]) -> str:
    """Returns a hash of the accounts, codes and layouts that files are read with. When it changes, they are read again.

    For the registrar it also covers the folder's file names, since the registrar's index lists other files.
    """

    def of_home() -> bytes:
        owners = [
            (fund, terms.name, terms.accounts, terms.table, terms.valuation.daily_income, *_codes(terms))
            for fund, terms in run.home.readable_terms.items()
        ]
        return sha256(msgspec.json.encode([run.home.funds, owners, run.home.layouts, run.home.calendar_text])).digest()

    beside = sorted(files) if source == "registrar" else []
    return sha256(run.once("context", of_home) + msgspec.json.encode(beside)).hexdigest()[:16]


def _codes(terms: Terms) -> list[object]:
    """The classes' codes, and the bank account if there is one."""
    codes = {letter: share_class.code for letter, share_class in terms.classes.items()}
    return [codes, *filter(None, [terms.cash.account.number])]


def side_of(path: str) -> str:
    """Returns the book that a file is for: the custodian's if it is under `DATE/custodian/`, else the manager's."""
    return CUSTODIAN if [part.lower() for part in PurePosixPath(path).parts[1:-1][:1]] == [CUSTODIAN] else MANAGER


def folders(home: Home) -> list[dt.date]:
    """Returns the dates of the inbox's day folders."""
    dates = []
    for name in home.inbox.subfolders():
        with suppress(ValueError):
            dates += [day for day in [dt.date.fromisoformat(name)] if str(day) == name]
    return dates


def listing(home: Home, folder: dt.date) -> dict[str, int]:
    """Returns the size of each input file in the folder, and of each flag that is expected, by path."""
    sizes = home.inbox.sizes(str(folder))
    return {
        path: size
        for path, size in sizes.items()
        if not ignored(path, size, sizes) or is_expected_flag(home, path, size)
    }


def _ingest_folder(run: Run, folder: dt.date, source: str, *, is_new: bool) -> Outcome | None:
    """Stores the folder's changes. Returns None if another run changed the folder meanwhile."""
    home = run.home
    with run.store.read() as db:
        known = deliveries.current(db, folder, folder)
        is_published = bool(known and days.published_from(db, folder))
    before = [delivery for delivery in known if delivery.source == source]
    files, new = listing(home, folder), []
    amended, standing = missing_files.judge(run, folder, known, files) if is_published else ([], set())
    gone = {delivery.path: delivery for delivery in before if delivery.path not in standing}
    gone |= {delivery.path: delivery for delivery in amended if delivery.path in gone}
    read_context, digest = context(home, folder, files), context_digest(run, source, files)
    for path, size in files.items():
        data, trouble = None, None
        try:
            if source_of(path, home.inbox.read(path, _HEAD)) != source:
                continue
            data = home.inbox.read(path) if size <= MAX_FILE_BYTES else None
        except CANNOT_OPEN as error:
            # What was read earlier stands: nobody has withdrawn it.
            earlier = [old.path for old in known if old.sha256 and f"{old.path}/".startswith(f"{path}/")]
            gone = {name: delivery for name, delivery in gone.items() if name not in earlier}
            if path in earlier or source_of(path, b"") != source:
                continue
            trouble = unopened(path, error, read_context)
        file_hash = "" if data is None else sha256(data).hexdigest()
        if data is not None and not run.rehearsal:
            archive(home, file_hash, data)
        old = gone[path] if path in gone and gone[path].sha256 == file_hash else None
        if old and (old.context, old.reader) == (digest, program.readers()):
            del gone[path]
            continue
        if Arrival(path, size).is_flag:
            reading = Reading("flag of a finished transfer")
        else:
            reading = (trouble or too_large(path)) if data is None else read(path, data, read_context)
        counts: dict[str, int] = {}
        for frame in reading.frames:
            counts[frame.feed] = counts.get(frame.feed, 0) + len(frame.rows)
        delivery = Delivery(
            folder=folder,
            path=path,
            sha256=file_hash,
            size=size,
            source=source,
            side=side_of(path),
            context=digest,
            format=reading.format,
            feeds=counts,
            findings=reading.findings,
            reader=program.readers(),
            account=reading.account,
        )
        new_parts = parts.split(delivery, reading.frames)
        if old and old.reader != delivery.reader:
            with run.store.read() as db:
                kept = rereading.keep_old_reading(run, db, old, delivery, new_parts)
            if kept:
                amended += [kept] if kept != gone.pop(path) else []
                continue
        new.append((delivery, new_parts, parts.keys_of(reading.frames)))
    if amended:
        with run.store.write() as db:
            for delivery in amended:
                deliveries.amend(db, delivery)
            inspections.drop(db, folder)
    if not (new or gone or is_new):
        return Outcome()

    retired = [delivery.id for delivery in gone.values()]
    with run.store.write() as db:
        if [delivery.id for delivery in deliveries.current(db, folder, folder) if delivery.source == source] != [
            earlier.id for earlier in before
        ]:
            return None
        revision = deliveries.next_revision(db, folder, source)
        changed = [*gone.values(), *(delivery for delivery, _, _ in new)]
        mark_affected(db, folder, changed, [part for _, new_parts, _ in new for part in new_parts])
        deliveries.retire(db, retired, revision)
        parts.drop(db, retired)
        for delivery, new_parts, keys in new:
            parts.add(db, deliveries.add(db, delivery, revision), new_parts, keys)
    return Outcome(len(new), notes=[f"Read {delivery.path}: {delivery.format}" for delivery, _, _ in new])


def archive(home: Home, file_hash: str, data: bytes) -> None:
    """Copies a file to the archive, or repairs a damaged copy. Call it before the store records the file."""
    path = archive_path(file_hash)
    if not home.archive.exists(path) or home.archive.read(path) != data:
        home.archive.write(path, data, durable=True)
