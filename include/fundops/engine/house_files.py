"""The files that cover all of a day's funds: the NAV file, the announcements and the registrar's file 07."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.documents.document import Document, Scope, named
from fundops.documents.html import to_html
from fundops.engine.filing import file_documents
from fundops.engine.run import Run
from fundops.reports.daily import navs, registrar
from fundops.reports.daily.navs import Quote
from fundops.reports.periodic.period import income_carried
from fundops.store import days, documents, versions
from fundops.store.days import Day
from fundops.terms.load import parse_terms
from fundops.terms.model import Terms

_CATCH_UP = dt.timedelta(days=31)


def file_house_documents(run: Run) -> None:
    """Files the house's documents for all funds published on the run's date, not only the funds of this run."""
    if run.rehearsal:
        return
    with run.store.read() as db:
        published_days = days.of_run(db, run.date)
        terms = {day.fund: _terms(run, db, day) for day in published_days}
        quotes = _quotes(db, terms, published_days)
        holidays = list(_holiday_announcements(run, db, terms))
    version = sum(day.version for day in published_days)  # grows with every fund and every correction
    new = []
    if quotes:
        new.append(named("", run.date, "nav-file", "nav", "csv", navs.nav_file(quotes), version))
    for manager in sorted({fund_terms.manager for fund_terms in terms.values()}):
        content = navs.announcement(manager, run.date, [quote for quote in quotes if quote.terms.manager == manager])
        new.append(named("", run.date, "nav-announcement", f"净值公告_{manager}", "html", to_html(content), version))
    new += registrar.files(run.date, quotes, version)
    scopes = [Scope("", run.date, kind, version) for kind in ("nav-announcement", registrar.KIND)]
    file_documents(run, new + holidays, scopes)


def unfiled_runs(run: Run) -> list[dt.date]:
    """The recent earlier runs that published a NAV which their NAV file does not have."""
    if run.rehearsal:
        return []
    with run.store.read() as db:
        published = days.versions_by_run(db, run.date - _CATCH_UP, run.date - DAY)
        filed = documents.load(db, [""], run.date - _CATCH_UP, run.date - DAY, ["nav-file"])
    versions_filed = {record.date: record.version for record in filed}
    return [date for date, version in published.items() if versions_filed.get(date, 0) < version]


def _terms(run: Run, db: Connection, day: Day) -> Terms:
    """Returns the fund's terms, or the stored ones if the file is now unreadable or gone: its NAV must stay listed."""
    terms = run.home.readable_terms.get(day.fund)
    return terms or parse_terms(day.fund, versions.load_basis(db, day.basis).terms)


def _quotes(db: Connection, terms: dict[str, Terms], published_days: Sequence[Day]) -> list[Quote]:
    by_date = defaultdict(list)
    for day in published_days:
        by_date[day.date].append(day.fund)
    quotes = []
    for date, funds in by_date.items():
        money = versions.load_closes(db, [fund for fund in funds if terms[fund].valuation.daily_income], date)
        incomes: dict[str, dict[str, Decimal]] = {fund: income_carried(close) for fund, close in money.items()}
        for nav in versions.load_navs(db, funds, date, date):
            income = incomes.get(nav.fund, {}).get(nav.figures.share_class)
            quotes.append(Quote(terms[nav.fund], date, nav.version, nav.figures, income))
    return sorted(quotes, key=lambda quote: (quote.terms.id, quote.date, quote.nav.share_class))


def _holiday_announcements(run: Run, db: Connection, terms: dict[str, Terms]) -> Iterator[Document]:
    """Yields each money fund's income announcement after a holiday. A weekend counts as a holiday."""
    calendar = run.calendar
    first = calendar.add_trading(run.date, -1) + DAY
    money = [fund for fund in terms if terms[fund].valuation.daily_income]
    by_fund = defaultdict(list)
    if calendar.is_trading(run.date) and first < run.date:
        for nav in versions.load_navs(db, money, first, run.date):
            by_fund[nav.fund].append(Quote(terms[nav.fund], nav.date, nav.version, nav.figures))
    for fund, quotes in by_fund.items():
        if quotes[0].date < quotes[-1].date == run.date:
            page, version = to_html(navs.holiday_announcement(quotes)), sum(quote.version for quote in quotes)
            yield named(fund, run.date, "holiday-announcement", "节假日收益公告", "html", page, version)
