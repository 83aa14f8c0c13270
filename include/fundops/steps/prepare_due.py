"""`prepare_due`: prepares the periodic reports that are due, and again when their books are corrected."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from hashlib import sha256

import msgspec

from fundops.documents.document import Document
from fundops.documents.html import to_html
from fundops.documents.xlsx import to_xlsx
from fundops.engine.deadlines import deadlines
from fundops.engine.filing import file_documents
from fundops.engine.period_books import NotReady, period_books
from fundops.engine.run import Outcome, Run
from fundops.engine.step_result import findings_of_error
from fundops.errors import FundopsError, said
from fundops.messages import msg
from fundops.model.prepared import Prepared
from fundops.reports.deadlines import PERIODS, Deadline, Period, periods
from fundops.reports.periodic import assemble
from fundops.store import prepared
from fundops.store.database import FAILURES
from fundops.store.holds import Hold
from fundops.terms.model import Terms

STEP = "prepare_due"


def prepare_due(run: Run, *, again: bool = False) -> Outcome:
    """Prepares what is due.

    `again` also redoes unreviewed reports, to use benchmark levels or descriptions that came late.
    """
    outcome = Outcome()
    for shard in run.shards():
        funds = []
        for fund in shard.funds:
            try:
                funds.append(run.home.terms(fund))
            except FundopsError as error:
                outcome.held.append(Hold(fund, run.date, STEP, said(error), run.date))
        with run.store.read() as db:
            listed = deadlines(db, run.calendar, funds, run.date)
            ready, changes = prepared.load(db, shard.funds), prepared.Restatements(db, shard.funds)
        wanted = []
        for deadline in (deadline for deadline in listed if deadline.report in PERIODS):
            old = ready.get((deadline.fund, deadline.period_end, deadline.report))
            if (
                old is None
                or old.books != changes.until(deadline.fund, deadline.period_end)
                or _needs_redo(run, deadline, old, again)
            ):
                wanted.append((deadline.fund, deadline.period_end, deadline.report))
        outcome += _prepare(run, wanted)
    return outcome


def restate(run: Run, corrected: Collection[str]) -> Outcome:
    """Prepares again the reports whose books were corrected.

    A report waits while its days are still being corrected.
    """
    funds = [fund for fund in run.funds if fund in corrected and fund in run.home.readable_terms]
    with run.store.read() as db:
        changes = prepared.Restatements(db, funds)
        ready = prepared.load(db, list(changes.by_fund)).values()
    outdated = [
        record
        for record in ready
        if record.report in PERIODS and record.books != changes.until(record.fund, record.period_end)
    ]
    return _prepare(run, [record.key for record in outdated])


def _needs_redo(run: Run, deadline: Deadline, old: Prepared, again: bool) -> bool:
    return deadline.waiting_for == "review" and (
        again or old.terms != _printed_terms_digest(run.home.terms(deadline.fund))
    )


def _printed_terms_digest(terms: Terms) -> str:
    """Hashes the terms that a report prints. Terms that change its figures restate the books, so they are left out."""
    shown = (terms.name, terms.manager, terms.custodian, terms.start, terms.classes, terms.reports.benchmark)
    return sha256(msgspec.json.encode(shown)).hexdigest()[:16]


def _prepare(run: Run, wanted: Sequence[prepared.Key]) -> Outcome:
    outcome = Outcome()
    waiting: dict[str, list[str]] = defaultdict(list)
    for fund, end, report in () if run.rehearsal else wanted:
        period = next((period for period in periods(run.home.terms(fund), end, end) if period.report == report), None)
        if period is None:  # the terms no longer require it
            continue
        try:
            outcome += _prepare_one(run, fund, period)
        except NotReady as why:
            waiting[fund].append(f"the {report} report for {end} waits: {why}")
        except FAILURES:
            raise
        except Exception as error:
            reason = msg("held.report", report=report, period_end=end, cause=findings_of_error(error)[0].in_full)
            outcome.held.append(Hold(fund, end, STEP, reason, run.date))
    for fund, reasons in waiting.items():
        later = f" Other reports waiting: {len(reasons) - 1}." if len(reasons) > 1 else ""
        outcome.notes.append(f"{fund}: {reasons[0]}{later}")
    return outcome


def _prepare_one(run: Run, fund: str, period: Period) -> Outcome:
    books, restatements = period_books(run, fund, period)
    content, stem = assemble.report(books), f"{assemble.title(period)}_{fund}"
    page, _ = file_documents(
        run,
        [
            Document(fund, period.end, period.report, f"{stem}.{suffix}", write(content), restatements)
            for suffix, write in (("html", to_html), ("xlsx", to_xlsx))
        ],
    )
    if page.version > restatements:  # a run that saw a later correction was quicker
        return Outcome()
    note, today = "; ".join(books.gaps), max(run.date, period.end)
    with run.store.write() as db:
        old = prepared.load(db, [fund], period.end).get((fund, period.end, period.report))
        record = Prepared(
            fund, period.end, period.report, page.edition, today, restatements, _printed_terms_digest(books.terms), note
        )
        prepared.save(db, [record])
    if old and old.edition == page.edition:
        return Outcome()
    return Outcome(1, notes=[f"{fund}: {run.home.out.url(page.path)}" + f" ({note})" * bool(note)])
