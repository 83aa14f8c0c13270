"""What was published when, from which files, and what was wrong with it."""

import datetime as dt
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.engine.error_record import load_corrections
from fundops.model.corrections import Correction
from fundops.program import FIRST_RELEASE
from fundops.store import days, deliveries, uploads, versions
from fundops.views import Query, Rows, View


def correction_row(correction: Correction) -> dict[str, Any]:
    totals = {"owed_to_fund": correction.owed_to_fund, "owed_to_investors": correction.owed_to_investors}
    return structs.asdict(correction) | totals | {"class": correction.share_class}


def corrections(db: Connection, query: Query) -> Rows:
    return map(correction_row, load_corrections(db, query.funds, query.first, query.last, query.as_of))


def owed(db: Connection, query: Query) -> Rows:
    for correction in load_corrections(db, query.funds, query.first, query.last, query.as_of):
        place = {
            "fund": correction.fund,
            "date": correction.date,
            "class": correction.share_class,
            "corrected_nav": correction.corrected_nav,
        }
        yield from (place | structs.asdict(deal) for deal in correction.owed)


def day_versions(db: Connection, query: Query) -> Rows:
    current = days.between(db, query.funds, query.first, query.last)
    files: dict[tuple[dt.date, dt.date], list[deliveries.Delivery]] = {}
    for version in versions.load_versions(db, query.funds, query.first, query.last):
        if query.as_of and version.published_at > query.as_of:
            continue
        day = current[version.fund, version.date]
        if (span := (version.date, day.run_date)) not in files:
            files[span] = deliveries.ever(db, *span)
        used = [f"{file.path}@{file.sha256[:12]}" for file in files[span] if file.in_force_at(version.revision)]
        status = "superseded" if version.version < day.version else "stale" if day.stale else "current"
        made_by = version.program or FIRST_RELEASE
        yield structs.asdict(version) | {"status": status, "terms": version.basis, "files": used, "program": made_by}


def files(db: Connection, query: Query) -> Rows:
    for delivery in deliveries.ever(db, query.first, query.last):
        rows = [f"{feed}={count}" for feed, count in delivery.feeds.items()]
        status = "replaced" if delivery.replaced_in else "current"
        yield structs.asdict(delivery) | {
            "date": delivery.folder,
            "book": delivery.side,
            "rows": rows,
            "status": status,
        }


def uploaded(db: Connection, query: Query) -> Rows:
    return (structs.asdict(upload) | {"date": upload.folder} for upload in uploads.load(db, query.first, query.last))


def terms(db: Connection, query: Query) -> Rows:
    first_used: dict[tuple[str, str], versions.Version] = {}
    for version in versions.load_versions(db, query.funds, query.first, query.last):
        first_used.setdefault((version.fund, version.basis), version)
    for (fund, digest), version in first_used.items():
        basis = versions.load_basis(db, digest)
        text = basis.terms.decode(errors="replace")
        yield {"fund": fund, "date": version.date, "terms": digest, "taxes": basis.taxes, "text": text}


def _view(about: str, columns: str, rows: Any, *, daily: bool = False, as_of: bool = True) -> View:
    return View(about, tuple(columns.split()), rows, daily=daily, as_of=as_of)


VIEWS = {
    "corrections": _view(
        "Published NAVs that were restated, and what is owed",
        "fund date class published_nav corrected_nav error severity owed_to_fund owed_to_investors reason",
        corrections,
    ),
    "owed": _view(
        "Each confirmation that was dealt at a wrong NAV",
        "fund date class serial type shares dealt_at corrected_nav to amount source",
        owed,
    ),
    "versions": _view(
        "Every version of a day: when, why, and from which terms and files",
        "fund date version status published_at reason terms files program asked_by",
        day_versions,
        daily=True,
    ),
    "files": _view(
        "Every file received, with its hash in the archive",
        "date path format rows book status received_at sha256",
        files,
        as_of=False,
    ),
    "uploads": _view(
        "Files that were put in the inbox through the page",
        "date path by reason uploaded_at sha256 replaces",
        uploaded,
        as_of=False,
    ),
    "terms": _view("The terms that each published day used", "fund date terms taxes text", terms, as_of=False),
}
