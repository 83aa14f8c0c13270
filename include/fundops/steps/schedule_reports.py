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

_WATCHED = dt.timedelta(200)  # after its period, a report raises alerts for this long


def schedule_reports(run: Run) -> Outcome:
    return after_nav(run, {"schedule_reports": issue})


def issue(run: Run, published: Sequence[Published]) -> list[tuple[Published, Finding]]:
    if not run.rehearsal:
        file_documents(run, [_valuation_table(one) for one in published])
        _disclose_placements(run, published)
        _draft_notices(run, published)
    return [*_misfits(published), *_deadline_alerts(run, published)]


def _valuation_table(one: Published) -> Document:
    data = valuation_table(one.day, one.close, one.previous, one.version)
    return named(one.day.fund, one.day.date, "valuation-table", "估值表", "xlsx", data, one.version)


def _disclose_placements(run: Run, published: Sequence[Published]) -> None:
    made, gone = [], []
    for one in (one for one in published if in_force(one.day.terms.reports.placement, one.day.date)):
        fund, date = one.day.fund, one.day.date
        if trades := placement.placements(one.day, one.close):
            page = to_html(placement.disclosure(one.day, one.close, trades))
            made.append(named(fund, date, "placement", "非公开发行股票公告", "html", page, one.version))
        elif one.version > 1:
            gone.append(Scope(fund, date, "placement", one.version))
    if made or gone:
        filed = file_documents(run, made, gone)
        with run.store.write() as db:
            prepared.drop(db, [(scope.fund, scope.date, "placement") for scope in gone])
            prepared.save(db, [Prepared(one.fund, one.date, "placement", one.edition, run.date) for one in filed])


def _draft_notices(run: Run, published: Sequence[Published]) -> None:
    """For a day that was restated, and again when a confirmation dealt on it arrives or is changed."""
    touched = {one.day.fund: {row.trade_date for row in one.day.of(Confirmation)} for one in published}
    for one in (one for one in published if one.version > 1):
        touched[one.day.fund] |= {one.day.date, one.day.calendar.add_trading(one.day.date, -1)}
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
    found = defaultdict(list)
    for correction in corrections(run.store, sorted({fund for fund, _ in restated}), first=first, last=last):
        if (correction.fund, correction.date) in restated:
            found[correction.fund, correction.date].append(correction)
    made = [one for (fund, _), own in found.items() for one in error_notice.notices(run.home.terms(fund), own)]
    file_documents(run, made, [Scope(*key, kind, at) for key, at in restated.items() for kind in error_notice.KINDS])


def _misfits(published: Sequence[Published]) -> Iterator[tuple[Published, Finding]]:
    for one in published:
        for nav in one.close.classes:
            if why := registrar.misfit(Quote(one.day.terms, one.day.date, one.version, nav)):
                message = msg("registrar-file", share_class=nav.share_class, why=why)
                yield one, finding("alert", message, nav.share_class, fund=one.day.fund)


def _deadline_alerts(run: Run, published: Sequence[Published]) -> Iterator[tuple[Published, Finding]]:
    calendar = run.calendar
    by_lag: dict[int, dict[str, Published]] = defaultdict(dict)
    for one in published:
        by_lag[one.day.terms.valuation.lag][one.day.fund] = one
    for lag, funds in by_lag.items():
        # A fund that waits for its prices strikes an earlier day, but its deadlines do not wait.
        today = calendar.add_trading(published[0].day.date, lag)
        with run.store.read() as db:
            listed = deadlines(db, calendar, [one.day.terms for one in funds.values()], today, today - _WATCHED)
        for deadline in listed:
            one = funds[deadline.fund]
            since = calendar.add_trading(one.day.previous, lag) if one.day.previous else today
            if reminder := warning(deadline, calendar, since, today):
                yield one, reminder
