"""Merges one feed's rows from one day's files, so that each key appears once."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import TypeVar, cast

from msgspec.structs import replace

from fundops.feeds import duplicates, periods
from fundops.feeds.reading import Reading
from fundops.feeds.tables.columns import Column, columns, text
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.rows import Frame, Row
from fundops.model.rows.fund import Confirmation, Trade
from fundops.model.rows.market import CorporateAction, Price

R = TypeVar("R", bound=Row)


def merge(rows: Sequence[Row]) -> tuple[list[Row], list[Finding]]:
    """Merges rows by key.

    A repeat fills in the first row's blanks. A contradiction gives a hold, and the first stays.
    """
    if rows and isinstance(rows[0], Trade):
        trades, findings = _merge_by_key(duplicates.aligned(cast(Sequence[Trade], rows)))
        return list(trades), [*findings, *duplicates.under_other_ids(trades), *duplicates.not_cleared(trades)]
    if rows and isinstance(rows[0], Confirmation):
        confirmations, findings = _merge_by_key(cast(Sequence[Confirmation], rows))
        counted, disagreements = duplicates.without_totals(confirmations)
        return list(counted), [*findings, *disagreements, *duplicates.under_other_serials(counted)]
    if rows and isinstance(rows[0], CorporateAction):
        actions, findings = _merge_by_key(cast(Sequence[CorporateAction], rows))
        return list(actions), [*findings, *periods.contradictions(actions)]
    return _merge_by_key(rows)


def _merge_by_key(rows: Sequence[R]) -> tuple[list[R], list[Finding]]:
    if not rows:
        return [], []
    key: Callable[[Row], object] = _booked_key if rows[0].booked else attrgetter(*rows[0].key)
    kept: dict[object, R] = {}
    findings = []
    for row in rows:
        first = kept.setdefault(key(row), row)
        if first is row:
            continue
        facts = (column for column in columns(type(row)) if column.field not in row.key)
        differing = [column for column in facts if getattr(first, column.field) != getattr(row, column.field)]
        if clash := next((column for column in differing if _contradicts(first, row, column)), None):
            findings.append(_contradiction(first, row, clash))
        elif added := {c.field: getattr(row, c.field) for c in differing if _is_empty(first, c)}:
            kept[key(row)] = replace(first, **added)
    return list(kept.values()), findings


def _booked_key(row: Row) -> tuple[str, str]:
    """The fund and the id. A spreadsheet saves 0007 as 7, and pandas as 7.0: they are one id."""
    fund, name = (getattr(row, field) for field in row.key)
    number = name.removesuffix(".0")
    return fund, number.lstrip("0") if number.isdigit() else name


def merged(reading: Reading) -> Reading:
    """Merges the rows of a single file: one frame for each feed, with each key once."""
    result = Reading(reading.format, findings=list(reading.findings), account=reading.account)
    for feed in dict.fromkeys(frame.feed for frame in reading.frames):
        rows, findings = _merge_by_key([row for frame in reading.frames if frame.feed == feed for row in frame.rows])
        result.frames.append(Frame(feed, rows))
        result.findings += findings
    return result


def _is_empty(row: Row, column: Column) -> bool:
    value = getattr(row, column.field)
    if isinstance(row, Price) and column.field not in ("income_per_10k", "accrued", "discount"):
        return not value
    return value is False or value in (None, (), "")


def _contradicts(first: Row, second: Row, column: Column) -> bool:
    if column.field == "name":  # each source abbreviates in its own way
        return False
    # Within one file a blank is a value too: the same trade with and without its fees is not a repeat.
    if first.booked and first.file == second.file:
        return True
    return not _is_empty(first, column) and not _is_empty(second, column)


def _contradiction(first: Row, second: Row, column: Column) -> Finding:
    identity = " ".join(text(getattr(second, field)) for field in second.key).strip()
    now, before = (text(getattr(row, column.field)) or msg("cell.blank") for row in (second, first))
    return finding(
        "hold",
        msg(
            "contradiction.repeat", identity=identity, column=column.name, value=now, earlier=before, source=first.cited
        ),
        getattr(second, "security", None) or getattr(second, "currency", None) or "",
        second,
        column.name,
        remedy=msg("remedy.remove-row-or-give-ids" if second.booked else "remedy.remove-row"),
        fund=getattr(second, "fund", ""),
    )
