"""Brings the store in line with the inbox: archives, parses and records each file that is new or changed."""

import datetime as dt
from collections.abc import Collection
from contextlib import suppress
from hashlib import sha256
from pathlib import PurePosixPath

import msgspec

from fundops import program
from fundops.calendar import DAY
from fundops.engine.inbox import rereading
from fundops.engine.inbox.invalidation import mark_affected
from fundops.engine.run import Outcome, Run
from fundops.errors import FundopsError
from fundops.feeds.read import MAX_FILE_BYTES, ignored, read, source_of, too_large
from fundops.feeds.reading import Context
from fundops.home import Home
from fundops.store import deliveries, inspections, parts
from fundops.store.deliveries import CUSTODIAN, MANAGER, Delivery, archive_path
from fundops.terms.model import Terms

SOURCES = ("exchange", "registrar")
_HEAD = 4096


def ingest(run: Run, source: str, since: dt.date | None = None) -> Outcome:
    """Reads the folders that the run's days read first (or all from `since`), and earlier ones never yet read."""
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
    calendar = run.home.calendar
    calendar.require(run.date)
    if not calendar.is_valuation(run.date):
        raise FundopsError(f"{run.date} is not a valuation day. The next is {calendar.add_valuation(run.date, 1)}.")


def first_folder(run: Run) -> dt.date:
    """A fund that strikes late still has the folders of the last few days to read."""
    lags = {fund: terms.valuation.lag for fund, terms in run.home.readable_terms.items() if terms.valuation.lag}
    with run.store.read() as db:
        lag = max((lags[fund] for fund in parts.openings(db, list(lags))), default=0)
    calendar = run.calendar
    return (calendar.add_trading(run.date, -lag - 1) if lag else calendar.add_valuation(run.date, -1)) + DAY


def context(home: Home, folder: dt.date, files: Collection[str]) -> Context:
    return Context(home.readable_terms, home.layouts, folder, home.calendar, frozenset(home.funds), beside=files)


def context_digest(run: Run, source: str, files: Collection[str]) -> str:
    """A file is read again when the accounts, codes or layouts that give it its meaning have changed.

    A registrar's index also speaks of the files beside it.
    """

    def of_home() -> bytes:
        owners = [
            (fund, terms.name, terms.accounts, terms.table, terms.valuation.daily_income, _codes(terms))
            for fund, terms in run.home.readable_terms.items()
        ]
        return sha256(msgspec.json.encode([run.home.funds, owners, run.home.layouts, run.home.calendar_text])).digest()

    beside = sorted(files) if source == "registrar" else []
    return sha256(run.once("context", of_home) + msgspec.json.encode(beside)).hexdigest()[:16]


def _codes(terms: Terms) -> dict[str, str]:
    return {letter: share_class.code for letter, share_class in terms.classes.items()}


def side_of(path: str) -> str:
    return CUSTODIAN if [part.lower() for part in PurePosixPath(path).parts[1:-1][:1]] == [CUSTODIAN] else MANAGER


def folders(home: Home) -> list[dt.date]:
    found = []
    for name in home.inbox.subfolders():
        with suppress(ValueError):
            found += [day for day in [dt.date.fromisoformat(name)] if str(day) == name]
    return found


def listing(home: Home, folder: dt.date) -> dict[str, int]:
    return {path: size for path, size in home.inbox.sizes(str(folder)).items() if not ignored(path)}


def _ingest_folder(run: Run, folder: dt.date, source: str, *, is_new: bool) -> Outcome | None:
    home = run.home
    with run.store.read() as db:
        before = [one for one in deliveries.current(db, folder, folder) if one.source == source]
    gone = {one.path: one for one in before}
    files, new, amended = listing(home, folder), [], []
    meaning, digest = context(home, folder, files), context_digest(run, source, files)
    for path, size in files.items():
        if source_of(path, home.inbox.read(path, _HEAD)) != source:
            continue
        data = home.inbox.read(path) if size <= MAX_FILE_BYTES else None
        content = "" if data is None else sha256(data).hexdigest()
        if data is not None and not run.rehearsal:
            _archive(home, content, data)
        old = gone[path] if path in gone and gone[path].sha256 == content else None
        if old and (old.context, old.reader) == (digest, program.readers()):
            del gone[path]
            continue
        reading = too_large(path) if data is None else read(path, data, meaning)
        counts: dict[str, int] = {}
        for frame in reading.frames:
            counts[frame.feed] = counts.get(frame.feed, 0) + len(frame.rows)
        delivery = Delivery(
            folder=folder,
            path=path,
            sha256=content,
            size=size,
            source=source,
            side=side_of(path),
            context=digest,
            format=reading.format,
            feeds=counts,
            findings=reading.findings,
            reader=program.readers(),
        )
        made = parts.split(delivery, reading.frames)
        if old and old.reader != delivery.reader:
            with run.store.read() as db:
                kept = rereading.kept(run, db, old, delivery, made)
            if kept:
                amended += [kept] if kept != gone.pop(path) else []
                continue
        new.append((delivery, made, parts.keys_of(reading.frames)))
    if amended:
        with run.store.write() as db:
            for delivery in amended:
                deliveries.amend(db, delivery)
            inspections.drop(db, folder)
    if not (new or gone or is_new):
        return Outcome()

    retired = [one.id for one in gone.values()]
    with run.store.write() as db:
        if [one.id for one in deliveries.current(db, folder, folder) if one.source == source] != [b.id for b in before]:
            return None
        revision = deliveries.next_revision(db, folder, source)
        changed = [*gone.values(), *(delivery for delivery, _, _ in new)]
        mark_affected(db, folder, changed, [part for _, made, _ in new for part in made])
        deliveries.retire(db, retired, revision)
        parts.drop(db, retired)
        for delivery, made, keys in new:
            parts.add(db, deliveries.add(db, delivery, revision), made, keys)
    return Outcome(len(new), notes=[f"Read {delivery.path}: {delivery.format}" for delivery, _, _ in new])


def _archive(home: Home, content: str, data: bytes) -> None:
    """Before the store names the file. A copy that was damaged is put right."""
    path = archive_path(content)
    if not home.archive.exists(path) or home.archive.read(path) != data:
        home.archive.write(path, data, durable=True)
