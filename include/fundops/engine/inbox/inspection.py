"""The checks on a folder's files as a whole, before the checks on each fund."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from fundops.engine.inbox.expected import Arrival, expected_of, lacking
from fundops.engine.inbox.misplaced import misplaced
from fundops.engine.run import Run
from fundops.feeds.merge import merge
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.rows import Frame, Row, feeds
from fundops.model.rows.fund import Confirmation
from fundops.quality.suites import check_frames
from fundops.store import deliveries, inspections, parts
from fundops.store.deliveries import MANAGER
from fundops.store.schema import batches

_FUNDS_AT_ONCE = 2000


def folder_findings(run: Run, folder: dt.date) -> list[Finding]:
    """Returns the findings about a folder's files. They are cached in the run and in the store."""
    return run.once(("findings", folder), lambda: [*_inspect(run, folder), *misplaced(run, folder)])


def holding_in(run: Run, folder: dt.date) -> Mapping[tuple[str, str], list[Finding]]:
    """Returns the folder's findings of severity `hold`, by feed and subject."""

    def load() -> dict[tuple[str, str], list[Finding]]:
        blocking = defaultdict(list)
        for fault in folder_findings(run, folder):
            if fault.severity == "hold":
                blocking[fault.feed, fault.subject].append(fault)
        return blocking

    return run.once(("holding", folder), load)


def lacking_in(run: Run, folder: dt.date, fund: str) -> list[str]:
    """Returns the feeds and files that the fund expects and the folder does not have."""

    def load() -> list[Arrival]:
        with run.store.read() as db:
            files = deliveries.current(db, folder, folder)
        return [Arrival(file.path, file.size, file.feeds) for file in files if file.side == MANAGER]

    entries = expected_of(run.home, fund)
    return run.once(("lacking", folder, entries), lambda: lacking(entries, run.once(("arrived", folder), load)))


def _inspect(run: Run, folder: dt.date) -> list[Finding]:
    with run.store.read() as db:
        revision = deliveries.folder_revisions(db, folder, folder).get(folder)
        if revision is None:
            return []
        if (findings := inspections.load(db, folder, revision)) is not None:
            return findings
        findings = [finding for delivery in deliveries.current(db, folder, folder) for finding in delivery.findings]
        for funds in batches(parts.funds_of(db, folder), _FUNDS_AT_ONCE):
            findings += _check(run, parts.arrived(db, funds, [folder]))
    with run.store.write() as db:
        inspections.save(db, folder, revision, findings)
    return findings


def _check(run: Run, arrived: list[parts.Part]) -> list[Finding]:
    known = {parts.MARKET, *run.home.funds}
    rows: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    unknown: Counter[tuple[str, str, str]] = Counter()
    for part in arrived:
        if part.fund in known:
            rows[part.side][part.feed] += part.rows()
        elif feeds()[part.feed].reaches_nav:
            unknown[part.path, part.feed, part.fund] += len(part.rows())
    findings = [_unknown_fund(*place, count) for place, count in unknown.items()]
    for of_side in rows.values():
        merged = {feed: merge(feed_rows) for feed, feed_rows in of_side.items()}
        findings += [finding for _, contradictions in merged.values() for finding in contradictions]
        findings += check_frames([Frame(feed, feed_rows) for feed, (feed_rows, _) in merged.items()])
    return findings


def _unknown_fund(path: str, feed: str, fund: str, count: int) -> Finding:
    if feed == Confirmation.feed and not re.fullmatch(r"[0-9A-Z]{6}|[a-z][-a-z0-9]*", fund):
        fund = "***"  # a shifted column may have put an investor's name there
    message = msg("unknown-fund", count=count, feed=feed, fund=repr(fund))
    return finding("alert", message, fund, field="fund", feed=feed, file=path)
