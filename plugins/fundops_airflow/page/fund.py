"""One fund on one day, in the sections that are the page's tabs."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.engine.market import security_names
from fundops.errors import FundopsError
from fundops.model.close import Close
from fundops.services.explain import explain_day
from fundops.store import days, decisions, holds, versions
from fundops_airflow.page import attention
from fundops_airflow.page.day import class_line, latest_run
from fundops_airflow.page.house import House, Rows

CHART_SPAN = dt.timedelta(days=366)
ZERO = Decimal("0.00")
_LIMIT_ORDER = ("overdue", "breach", "warning", "unchecked", "building", "ok")


class Unknown(FundopsError):
    """No such fund, or no such tab."""


@dataclass
class Subject:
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
    """With no date, the fund's last published day."""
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
    found = {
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
        "classes": [class_line(each, before.get(each.share_class)) for each in classes],
        "troubles": attention.troubles(db, attention.first_holds(holds.open_holds(db, [fund])), logs),
    }
    for tab in tabs:
        found |= TABS[tab](subject)
    return found


def _parties(house: House, fund: str) -> dict[str, str]:
    try:
        terms = house.home.terms(fund)
    except FundopsError:  # its hold says what is wrong with them
        return {}
    return {"manager": terms.manager, "custodian": terms.custodian}


def _overview(it: Subject) -> dict[str, Any]:
    navs = versions.load_navs(it.db, [it.fund], it.date - CHART_SPAN, it.date)
    measure = "yield_7d" if any(nav.figures.yield_7d is not None for nav in navs) else "nav"
    series: dict[str, list[tuple[dt.date, Decimal]]] = {}
    for nav in navs:
        if (value := getattr(nav.figures, measure)) is not None and nav.figures.shares:
            series.setdefault(nav.figures.share_class, []).append((nav.date, value))
    return {
        "measure": measure,
        "series": series,
        "explanation": it.close and explain_day(it.db, it.fund, it.date),
        "findings": [row for row in it.rows("findings") if row["severity"] != "hold"],
    }


def _holdings(it: Subject) -> dict[str, Any]:
    if it.close is None:
        return {"positions": [], "deals": []}
    names, whole = it.names(), it.close.net_assets
    positions = [
        structs.asdict(one)
        | {
            "name": names.get(one.security, ""),
            "gain": one.market_value - one.cost if one.market_value else None,
            "weight": ((one.market_value + one.interest) / whole).quantize(Decimal("1e-6"), ROUND_HALF_UP)
            if whole
            else None,
        }
        for one in sorted(it.close.positions, key=lambda one: -one.market_value)
    ]
    return {"positions": positions, "deals": [structs.asdict(deal) for deal in it.close.deals]}


def _books(it: Subject) -> dict[str, Any]:
    custodian_close = versions.load_custodian_closes(it.db, [it.fund], it.date).get(it.fund)
    found: dict[str, Any] = {"breaks": it.rows("breaks"), "both_classes": [], "both_lines": [], "both_holdings": []}
    if it.close is None or custodian_close is None:
        return found
    names = it.names()

    def by_class(classes: Any) -> dict[tuple[str, str], Decimal]:
        figures = ("nav", "net_assets", "shares", "income_per_10k", "yield_7d")
        return {
            (one.share_class, name): v for one in classes for name in figures if (v := getattr(one, name)) is not None
        }

    def by_security(holdings: Any) -> dict[str, Decimal]:
        return {one.security: one.market_value + one.interest for one in holdings}

    ours, theirs = by_security(it.close.positions), by_security(custodian_close.holdings)
    lines = [
        {"securities": sum(held.values(), ZERO)} | rest
        for held, rest in ((ours, it.close.lines), (theirs, custodian_close.lines))
    ]
    return found | {
        "both_classes": [
            {"class": letter, "line": name} | pair
            for (letter, name), pair in _side_by_side(by_class(it.close.classes), by_class(custodian_close.classes))
        ],
        "both_lines": [{"line": line} | pair for line, pair in _side_by_side(*lines)],
        "both_holdings": [
            {"security": security, "name": names.get(security, "")} | pair
            for security, pair in sorted(_side_by_side(ours, theirs), key=lambda each: not each[1]["difference"])
        ],
    }


def _side_by_side(ours: dict[Any, Decimal], theirs: dict[Any, Decimal]) -> list[tuple[Any, dict[str, Decimal | None]]]:
    pairs = ((key, ours.get(key, ZERO), theirs.get(key, ZERO)) for key in ours | theirs)
    return [(key, {"manager": one, "custodian": other, "difference": one - other or None}) for key, one, other in pairs]


def _limits(it: Subject) -> dict[str, Any]:
    names = it.names()
    rows = it.house.rows(it.db, "limits", "about", fund=it.fund, date=it.date)
    rows = [row | {"name": names.get(row["subject"], "")} for row in rows]
    return {"limits": sorted(rows, key=lambda row: _LIMIT_ORDER.index(row["status"]))}


def _cash(it: Subject) -> dict[str, Any]:
    close = it.close
    return {
        "balances": [{"line": line, "amount": amount} for line, amount in (close.lines if close else {}).items()],
        "forecast": it.rows("cash"),
        "fee_ledger": [row for row in it.rows("fee-ledger") if row["outstanding"] or row["paid_on"] == it.date],
        "reconciliation": it.rows("reconciliation"),
        "fees": [structs.asdict(fee) | {"class": fee.share_class} for fee in (close.fees if close else [])],
        "payments": it.rows("payments"),
    }


def _history(it: Subject) -> dict[str, Any]:
    restated = versions.load_versions(it.db, [it.fund], restated_only=True)
    dates = sorted({it.date, *(one.date for one in restated)}, reverse=True)
    published = {(one.date, one.version): one for one in versions.load_versions(it.db, [it.fund], dates[-1], dates[0])}
    navs = [
        nav
        for nav in versions.load_navs(it.db, [it.fund], dates[-1], dates[0], every_version=True)
        if nav.date in dates
    ]
    return {
        "versions": [
            structs.asdict(published[nav.date, nav.version])
            | structs.asdict(nav.figures)
            | {"class": nav.figures.share_class}
            for nav in sorted(navs, key=lambda nav: (nav.date, nav.version), reverse=True)
        ],
        "corrections": it.rows("corrections", every_date=True)[::-1],
        "decisions": decisions.load(it.db, [it.fund])[::-1],
    }


def _reports(it: Subject) -> dict[str, Any]:
    deadlines = it.rows("deadlines", every_date=True)[::-1]
    periodic = {row["report"] for row in deadlines}
    documents = it.house.rows(it.db, "documents", fund=it.fund)[::-1]
    return {
        "documents": [row for row in documents if row["date"] == it.date or row["kind"] in periodic],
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
