"""The day: where every fund stands in one business date's run."""

import datetime as dt
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.demo import is_demo
from fundops.engine.deadlines import last_run
from fundops.engine.inbox.changed_files import still_unread
from fundops.errors import FundopsError
from fundops.model.close import ClassNav
from fundops.nav.returns import growth
from fundops.settings import SHANGHAI
from fundops.store import days, decisions, drafts, findings, holds, parts, scans, versions
from fundops_airflow.page import attention, feeds
from fundops_airflow.page.house import House

STATES = ("held", "stale", "waiting", "published", "not_live")  # in the order of their need for a person
_LONGEST_LAG = dt.timedelta(days=20)
_BEFORE_NAV = ("value", "nav_manager", "nav_custodian", "compare_nav")


@dataclass
class ClassLine:
    figures: ClassNav
    change: Decimal | None  # of the NAV since the day before, with any distribution added back


@dataclass
class FundLine:
    fund: str
    name: str
    codes: str
    state: str
    step: str = ""  # where it is held, or what comes next
    date: dt.date | None = None  # the day published
    version: int = 0
    reason: str = ""
    classes: list[ClassLine] = field(default_factory=list)
    # The rules of its findings. A breach is counted apart, on every day that it lasts.
    alerts: list[str] = field(default_factory=list)
    warnings: int = 0
    breaches: int = 0

    @property
    def alerted(self) -> bool:
        return bool(self.alerts or self.breaches)


def latest_run(db: Connection) -> dt.date:
    """Returns the date of the last run that published or held a fund, else today."""
    dates = [last_run(db), *(hold.run_date for hold in holds.open_holds(db))]
    return max(filter(None, dates), default=dt.datetime.now(SHANGHAI).date())


def evening(house: House, db: Connection, now: dt.datetime) -> dt.date:
    """Returns the date that the page opens on: the last run's, until today's is due.

    Yesterday's NAVs must not look like tonight's. The demo gets no files for today.
    """
    due = house.home.calendar.is_valuation(now.date()) and f"{now:%H:%M}" >= house.home.settings.run_at
    return now.date() if due and not is_demo(house.home.path) else latest_run(db)


def clock() -> dt.datetime:
    return dt.datetime.now(SHANGHAI)


def _missed(house: House, db: Connection, now: dt.datetime) -> list[dt.date]:
    """Returns the days before today that no run has reached."""
    if is_demo(house.home.path) or last_run(db) is None:
        return []
    return house.home.calendar.valuation_days(latest_run(db) + DAY, now.date() - DAY)


def class_line(now: ClassNav, before: ClassNav | None) -> ClassLine:
    if before is None or not before.nav or now.income_per_10k is not None:
        return ClassLine(now, None)
    return ClassLine(now, growth(before, now).quantize(Decimal("0.000001"), ROUND_HALF_UP))


def overview(house: House, db: Connection, date: dt.date | None, logs: attention.LogFinder) -> dict[str, Any]:
    """Returns the data of the day's page."""
    now = clock()
    date = date or evening(house, db, now)
    held = attention.first_holds([hold for hold in holds.open_holds(db) if hold.run_date <= date])
    lines = _lines(house, db, date, held)
    file_findings = [
        finding for fund, _, _, finding in findings.load_findings(db, "", date) if finding.severity != "hold"
    ]
    counts = Counter(line.state for line in lines)
    deadline = house.home.settings.publishing_deadline(date)
    return {
        "date": date,
        "publish_by": deadline,
        "minutes_left": (deadline - now) // dt.timedelta(minutes=1),
        "missed": _missed(house, db, now),
        "changed_files": still_unread(db, file_findings),
        "feeds": feeds.board(house.home, db, date),
        "previous": house.home.calendar.add_valuation(date, -1),
        "next": house.home.calendar.add_valuation(date, 1),
        "is_valuation_day": house.home.calendar.is_valuation(date),
        "counts": {state: counts[state] for state in STATES} | {"alerted": sum(line.alerted for line in lines)},
        "troubles": attention.troubles(db, held, logs),
        "stale": _first_stale(db, date),
        "unconfirmed": [recorded for recorded in decisions.load(db) if recorded.status == "unconfirmed"],
        "findings": file_findings,
        "documents": [row for row in house.rows(db, "documents", fund="", date=date) if row["status"] == "current"],
        "funds": lines,
    }


def _lines(house: House, db: Connection, date: dt.date, held: list[holds.Hold]) -> list[FundLine]:
    published = {day.fund: day for day in days.of_run(db, date)}  # of a fund that closes several days, the last
    stopped = {hold.fund: hold for hold in reversed(held)}
    opened = parts.openings(db, house.home.funds)
    ended = days.last_days(db)
    done = drafts.steps_done(db, date)
    lines = {}
    for fund, label in house.labels.items():
        line = lines[fund] = FundLine(fund, label.name, label.codes, "not_live")
        if day := published.get(fund):
            line.state, line.reason = "stale" if day.stale else "published", day.stale or ""
            line.date, line.version = day.date, day.version
            line.step = next((step for step, bit in days.AFTER_NAV.items() if day.pending & bit), "")
        elif opened.get(fund, dt.date.max) <= date <= ended.get(fund, date) and _due(house, fund, opened[fund], date):
            line.state = "waiting"
            line.step = next(step for step in _BEFORE_NAV if step not in done[fund]) if fund in done else ""
        if hold := stopped.get(fund):
            line.state, line.step, line.reason = "held", hold.step, hold.reason
    by_date: dict[dt.date, list[str]] = defaultdict(list)
    for line in lines.values():
        if line.date:
            by_date[line.date].append(line.fund)
    for published_date, funds in by_date.items():
        _add_figures(
            db,
            published_date,
            house.home.calendar.add_valuation(published_date, -1),
            {fund: lines[fund] for fund in funds},
        )
    return sorted(lines.values(), key=lambda line: (STATES.index(line.state), not line.alerted, line.fund))


def _due(house: House, fund: str, opened: dt.date, date: dt.date) -> bool:
    """Whether the fund has a day in this run. A fund with a valuation lag has none in its first runs."""
    if date - opened > _LONGEST_LAG:
        return True
    try:
        return house.home.calendar.add_trading(opened, house.home.terms(fund).valuation.lag) <= date
    except FundopsError:
        return True


def _add_figures(db: Connection, date: dt.date, before: dt.date, lines: dict[str, FundLine]) -> None:
    earlier = {(nav.fund, nav.figures.share_class): nav.figures for nav in versions.load_navs(db, None, before, before)}
    for nav in versions.load_navs(db, None, date, date):
        if nav.fund in lines:
            lines[nav.fund].classes.append(class_line(nav.figures, earlier.get((nav.fund, nav.figures.share_class))))
    for fund, _, _, finding in findings.load_findings(db, None, date):
        if line := lines.get(fund):
            line.warnings += finding.severity == "warning"
            if finding.severity == "alert" and finding.rule not in (*line.alerts, "limit-breach"):
                line.alerts.append(finding.rule)
    for fund, _, scan in scans.load(db, None, date, date, eventful=True):
        if line := lines.get(fund):
            line.breaches = len(scan.open)


def _first_stale(db: Connection, until: dt.date) -> dict[dt.date, list[str]]:
    """The funds whose published days must be run again, by the first run that is to be repeated."""
    first = {day.fund: day.run_date for day in reversed(days.stale(db)) if day.run_date <= until}
    by_date: dict[dt.date, list[str]] = {}
    for fund, date in sorted(first.items(), key=lambda pair: pair[::-1]):
        by_date.setdefault(date, []).append(fund)
    return by_date
