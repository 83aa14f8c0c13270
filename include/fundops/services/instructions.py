"""Checks the manager's instructions as they come in, without waiting for the evening's close."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fundops.cash.instructions import check_instructions
from fundops.engine.inputs import published
from fundops.engine.run import Run
from fundops.errors import FundopsError
from fundops.feeds.read import read
from fundops.feeds.reading import Context
from fundops.home import Home
from fundops.model.cash import Verdict
from fundops.model.findings import Finding
from fundops.model.rows import Row
from fundops.model.rows.cash import Authorisation, Instruction
from fundops.steps.accrue_fees import available_cash, forecasts_of
from fundops.store import days, payments
from fundops.store.database import Store


def preview(home: Home, store: Store, files: Sequence[Path]) -> tuple[list[Verdict], list[Finding]]:
    """Checks the files' instructions against each fund's latest published day, and stores nothing.

    Authorisations in the files count too.
    """
    rows = _read(home, files)
    by_fund: dict[str, list[Instruction]] = defaultdict(list)
    for row in rows:
        if isinstance(row, Instruction):
            by_fund[row.fund].append(row)
    if not by_fund:
        raise FundopsError("There is no instruction here. The columns instruction_id, fund and date are needed.")
    verdicts, findings = [], []
    for fund, instructions in sorted(by_fund.items()):
        home.terms(fund)
        with store.read() as db:
            if (date := days.latest(db, fund)) is None:
                raise FundopsError(f"{fund} has no published day, so its cash is not known.")
            accepted = payments.accepted(db, [fund], date, [row.instruction_id for row in instructions])
        run = Run(home, store, date)
        (latest,) = published(run, [(fund, date)])
        authorisations = [row for row in rows if isinstance(row, Authorisation) and row.fund == fund]
        day = replace(latest.day, rows={Authorisation.feed: [*authorisations, *latest.day.of(Authorisation)]})
        available = available_cash(latest, forecasts_of(run, [latest])[fund], accepted)
        answers, fund_findings = check_instructions(day, instructions, available, accepted)
        asked = {row.instruction_id for row in instructions} - {finding.subject for finding in fund_findings}
        verdicts += [verdict for verdict in accepted if verdict.instruction_id in asked] + answers
        findings += fund_findings
    return verdicts, findings


def _read(home: Home, files: Sequence[Path]) -> list[Row]:
    context = Context(home.readable_terms, home.layouts, calendar=home.calendar, funds=home.funds)
    rows = []
    for file in files:
        reading = read(file.name, file.read_bytes(), context)
        if refused := [str(finding) for finding in reading.findings if finding.severity == "hold"]:
            raise FundopsError("\n".join(refused))
        rows += [row for frame in reading.frames for row in frame.rows]
    return rows
