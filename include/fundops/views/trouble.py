"""Holds, findings, breaks and decisions."""

from typing import Any

import msgspec
from msgspec import structs
from sqlalchemy import Connection

from fundops.model.decisions import Decision
from fundops.store import decisions, findings, holds
from fundops.views import Query, Rows, View


def open_holds(db: Connection, query: Query) -> Rows:
    for hold in holds.open_holds(db, query.funds):
        if query.date in (None, hold.date, hold.run_date):
            yield structs.asdict(hold) | {"reason": hold.reason}


def found(db: Connection, query: Query) -> Rows:
    for fund, date, step, finding in findings.load_findings(db, query.fund, query.date):
        place = {"fund": fund, "date": date, "step": step, "id": finding.id, "row": finding.row or None}
        place |= {"firm": finding.firm or None, "message": finding.message, "remedy": finding.remedy}
        yield structs.asdict(finding) | place


def breaks(db: Connection, query: Query) -> Rows:
    for (fund, date), comparison in findings.load_comparisons(db, query.fund, query.date).items():
        for line in comparison.breaks:
            place = {"fund": fund, "date": date, "class": line.share_class, "stands_by": comparison.stands_by}
            yield structs.asdict(line) | place | {"detail": str(line.detail)}


def decided(db: Connection, query: Query) -> Rows:
    for recorded in decisions.load(db, query.funds):
        decision = recorded.decision
        if query.date in (None, decision.date):
            fields = msgspec.to_builtins(decision).items()
            detail = [f"{name}={value}" for name, value in fields if name not in ("kind", *Decision.__struct_fields__)]
            summary = {"kind": decision.kind, "detail": " ".join(detail), "status": recorded.status}
            yield structs.asdict(recorded) | structs.asdict(decision) | summary


def _view(about: str, columns: str, rows: Any) -> View:
    return View(about, tuple(columns.split()), rows, daily=False)


VIEWS = {
    "holds": _view("Funds that are held, with the remedy", "fund date step reason run_date", open_holds),
    "findings": _view(
        "What the checks found", "fund date id severity rule subject file row field message remedy step firm", found
    ),
    "breaks": _view(
        "Where the books or a statement differ",
        "fund date class line manager custodian severity detail against stands_by",
        breaks,
    ),
    "decisions": _view(
        "What people decided",
        "id fund date kind detail by reason recorded_at status confirmed_by withdrawn_by withdrawn_for",
        decided,
    ),
}
