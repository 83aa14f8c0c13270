"""One fund on one day, in the sections that are the page's tabs."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.engine.market import security_names
from fundops.engine.proofs import load_proofs
from fundops.errors import FundopsError
from fundops.model.close import Close
from fundops.services.explain import explain_day
from fundops.store import days, decisions, holds, versions
from fundops_airflow.page import attention
from fundops_airflow.page.day import class_line, latest_run
from fundops_airflow.page.house import House, Rows

CHART_SPAN = dt.timedelta(days=366)
PROOF_LINES = 8
ZERO = Decimal("0.00")
_LIMIT_ORDER = ("overdue", "breach", "warning", "unchecked", "building", "ok")


class Unknown(FundopsError):
    """No such fund, or no such tab."""


@dataclass
class Subject:
    """The fund and day that a tab shows."""

    house: House
    db: Connection
    fund: str
    date: dt.date
    close: Close | None  # None: the day is not published

    def rows(self, view: str, *, every_date: bool = False) -> Rows:
        return self.house.rows(self.db, view, fund=self.fund, date=None if every_date else self.date)

    def names(self) -> dict[str, str]:
        return security_names(self.db, self.date)


def describe(
    house: House, db: Connection, fund: str, date: dt.date | None, tabs: list[str], logs: attention.LogFinder
) -> dict[str, Any]:
    """Returns the data of a fund's page. With no date, it is for the fund's last published day."""
    latest = days.latest(db, fund)
    if latest is None and fund not in house.labels:
        raise Unknown(f"There is no fund {fund} in this home.")
    if not TABS.keys() >= set(tabs):
        raise Unknown(f"There is no such tab. The tabs are: {', '.join(TABS)}.")
    date = date or latest or latest_run(db)
    near = [day for _, day in days.between(db, [fund], date - dt.timedelta(20), date + dt.timedelta(20))]
    previous = max((day for day in near if day < date), default=None)
    subject = Subject(house, db, fund, date, versions.load_closes(db, [fund], date).get(fund))
    navs = versions.load_navs(db, [fund], previous, previous) if previous else []
    before = {nav.figures.share_class: nav.figures for nav in navs}
    classes = subject.close.classes if subject.close else []
    data = {
        "fund": fund,
        "name": house.name(fund),
        "parties": _parties(house, fund),
        "date": date,
        "previous": previous,
        "next": min((day for day in near if day > date), default=None),
        "latest": latest,
        "tabs": tabs,
        "day": days.between(db, [fund], date, date).get((fund, date)),
        "net_assets": subject.close and subject.close.net_assets,
        "classes": [class_line(figures, before.get(figures.share_class)) for figures in classes],
        "navs_before": [(letter, figures.nav) for letter, figures in before.items()],
        "troubles": attention.troubles(db, attention.first_holds(holds.open_holds(db, [fund])), logs),
    }
    for tab in tabs:
        data |= TABS[tab](subject)
    return data


def _parties(house: House, fund: str) -> dict[str, str]:
    try:
        terms = house.home.terms(fund)
    except FundopsError:  # its hold says what is wrong with them
        return {}
    return {"manager": terms.manager, "custodian": terms.custodian}


def _overview(subject: Subject) -> dict[str, Any]:
    navs = versions.load_navs(subject.db, [subject.fund], subject.date - CHART_SPAN, subject.date)
    measure = "yield_7d" if any(nav.figures.yield_7d is not None for nav in navs) else "nav"
    series: dict[str, list[tuple[dt.date, Decimal]]] = {}
    for nav in navs:
        if (value := getattr(nav.figures, measure)) is not None and nav.figures.shares:
            series.setdefault(nav.figures.share_class, []).append((nav.date, value))
    proofs, names = load_proofs(subject.house.home, subject.db, subject.fund, subject.date), subject.names()
    return {
        "proofs": proofs,
        "proof_lines": {
            proved.status: [
                structs.asdict(line) | {"name": names.get(line.line, ""), "residual": line.residual or None}
                for line in proved.proof.largest_first[:PROOF_LINES]
            ]
            for proved in proofs
        },
        "measure": measure,
        "series": series,
        "explanation": subject.close and explain_day(subject.db, subject.fund, subject.date),
        "findings": [row for row in subject.rows("findings") if row["severity"] != "hold"],
    }


def _holdings(subject: Subject) -> dict[str, Any]:
    if subject.close is None:
        return {"positions": [], "deals": []}
    names, whole = subject.names(), subject.close.net_assets
    positions = [
        structs.asdict(position)
        | {
            "name": names.get(position.security, ""),
            "gain": position.market_value - position.cost if position.market_value else None,
            "weight": ((position.market_value + position.interest) / whole).quantize(Decimal("1e-6"), ROUND_HALF_UP)
            if whole
            else None,
        }
        for position in sorted(subject.close.positions, key=lambda position: -position.market_value)
    ]
    return {"positions": positions, "deals": [structs.asdict(deal) for deal in subject.close.deals]}


def _books(subject: Subject) -> dict[str, Any]:
    custodian_close = versions.load_custodian_closes(subject.db, [subject.fund], subject.date).get(subject.fund)
    data: dict[str, Any] = {"breaks": subject.rows("breaks"), "both_classes": [], "both_lines": [], "both_holdings": []}
    if subject.close is None or custodian_close is None:
        return data
    names = subject.names()

    def by_class(classes: Any) -> dict[tuple[str, str], Decimal]:
        figures = ("nav", "net_assets", "shares", "income_per_10k", "yield_7d")
        return {
            (nav.share_class, name): value
            for nav in classes
            for name in figures
            if (value := getattr(nav, name)) is not None
        }

    def by_security(holdings: Any) -> dict[str, Decimal]:
        return {holding.security: holding.market_value + holding.interest for holding in holdings}

    ours, theirs = by_security(subject.close.positions), by_security(custodian_close.holdings)
    lines = [
        {"securities": sum(held.values(), ZERO)} | rest
        for held, rest in ((ours, subject.close.lines), (theirs, custodian_close.lines))
    ]
    return data | {
        "both_classes": [
            {"class": letter, "line": name} | pair
            for (letter, name), pair in _side_by_side(
                by_class(subject.close.classes), by_class(custodian_close.classes)
            )
        ],
        "both_lines": [{"line": line} | pair for line, pair in _side_by_side(*lines)],
        "both_holdings": [
            {"security": security, "name": names.get(security, "")} | pair
            for security, pair in sorted(_side_by_side(ours, theirs), key=lambda entry: not entry[1]["difference"])
        ],
    }


def _side_by_side(ours: dict[Any, Decimal], theirs: dict[Any, Decimal]) -> list[tuple[Any, dict[str, Decimal | None]]]:
    pairs = ((key, ours.get(key, ZERO), theirs.get(key, ZERO)) for key in ours | theirs)
    return [
        (key, {"manager": manager, "custodian": custodian, "difference": manager - custodian or None})
        for key, manager, custodian in pairs
    ]


def _limits(subject: Subject) -> dict[str, Any]:
    names = subject.names()
    rows = subject.house.rows(subject.db, "limits", "about", fund=subject.fund, date=subject.date)
    rows = [row | {"name": names.get(row["subject"], "")} for row in rows]
    return {"limits": sorted(rows, key=lambda row: _LIMIT_ORDER.index(row["status"]))}


def _cash(subject: Subject) -> dict[str, Any]:
    close = subject.close
    return {
        "balances": [{"line": line, "amount": amount} for line, amount in (close.lines if close else {}).items()],
        "forecast": subject.rows("cash"),
        "fee_ledger": [
            row for row in subject.rows("fee-ledger") if row["outstanding"] or row["paid_on"] == subject.date
        ],
        "reconciliation": subject.rows("reconciliation"),
        "fees": [structs.asdict(fee) | {"class": fee.share_class} for fee in (close.fees if close else [])],
        "payments": subject.rows("payments"),
    }


def _history(subject: Subject) -> dict[str, Any]:
    restated = versions.load_versions(subject.db, [subject.fund], restated_only=True)
    dates = sorted({subject.date, *(version.date for version in restated)}, reverse=True)
    published = {
        (version.date, version.version): version
        for version in versions.load_versions(subject.db, [subject.fund], dates[-1], dates[0])
    }
    navs = [
        nav
        for nav in versions.load_navs(subject.db, [subject.fund], dates[-1], dates[0], every_version=True)
        if nav.date in dates
    ]
    return {
        "versions": [
            structs.asdict(published[nav.date, nav.version])
            | structs.asdict(nav.figures)
            | {"class": nav.figures.share_class}
            for nav in sorted(navs, key=lambda nav: (nav.date, nav.version), reverse=True)
        ],
        "corrections": subject.rows("corrections", every_date=True)[::-1],
        "decisions": decisions.load(subject.db, [subject.fund])[::-1],
    }


def _reports(subject: Subject) -> dict[str, Any]:
    deadlines = subject.rows("deadlines", every_date=True)[::-1]
    periodic = {row["report"] for row in deadlines}
    documents = subject.house.rows(subject.db, "documents", fund=subject.fund)[::-1]
    return {
        "documents": [row for row in documents if row["date"] == subject.date or row["kind"] in periodic],
        "deadlines": deadlines,
    }


TABS: dict[str, Callable[[Subject], dict[str, Any]]] = {
    "overview": _overview,
    "holdings": _holdings,
    "books": _books,
    "limits": _limits,
    "cash": _cash,
    "history": _history,
    "reports": _reports,
}
