"""scan_compliance: tests published days against their limits, and files the reports and notices."""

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
    """Scans that rested on these days are redone too: other funds' of the same manager, and later days'."""
    queue: Queue = defaultdict(set)
    found = _scan_date(run, published, queue)
    with run.store.read() as db:
        outdated = list(Houses(run, db).outdated(published[0].day.date, [one.day.terms for one in published]))
    for fund, date in outdated:
        queue[date].add(fund)
    while queue:
        date = min(queue)
        for shard in run.shard(tuple(sorted(queue.pop(date)))).shards():
            _scan_again(shard, date, queue)
    return found


def _scan_again(run: Run, date: dt.date, queue: Queue) -> None:
    funds = [fund for fund in run.funds if fund in run.home.readable_terms]
    with run.store.write() as db:
        scans.reopen(db, [(fund, date) for fund in funds])
        waiting = days.between(db, funds, date, date)
    found: dict[days.FundDate, list[Finding]] = {key: [] for key in waiting}
    if again := inputs.published(run, waiting):
        for one, finding in _scan_date(run, again, queue):
            found[one.day.fund, date].append(finding)
    with run.store.write() as db:
        findings.save_findings(db, STEP, found)
        days.finish(db, STEP, list(waiting.values()))


def portfolios(run: Run, db: Connection, published: Sequence[Published]) -> Iterator[Portfolio]:
    """For days of one date. They read the store through `db` when a limit looks back."""
    houses, date = Houses(run, db), published[0].day.date
    bids_sent = any(Bid.feed in file.feeds for file in deliveries.current(db, date, date))
    for one in published:
        house, past = houses.of(one.day.terms, date), partial(_past, db, one.day.fund, date)
        yield Portfolio(one.day, one.close, one.previous, house, past, bids_sent)


def _scan_date(run: Run, published: Sequence[Published], queue: Queue) -> Found:
    date = published[0].day.date
    found: Found = []
    new: dict[str, tuple[Scan, str]] = {}
    documents: list[Document] = []
    with run.store.read() as db:
        before = _previous_scans(db, published)
        for one, portfolio in zip(published, portfolios(run, db, published), strict=True):
            result = scanner.scan(portfolio, before.get(one.day.fund))
            new[one.day.fund] = (result, portfolio.house.digest)
            news = list(events.events(portfolio, before.get(one.day.fund), result))
            found += [(one, events.finding(one.day.fund, date, event)) for event in news]
            if not run.rehearsal:
                documents += _documents(one, portfolio, result, news)
    with run.store.write() as db:
        differing = scans.save(db, date, new)
        for fund, old in differing.items():
            if old.carried != new[fund][0].carried and (later := scans.next_date(db, fund, date)):
                scans.reopen(db, [(fund, later)])
                queue[later].add(fund)
    file_documents(run, documents, [Scope(one.day.fund, date, notices.NOTICE, one.version) for one in published])
    return found


def _previous_scans(db: Connection, published: Sequence[Published]) -> dict[str, Scan]:
    funds_by_date = defaultdict(list)
    for one in published:
        if one.day.previous:
            funds_by_date[one.day.previous].append(one.day.fund)
    return {fund: scan for date, funds in funds_by_date.items() for fund, _, scan in scans.load(db, funds, date, date)}


def _past(db: Connection, fund: str, last: dt.date, first: dt.date) -> dict[dt.date, Figures]:
    found: dict[dt.date, Figures] = {}
    for nav in versions.load_navs(db, [fund], first, last):
        so_far, own = found.get(nav.date, Figures(ZERO, ZERO, None)), nav.figures
        found[nav.date] = Figures(so_far.net_assets + own.net_assets, so_far.shares + own.shares, own.deviation)
    return found


def _documents(one: Published, portfolio: Portfolio, result: Scan, news: list[events.Event]) -> Iterator[Document]:
    fund, date = one.day.fund, one.day.date
    if result.results and one.day.calendar.is_valuation(date):
        report = to_html(notices.report(portfolio, result))
        yield Document(fund, date, notices.REPORT, "supervision-report.html", report, one.version)
    if notice := notices.notice(portfolio, news):
        yield Document(fund, date, notices.NOTICE, "supervision-notice.html", to_html(notice), one.version)
