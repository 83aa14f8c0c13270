"""The checks on a folder's files as a whole, before any fund is looked at."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import PurePosixPath

from fundops.engine.run import Run
from fundops.feeds.merge import merge
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.rows import Frame, Row, feeds
from fundops.quality.suites import check_frames
from fundops.store import deliveries, inspections, parts
from fundops.store.deliveries import MANAGER
from fundops.store.schema import batches

_FUNDS_AT_ONCE = 2000


def folder_findings(run: Run, folder: dt.date) -> list[Finding]:
    return run.once(("findings", folder), lambda: _inspected(run, folder))


def holding_in(run: Run, folder: dt.date) -> Mapping[tuple[str, str], list[Finding]]:
    """The folder's findings that hold, by feed and subject."""

    def load() -> dict[tuple[str, str], list[Finding]]:
        found = defaultdict(list)
        for fault in folder_findings(run, folder):
            if fault.severity == "hold":
                found[fault.feed, fault.subject].append(fault)
        return found

    return run.once(("holding", folder), load)


def lacking_in(run: Run, folder: dt.date) -> list[str]:
    """The expected feeds and files that the folder does not have."""

    def load() -> list[str]:
        with run.store.read() as db:
            files = [one for one in deliveries.current(db, folder, folder) if one.side == MANAGER]
        return run.home.settings.lacking({name for one in files for name in (PurePosixPath(one.path).name, *one.feeds)})

    return run.once(("lacking", folder), load)


def _inspected(run: Run, folder: dt.date) -> list[Finding]:
    with run.store.read() as db:
        revision = deliveries.folder_revisions(db, folder, folder).get(folder)
        if revision is None:
            return []
        if (found := inspections.load(db, folder, revision)) is not None:
            return found
        found = [finding for one in deliveries.current(db, folder, folder) for finding in one.findings]
        for funds in batches(parts.funds_of(db, folder), _FUNDS_AT_ONCE):
            found += _check(run, parts.arrived(db, funds, [folder]))
    with run.store.write() as db:
        inspections.save(db, folder, revision, found)
    return found


def _check(run: Run, arrived: list[parts.Part]) -> list[Finding]:
    known = {parts.MARKET, *run.home.funds}
    rows: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    strays: Counter[tuple[str, str, str]] = Counter()
    for part in arrived:
        if part.fund in known:
            rows[part.side][part.feed] += part.rows()
        elif feeds()[part.feed].reaches_nav:
            strays[part.path, part.feed, part.fund] += len(part.rows())
    found = [_stray(*place, count) for place, count in strays.items()]
    for of_side in rows.values():
        merged = {feed: merge(own) for feed, own in of_side.items()}
        found += [finding for _, contradictions in merged.values() for finding in contradictions]
        found += check_frames([Frame(feed, own) for feed, (own, _) in merged.items()])
    return found


def _stray(path: str, feed: str, fund: str, count: int) -> Finding:
    message = msg("unknown-fund", count=count, feed=feed, fund=repr(fund))
    return finding("alert", message, fund, field="fund", feed=feed, file=path)
