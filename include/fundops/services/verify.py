"""`fundops verify`: repeats every step from the archive to the published figures, and compares the results."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import groupby
from operator import attrgetter

from sqlalchemy import Connection

from fundops import program
from fundops.engine import filing
from fundops.engine.inbox import ingest
from fundops.engine.inbox.changed_files import hashes
from fundops.engine.inbox.invalidation import differing_rows
from fundops.engine.inbox.missing_files import is_cleaned
from fundops.engine.run import Run
from fundops.feeds.read import read
from fundops.home import Home
from fundops.model.close import Close
from fundops.services.replay import replay
from fundops.store import days, decisions, deliveries, parts, versions
from fundops.store.database import FAILURES, Store
from fundops.store.days import Day, FundDate
from fundops.store.deliveries import Delivery, archive_path
from fundops.store.schema import batches, unpack


@dataclass
class Verification:
    """What `verify` checked and found."""

    files: int = 0
    days: int = 0
    differences: list[str] = field(default_factory=list)  # damage
    notes: list[str] = field(default_factory=list)  # no damage, but a person should know
    # Days and files that are intact, for which today's rules or readers give other figures than an earlier program did.
    changes: list[str] = field(default_factory=list)


def verify(
    home: Home,
    store: Store,
    funds: Sequence[str] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    progress: Callable[[dt.date], None] = lambda _: None,
) -> Verification:
    """Checks the seals, the archive, the stored rows, both books and the filed documents."""
    result = Verification()
    with store.read() as db:
        received = sorted(deliveries.ever(db, first, last), key=attrgetter("folder"))
        published_days = list(days.between(db, funds, first, last).values())
        result.differences += _catching_errors("the published days", _check_seals(db, funds, first, last))
        result.differences += [f"decision {id} was edited or deleted by hand" for id in decisions.edited_by_hand(db)]
    result.files = len(received)
    for folder, group in groupby(received, attrgetter("folder")):
        run, files = Run(home, store, folder, rehearsal=True), list(group)
        result.differences += _catching_errors(f"the files of {folder}", _check_archive(run, files, result.changes))
        result.notes += _not_yet_read(home, folder, files)

    for fund, stale_days in groupby(
        sorted((day for day in published_days if day.stale), key=attrgetter("fund")), attrgetter("fund")
    ):
        result.notes.append(
            f"{fund} has stale days from {min(day.run_date for day in stale_days)}, which were not replayed."
        )
    up_to_date = sorted((day for day in published_days if not day.stale), key=attrgetter("date"))
    for date, same_day in groupby(up_to_date, attrgetter("date")):
        progress(date)
        run = Run(home, store, date, rehearsal=True)
        for shard in batches(list(same_day), home.settings.shard_size):
            result.differences += _catching_errors(f"the books of {date}", _check_books(run, shard, result.changes))
    result.days = len(up_to_date)
    result.differences += filing.damaged(home, store)
    return result


def _catching_errors(what: str, differences: Iterator[str]) -> Iterator[str]:
    """Yields the differences. A record too damaged to be read is a difference too."""
    try:
        yield from differences
    except FAILURES:
        raise
    except Exception as error:
        yield f"{what} cannot be read from the store: {type(error).__name__}: {error}"


def _check_books(run: Run, published_days: Sequence[Day], changes: list[str]) -> Iterator[str]:
    """Yields the damage, and adds to `changes` the differences that an upgrade explains."""
    for day, text in replay(run, published_days):
        if day.program == program.current():
            yield f"{day.fund} {day.date}: {text}"
        else:
            made_by = day.program or program.FIRST_RELEASE
            changes.append(
                f"{day.fund} {day.date}: intact, as fundops {made_by} published it. By today's rules, {text}"
            )


def _check_archive(run: Run, files: Sequence[Delivery], changes: list[str]) -> Iterator[str]:
    """Yields the damage, and adds to `changes` the differences that an upgrade explains."""
    archive, beside = run.home.archive, [delivery.path for delivery in files if not delivery.replaced_in]
    for delivery in (delivery for delivery in files if delivery.sha256):
        path = archive_path(delivery.sha256)
        data = archive.read(path) if archive.exists(path) else None
        if data is None or sha256(data).hexdigest() != delivery.sha256:
            state = "is missing" if data is None else "does not match its hash"
            yield f"{archive.url(path)}, the copy of {delivery.path}, {state}. Restore it from a backup"
        elif not delivery.replaced_in:
            with run.store.read() as db:
                stored = parts.of_deliveries(db, [delivery.id])
            counts: Counter[str] = Counter()
            for part in stored:
                counts[part.feed] += len(part.rows())
            intact = all(part.is_intact() for part in stored) and counts == Counter(delivery.feeds)
            upgraded = delivery.reader != program.readers()
            # Under other accounts or layouts, the file may rightly read differently today.
            if intact and (upgraded or delivery.context == ingest.context_digest(run, delivery.source, beside)):
                reread = parts.split(
                    delivery, read(delivery.path, data, ingest.context(run.home, delivery.folder, beside)).frames
                )
                if not upgraded:
                    intact = _contents(reread) == _contents(stored)
                elif feeds := sorted({feed for (_, feed, _, _), _ in differing_rows(stored, reread)}):
                    changes.append(f"{delivery.path}: intact. Today's readers give other rows of {', '.join(feeds)}")
            if not intact:
                yield f"the stored rows of {delivery.path} are not those of its archived copy"


def _contents(stored: Sequence[parts.Part]) -> list[object]:
    return [(part.side, part.feed, part.fund, part.date, part.rows()) for part in stored]


def _not_yet_read(home: Home, folder: dt.date, files: Sequence[Delivery]) -> list[str]:
    in_inbox = hashes(home, folder)
    current = (file for file in files if not file.replaced_in and (file.path in in_inbox or not is_cleaned(file)))
    read_as = {file.path: file.sha256 for file in current}
    changed = sorted({path for path, _ in in_inbox.items() ^ read_as.items()}) if in_inbox else []
    remedy = f"`fundops correct {folder} --reason TEXT --dry-run` shows what that would change."
    return [f"The inbox has changed since it was read: {', '.join(changed)}. {remedy}"] if changed else []


def _check_seals(db: Connection, funds: Sequence[str] | None, first: dt.date, last: dt.date) -> Iterator[str]:
    rows = defaultdict(list)
    for nav in versions.load_navs(db, funds, first, last, every_version=True):
        rows[nav.fund, nav.date, nav.version].append(versions.nav_columns(nav.figures))
    seen: dict[FundDate, list[int]] = defaultdict(list)
    for version, body in versions.each_sealed(db, funds, first, last):
        place = f"{version.fund} {version.date} version {version.version}"
        seen[version.fund, version.date].append(version.version)
        stored = rows.pop((version.fund, version.date, version.version), [])
        if body is None or version.seal != version.seal_with(body):
            yield f"{place} was edited by hand: it does not match its seal"
            continue
        close = unpack(body, Close)
        if stored != [versions.nav_columns(nav) for nav in sorted(close.classes, key=attrgetter("share_class"))]:
            yield f"{place}: a row of `navs` was edited by hand: it is not what the books give"
        if sum(close.balances.values()) or any(
            sum(posting.amount for posting in entry.postings) for entry in close.journal
        ):
            yield f"{place}: the journal does not balance"
    yield from (f"{fund} {date} version {version}: `navs` has rows that no book gave" for fund, date, version in rows)
    for fund, date in versions.damaged_custodian_closes(db, funds, first, last):
        yield f"{fund} {date}: the custodian's book was edited by hand: it does not match its seal"
    current = days.between(db, funds, first, last)
    for key in sorted(seen.keys() | current.keys()):
        if key not in current or seen[key] != list(range(1, current[key].version + 1)):
            yield f"{key[0]} {key[1]}: its versions were edited or deleted by hand"
