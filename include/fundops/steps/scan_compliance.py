"""`scan_compliance`: tests published days against their limits, and files the reports and notices."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from sqlalchemy import Connection

from fundops.compliance import events, notices, scanner
from fundops.compliance.lines import ZERO
from fundops.compliance.portfolio import Figures, Portfolio
from fundops.documents.document import Document, Scope
from fundops.documents.html import to_html
from fundops.engine import inputs
from fundops.engine.after_nav import after_nav
from fundops.engine.filing import file_documents
from fundops.engine.houses import Houses
from fundops.engine.inputs import Published
from fundops.engine.run import Outcome, Run
from fundops.model.findings import Finding
from fundops.model.rows.supervision import Bid
from fundops.model.scan import Scan
from fundops.store import days, deliveries, findings, scans, versions

STEP = "scan_compliance"
Found = list[tuple[Published, Finding]]
Queue = dict[dt.date, set[str]]


def scan_compliance(run: Run) -> Outcome:
    return after_nav(run, {"scan_compliance": scan})


def scan(run: Run, published: Sequence[Published]) -> Found:
    """Scans the days, and repeats the scans that depend on them: of the manager's other funds, and of later days."""
    queue: Queue = defaultdict(set)
    new_findings = _scan_date(run, published, queue)
    with run.store.read() as db:
        outdated = list(
            Houses(run, db).outdated(published[0].day.date, [published_day.day.terms for published_day in published])
        )
    for fund, date in outdated:
        queue[date].add(fund)
    while queue:
        date = min(queue)
        for shard in run.shard(tuple(sorted(queue.pop(date)))).shards():
            _scan_again(shard, date, queue)
    return new_findings


def _scan_again(run: Run, date: dt.date, queue: Queue) -> None:
    funds = [fund for fund in run.funds if fund in run.home.readable_terms]
    with run.store.write() as db:
        scans.reopen(db, [(fund, date) for fund in funds])
        waiting = days.between(db, funds, date, date)
    by_day: dict[days.FundDate, list[Finding]] = {key: [] for key in waiting}
    if loaded := inputs.published(run, waiting):
        for published_day, finding in _scan_date(run, loaded, queue):
            by_day[published_day.day.fund, date].append(finding)
    with run.store.write() as db:
        findings.save_findings(db, STEP, by_day)
        days.finish(db, STEP, list(waiting.values()))


def portfolios(run: Run, db: Connection, published: Sequence[Published]) -> Iterator[Portfolio]:
    """Yields a `Portfolio` for each day of one date.

    It reads the store through `db` when a limit needs earlier days.
    """
    houses, date = Houses(run, db), published[0].day.date
    bids_sent = any(Bid.feed in file.feeds for file in deliveries.current(db, date, date))
    for published_day in published:
        house, past = houses.of(published_day.day.terms, date), partial(_past_figures, db, published_day.day.fund, date)
        yield Portfolio(published_day.day, published_day.close, published_day.previous, house, past, bids_sent)


def _scan_date(run: Run, published: Sequence[Published], queue: Queue) -> Found:
    date = published[0].day.date
    new_findings: Found = []
    new: dict[str, tuple[Scan, str]] = {}
    documents: list[Document] = []
    with run.store.read() as db:
        before = _previous_scans(db, published)
        for published_day, portfolio in zip(published, portfolios(run, db, published), strict=True):
            result = scanner.scan(portfolio, before.get(published_day.day.fund))
            new[published_day.day.fund] = (result, portfolio.house.digest)
            day_events = list(events.events(portfolio, before.get(published_day.day.fund), result))
            new_findings += [
                (published_day, events.finding(published_day.day.fund, date, event)) for event in day_events
            ]
            if not run.rehearsal:
                documents += _documents(published_day, portfolio, result, day_events)
    with run.store.write() as db:
        differing = scans.save(db, date, new)
        for fund, old in differing.items():
            if old.carried != new[fund][0].carried and (later := scans.next_date(db, fund, date)):
                scans.reopen(db, [(fund, later)])
                queue[later].add(fund)
    file_documents(
        run,
        documents,
        [Scope(published_day.day.fund, date, notices.NOTICE, published_day.version) for published_day in published],
    )
    return new_findings


def _previous_scans(db: Connection, published: Sequence[Published]) -> dict[str, Scan]:
    funds_by_date = defaultdict(list)
    for published_day in published:
        if published_day.day.previous:
            funds_by_date[published_day.day.previous].append(published_day.day.fund)
    return {fund: scan for date, funds in funds_by_date.items() for fund, _, scan in scans.load(db, funds, date, date)}


def _past_figures(db: Connection, fund: str, last: dt.date, first: dt.date) -> dict[dt.date, Figures]:
    by_date: dict[dt.date, Figures] = {}
    for nav in versions.load_navs(db, [fund], first, last):
        so_far, figures = by_date.get(nav.date, Figures(ZERO, ZERO, None)), nav.figures
        by_date[nav.date] = Figures(
            so_far.net_assets + figures.net_assets, so_far.shares + figures.shares, figures.deviation
        )
    return by_date


def _documents(
    published: Published, portfolio: Portfolio, result: Scan, day_events: list[events.Event]
) -> Iterator[Document]:
    fund, date = published.day.fund, published.day.date
    if result.results and published.day.calendar.is_valuation(date):
        report = to_html(notices.report(portfolio, result))
        yield Document(fund, date, notices.REPORT, "supervision-report.html", report, published.version)
    if notice := notices.notice(portfolio, day_events):
        yield Document(fund, date, notices.NOTICE, "supervision-notice.html", to_html(notice), published.version)
