"""`close_day`: holds any fund that no step closed or held, files the house's documents, and sends the alerts."""

import dataclasses

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops import program
from fundops.engine import order, outbox
from fundops.engine.house_files import file_house_documents, unfiled_runs
from fundops.engine.inbox.ingest import listing
from fundops.engine.run import Outcome, Run
from fundops.messages import msg
from fundops.model.findings import Finding
from fundops.quality.report import render
from fundops.steps.prepare_due import restate
from fundops.store import days, deliveries, findings, holds
from fundops.store.deliveries import Delivery
from fundops.store.holds import HOUSE, Hold

STEP = "close_day"
_FUNDS_NAMED = 8


def close_day(run: Run) -> Outcome:
    with run.store.write() as db:
        holds.replace(db, run.funds, run.date, [STEP], _passed_over(run, db))
    with run.store.read() as db:
        held = holds.open_holds(db, None if run.only is None else [*run.funds, HOUSE], run.date)
        published_days = [day for day in days.of_run(db, run.date, run.funds) if not day.stale]
        dates = sorted({run.date, *(day.date for day in published_days), *(hold.date for hold in held)})
        published = days.of_run(db, run.date)
        run_days = {(day.fund, day.date) for day in published} | {("", run.date)}
        run_days |= {(hold.fund, hold.date) for hold in holds.open_holds(db, None, run.date)}
        day_findings = [
            entry for date in dates for entry in findings.load_findings(db, None, date) if entry[:2] in run_days
        ]
        delivered = deliveries.current(db, run.date, run.date)
    funds = {"", *run.funds}
    notes = [
        f"{fund or 'Files'} {date}: {finding}"
        for fund, date, _, finding in day_findings
        if finding.severity == "alert" and fund in funds
    ]
    if kept := {day.fund for day in published_days if day.program != program.current()}:
        notes.append(
            f"{len(kept)} fund(s) keep what an earlier fundops published for this day. "
            f"`fundops correct {run.date} --reason TEXT --dry-run` shows what today's rules would change."
        )
    if run.only is not None and (left := left_stale(run)):
        notes.append(left)
    if not run.rehearsal:
        checks = [replace(finding, fund=fund) for fund, _, step, finding in day_findings if step == "check_quality"]
        _write_quality_report(run, delivered, checks)
    for date in unfiled_runs(run):
        _finish_earlier(dataclasses.replace(run, date=date))
    file_house_documents(run)
    restate(run, [day.fund for day in published if day.version > 1 or day.custodian_version > 1])
    notes += outbox.send(run)
    return Outcome(len({day.fund for day in published_days} - {hold.fund for hold in held}), held, notes)


def left_stale(run: Run) -> str:
    """Names the funds whose published day of this date is out of date, or returns ""."""
    with run.store.read() as db:
        stale = {
            day.fund: day.stale for day in days.stale(db) if day.run_date == run.date and day.fund in run.home.funds
        }
    if not stale:
        return ""
    funds = list(stale)
    return str(msg("left-stale", count=len(funds), funds=funds[:_FUNDS_NAMED], date=run.date, detail=stale[funds[0]]))


def _passed_over(run: Run, db: Connection) -> list[Hold]:
    """Returns a hold for each fund that is due, but is neither published nor held by another step."""
    explained = {hold.fund for hold in holds.open_holds(db, run.funds, run.date) if hold.step != STEP}
    fund_runs, waiting = order.fund_runs(run, db)
    held = [replace(hold, step=STEP) for hold in waiting]
    for fund_run in fund_runs:
        if any(date not in fund_run.existing or fund_run.existing[date].stale for date in fund_run.dates):
            command = order.run_again(fund_run.fund, run.date, run.date)
            reason = msg("held.then", why=msg("held.passed-over"), command=command)
            held.append(Hold(fund_run.fund, fund_run.dates[-1], STEP, reason, run.date))
    return [hold for hold in held if hold.fund not in explained]


def _finish_earlier(run: Run) -> None:
    """Writes the house's files of a run that stopped after it had published."""
    with run.store.read() as db:
        delivered, found = deliveries.current(db, run.date, run.date), findings.load_findings(db, None, run.date)
    _write_quality_report(
        run, delivered, [replace(check, fund=fund) for fund, _, step, check in found if step == "check_quality"]
    )
    file_house_documents(run)


def _write_quality_report(run: Run, delivered: list[Delivery], checks: list[Finding]) -> None:
    if not (delivered or checks):
        return
    files = [(file.path, file.format) for file in delivered]
    left_out = sorted(run.home.inbox.sizes(str(run.date)).keys() - listing(run.home, run.date).keys())
    page = render(run.date, files, checks, {file.path: file.account or () for file in delivered}, left_out)
    path, out = f"{run.date}/quality.html", run.home.out
    if not (out.exists(path) and out.read(path) == page):
        out.write(path, page)
