"""The day's reports: each fund's after its NAV, and the house's when the day closes."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.documents.document import Document, Scope, named
from fundops.documents.html import to_html
from fundops.engine.deadlines import deadlines
from fundops.engine.error_record import corrections
from fundops.engine.filing import file_documents
from fundops.engine.run import Run
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.prepared import Prepared
from fundops.model.rows.fund import Confirmation
from fundops.reports.daily import error_notice, navs, placement, registrar
from fundops.reports.daily.navs import Quote
from fundops.reports.daily.valuation_table import valuation_table
from fundops.reports.deadlines import warning
from fundops.reports.periodic.period import income_carried
from fundops.steps.prepare_due import restate
from fundops.steps.published import Published
from fundops.store import days, prepared, versions
from fundops.store.days import Day
from fundops.terms.dated import in_force
from fundops.terms.load import parse_terms
from fundops.terms.model import Terms

_WATCHED = dt.timedelta(200)  # after its period, a report raises alerts for this long


def issue(run: Run, published: Sequence[Published]) -> list[tuple[Published, Finding]]:
    if not run.rehearsal:
        file_documents(run, [_valuation_table(one) for one in published])
        _disclose_placements(run, published)
        _draft_notices(run, published)
    return [*_misfits(published), *_deadline_alerts(run, published)]


def issue_house(run: Run) -> None:
    """Covers every fund that the date's run has published so far, whichever funds this run was for."""
    if run.rehearsal:
        return
    with run.store.read() as db:
        struck = days.of_run(db, run.date)
        terms = {day.fund: _terms(run, db, day) for day in struck}
        quotes = _quotes(db, terms, struck)
        holidays = list(_holiday_announcements(run, db, terms))
    version = sum(day.version for day in struck)  # grows with every fund and every correction
    made = []
    if quotes:
        made.append(named("", run.date, "nav-file", "nav", "csv", navs.nav_file(quotes), version))
    for manager in sorted({one.manager for one in terms.values()}):
        paper = navs.announcement(manager, run.date, [quote for quote in quotes if quote.terms.manager == manager])
        made.append(named("", run.date, "nav-announcement", f"净值公告_{manager}", "html", to_html(paper), version))
    made += registrar.files(run.date, quotes, version)
    scopes = [Scope("", run.date, kind, version) for kind in ("nav-announcement", registrar.KIND)]
    file_documents(run, made + holidays, scopes)
    restate(run, [day.fund for day in struck if day.version > 1 or day.tally > 1])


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


def _terms(run: Run, db: Connection, day: Day) -> Terms:
    """A published NAV stays in the day's files even if its terms have since been spoiled or removed."""
    terms = run.home.readable_terms.get(day.fund)
    return terms or parse_terms(day.fund, versions.load_basis(db, day.basis).terms)


def _quotes(db: Connection, terms: dict[str, Terms], struck: Sequence[Day]) -> list[Quote]:
    by_date = defaultdict(list)
    for day in struck:
        by_date[day.date].append(day.fund)
    quotes = []
    for date, funds in by_date.items():
        money = versions.load_closes(db, [fund for fund in funds if terms[fund].valuation.daily_income], date)
        incomes: dict[str, dict[str, Decimal]] = {fund: income_carried(close) for fund, close in money.items()}
        for one in versions.load_navs(db, funds, date, date):
            income = incomes.get(one.fund, {}).get(one.figures.share_class)
            quotes.append(Quote(terms[one.fund], date, one.version, one.figures, income))
    return sorted(quotes, key=lambda quote: (quote.terms.id, quote.date, quote.nav.share_class))


def _holiday_announcements(run: Run, db: Connection, terms: dict[str, Terms]) -> Iterator[Document]:
    """A weekend counts as a holiday."""
    calendar = run.calendar
    first = calendar.add_trading(run.date, -1) + DAY
    money = [fund for fund in terms if terms[fund].valuation.daily_income]
    by_fund = defaultdict(list)
    if calendar.is_trading(run.date) and first < run.date:
        for one in versions.load_navs(db, money, first, run.date):
            by_fund[one.fund].append(Quote(terms[one.fund], one.date, one.version, one.figures))
    for fund, quotes in by_fund.items():
        if quotes[0].date < quotes[-1].date == run.date:
            page, version = to_html(navs.holiday_announcement(quotes)), sum(quote.version for quote in quotes)
            yield named(fund, run.date, "holiday-announcement", "节假日收益公告", "html", page, version)
