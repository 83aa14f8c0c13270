"""`schedule_reports`: files each fund's documents for its published day, and warns of deadlines."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence

from fundops.documents.document import Document, Scope, named
from fundops.documents.html import to_html
from fundops.engine.after_nav import after_nav
from fundops.engine.deadlines import deadlines
from fundops.engine.error_record import corrections
from fundops.engine.filing import file_documents
from fundops.engine.inputs import Published
from fundops.engine.run import Outcome, Run
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.prepared import Prepared
from fundops.model.rows.fund import Confirmation
from fundops.reports.daily import error_notice, placement, registrar
from fundops.reports.daily.navs import Quote
from fundops.reports.daily.valuation_table import valuation_table
from fundops.reports.deadlines import warning
from fundops.store import days, prepared
from fundops.terms.dated import in_force

_ALERT_PERIOD = dt.timedelta(200)  # after its period, a report raises alerts for this long


def schedule_reports(run: Run) -> Outcome:
    return after_nav(run, {"schedule_reports": issue})


def issue(run: Run, published: Sequence[Published]) -> list[tuple[Published, Finding]]:
    """Files the documents of one date's published days, and returns the alerts."""
    if not run.rehearsal:
        file_documents(run, [_valuation_table(published_day) for published_day in published])
        _disclose_placements(run, published)
        _draft_error_notices(run, published)
    return [*_registrar_file_alerts(published), *_deadline_alerts(run, published)]


def _valuation_table(published: Published) -> Document:
    data = valuation_table(published.day, published.close, published.previous, published.version)
    return named(published.day.fund, published.day.date, "valuation-table", "估值表", "xlsx", data, published.version)


def _disclose_placements(run: Run, published: Sequence[Published]) -> None:
    documents, gone = [], []
    for published_day in (
        published_day
        for published_day in published
        if in_force(published_day.day.terms.reports.placement, published_day.day.date)
    ):
        fund, date = published_day.day.fund, published_day.day.date
        if trades := placement.placements(published_day.day, published_day.close):
            page = to_html(placement.disclosure(published_day.day, published_day.close, trades))
            documents.append(named(fund, date, "placement", "非公开发行股票公告", "html", page, published_day.version))
        elif published_day.version > 1:
            gone.append(Scope(fund, date, "placement", published_day.version))
    if documents or gone:
        filed = file_documents(run, documents, gone)
        with run.store.write() as db:
            prepared.drop(db, [(scope.fund, scope.date, "placement") for scope in gone])
            prepared.save(
                db, [Prepared(record.fund, record.date, "placement", record.edition, run.date) for record in filed]
            )


def _draft_error_notices(run: Run, published: Sequence[Published]) -> None:
    """Drafts notices for a day that was restated, and again when a confirmation dealt on it arrives or is changed."""
    touched = {
        published_day.day.fund: {row.trade_date for row in published_day.day.of(Confirmation)}
        for published_day in published
    }
    for published_day in (published_day for published_day in published if published_day.version > 1):
        touched[published_day.day.fund] |= {
            published_day.day.date,
            published_day.day.calendar.add_trading(published_day.day.date, -1),
        }
    funds = [fund for fund, dates in touched.items() if dates]
    if not funds:
        return
    first, last = min(min(touched[fund]) for fund in funds), published[0].day.date
    with run.store.read() as db:
        current = days.between(db, funds, first, last).values()
    restated = {
        (day.fund, day.date): day.version for day in current if day.version > 1 and day.date in touched[day.fund]
    }
    if not restated:
        return
    by_day = defaultdict(list)
    for correction in corrections(run.store, sorted({fund for fund, _ in restated}), first=first, last=last):
        if (correction.fund, correction.date) in restated:
            by_day[correction.fund, correction.date].append(correction)
    documents = [
        notice
        for (fund, _), day_corrections in by_day.items()
        for notice in error_notice.notices(run.home.terms(fund), day_corrections)
    ]
    file_documents(
        run, documents, [Scope(*key, kind, at) for key, at in restated.items() for kind in error_notice.KINDS]
    )


def _registrar_file_alerts(published: Sequence[Published]) -> Iterator[tuple[Published, Finding]]:
    for published_day in published:
        for nav in published_day.close.classes:
            if why := registrar.misfit(
                Quote(published_day.day.terms, published_day.day.date, published_day.version, nav)
            ):
                message = msg("registrar-file", share_class=nav.share_class, why=why)
                yield published_day, finding("alert", message, nav.share_class, fund=published_day.day.fund)


def _deadline_alerts(run: Run, published: Sequence[Published]) -> Iterator[tuple[Published, Finding]]:
    calendar = run.calendar
    by_lag: dict[int, dict[str, Published]] = defaultdict(dict)
    for published_day in published:
        by_lag[published_day.day.terms.valuation.lag][published_day.day.fund] = published_day
    for lag, funds in by_lag.items():
        # A fund with a valuation lag closes an earlier day, but its deadlines count from today.
        today = calendar.add_trading(published[0].day.date, lag)
        with run.store.read() as db:
            listed = deadlines(
                db,
                calendar,
                [published_day.day.terms for published_day in funds.values()],
                today,
                today - _ALERT_PERIOD,
            )
        for deadline in listed:
            published_day = funds[deadline.fund]
            since = calendar.add_trading(published_day.day.previous, lag) if published_day.day.previous else today
            if reminder := warning(deadline, calendar, since, today):
                yield published_day, reminder
