"""Decides what to do with an unchanged file that an earlier program read, once today's readers have read it again.

An upgrade restates nothing by itself. So different rows are used only when a person corrects the day, when no published
day depends on the file, or when the file was refused and its own day is being run. Otherwise they are reported.
"""

import datetime as dt
from collections.abc import Iterable, Sequence

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops.engine.inbox.invalidation import differing_rows
from fundops.engine.run import Run
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.rows import feeds
from fundops.store import days, parts
from fundops.store.deliveries import Delivery
from fundops.store.parts import Part

RULE = "reads-differently"
_NOT_KNOWN = ("unknown-file", "unknown-sheet")


def keep_old_reading(run: Run, db: Connection, old: Delivery, new: Delivery, rows: Sequence[Part]) -> Delivery | None:
    """Returns the old delivery, updated for saving, if its rows stay. Returns None if the new reading replaces it."""
    old_findings = [fault for fault in old.findings if fault.rule != RULE]
    changes = list(differing_rows(parts.of_deliveries(db, [old.id]), rows))
    if not changes and old.feeds == new.feeds and _blocking_ids(old_findings) == _blocking_ids(new.findings):
        return replace(
            old, reader=new.reader, context=new.context, format=new.format, findings=new.findings, account=new.account
        )
    refused = any(fault.severity == "hold" or fault.rule in _NOT_KNOWN for fault in old_findings)
    if (refused and _is_from(run, run.date, old)) or _is_from(run, run.restates_from, old):
        return None
    if not days.published_from(db, old.folder):
        return None
    # A day that is still to be valued must not take rows that are known to be misread.
    scopes = {
        (feed, fund, "" if fund else security)
        for (_, feed, fund, _), securities in changes
        for security in securities or {""}
        if feeds()[feed].reaches_nav
    }
    new_holds = _blocking_ids(new.findings) - _blocking_ids(old_findings)
    scopes |= {(fault.feed, fault.fund, fault.subject) for fault in new.findings if fault.id in new_holds}
    message = msg("reads-differently", date=old.folder)
    for feed, fund, subject in sorted(scopes):
        old_findings.append(finding("hold", message, subject, fund=fund, feed=feed, file=old.path))
    return replace(old, findings=[*old_findings, finding("alert", message, file=old.path)])


def _blocking_ids(findings: Iterable[Finding]) -> set[str]:
    return {fault.id for fault in findings if fault.severity == "hold"}


def _is_from(run: Run, date: dt.date | None, file: Delivery) -> bool:
    """Whether the file is of that valuation day or a later one."""
    return date is not None and file.folder > run.calendar.add_valuation(date, -1)
