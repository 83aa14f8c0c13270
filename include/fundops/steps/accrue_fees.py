"""`accrue_fees`: the fee ledger, payment instructions, the cash forecast and the reconciliations."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from sqlalchemy import Connection

from fundops.calendar import DAY
from fundops.cash import cover, flows, ledger
from fundops.cash.instructions import AvailableCash, check_instructions
from fundops.cash.payments import raise_payments
from fundops.cash.pending_days import FEEDS, pending_flows
from fundops.cash.voucher import voucher
from fundops.engine.after_nav import after_nav
from fundops.engine.filing import file_documents
from fundops.engine.inbox.row_selection import dated_rows, for_side
from fundops.engine.inputs import Published
from fundops.engine.run import Outcome, Run
from fundops.engine.statements import reconcile_statements
from fundops.model.cash import CashDay, Flow, Payment, Stream, Verdict
from fundops.model.findings import Finding
from fundops.model.rows.cash import Instruction
from fundops.store import days as stored_days
from fundops.store import parts, payments
from fundops.store.deliveries import MANAGER

Found = list[tuple[Published, Finding]]


def accrue_fees(run: Run) -> Outcome:
    return after_nav(run, {"accrue_fees": settle})


def settle(run: Run, days: Sequence[Published]) -> Found:
    """Does the step for one date of one shard.

    Balances are read and payments raised in one transaction, so two runs cannot raise the same payment.
    """
    if not days:
        return []
    date = days[0].day.date
    forecasts = forecasts_of(run, days)
    with run.store.write() as db:
        current = stored_days.between(db, [published.day.fund for published in days], date, date)
        # Another run may have published a later version meanwhile. That run raises its payments, not this one.
        days = [published for published in days if current[published.day.fund, date].version == published.version]
        if not days:
            return []
        findings = _check_instructions(db, days, forecasts)
        raised, payment_findings = _raise_payments(db, days, forecasts)
    file_documents(run, [voucher(payment) for payment in raised])
    for published in days:
        findings += [
            (published, finding)
            for finding in cover.check_cash(published.day, published.close.bank, forecasts[published.day.fund])
        ]
        findings += [(published, finding) for finding in cover.check_collateral(published.day, published.close)]
    return findings + payment_findings + reconcile_statements(run, days)


def forecasts_of(run: Run, days: Sequence[Published]) -> dict[str, list[Flow]]:
    """Returns each fund's expected cash flows, including those of days that a fund with a lag has not yet closed."""
    forecasts = {}
    for published in days:
        day = published.day
        forecasts[day.fund] = flows.forecast(day, published.close)
        if lag := day.terms.valuation.lag:
            tonight = day.calendar.add_trading(day.date, lag)
            with run.store.read() as db:
                stored = [parts.dated(db, [day.fund], [feed], day.date + DAY, tonight, tonight) for feed in FEEDS]
            rows = [row for feed_parts in stored for row in dated_rows(for_side(run, MANAGER, feed_parts))]
            forecasts[day.fund] = flows.netted([*forecasts[day.fund], *pending_flows(day, rows)])
    return forecasts


def available_cash(published: Published, forecast: Sequence[Flow], accepted: Sequence[Verdict]) -> AvailableCash:
    """Returns the cash that the day's instructions can draw on."""
    today = flows.moved(published.day, published.close)
    pending = [verdict for verdict in accepted if verdict.pay_date and verdict.pay_date >= published.day.date]
    return AvailableCash(published.close.bank - flows.total(today), [*today, *forecast], pending)


def _check_instructions(db: Connection, days: Sequence[Published], forecasts: dict[str, list[Flow]]) -> Found:
    """Checks and stores the manager's instructions, and adds the accepted ones to the forecasts."""
    date = days[0].day.date
    rows = {
        published.day.fund: [*published.day.late(Instruction), *published.day.of(Instruction)] for published in days
    }
    accepted: dict[str, list[Verdict]] = defaultdict(list)
    for verdict in payments.accepted(
        db, list(rows), date, [row.instruction_id for fund_rows in rows.values() for row in fund_rows]
    ):
        accepted[verdict.fund].append(verdict)
    verdicts: list[Verdict] = []
    all_findings: Found = []
    for published in days:
        fund = published.day.fund
        forecast = forecasts[fund]
        if rows[fund] or accepted[fund]:
            available = available_cash(
                published, forecast, [verdict for verdict in accepted[fund] if verdict.date <= date]
            )
            answers, findings = check_instructions(published.day, rows[fund], available, accepted[fund])
            verdicts += {answer.instruction_id: answer for answer in answers}.values()
            all_findings += [(published, finding) for finding in findings]
            forecasts[fund] = flows.netted([*forecast, *available.unbooked()])
    payments.save_verdicts(db, list(rows), date, verdicts)
    return all_findings


def _raise_payments(
    db: Connection, days: Sequence[Published], forecasts: dict[str, list[Flow]]
) -> tuple[list[Payment], Found]:
    """Returns the payments that any run raised on this date: one may have been killed before it filed them."""
    date, funds = days[0].day.date, [published.day.fund for published in days]
    balances, with_later_days = payments.load_balances(db, funds), payments.with_later_days(db, funds, date)
    before = {fund: record for fund, _, record in payments.each_cash_day(db, funds, date, date)}
    known = [payment for payment, _ in payments.load_payments(db, funds, date)]
    used_ids = defaultdict(set)
    for payment in known:
        used_ids[payment.fund].add(payment.id)
    new: list[Payment] = []
    findings: Found = []
    changed_days: dict[str, CashDay] = {}
    changed_balances: dict[str, dict[Stream, Decimal]] = {}
    for published in days:
        day, close, fund = published.day, published.close, published.day.fund
        entered = dict(before[fund].paid) if fund in before else {}
        result = raise_payments(day, close, balances[fund], entered, used_ids[fund], latest=fund not in with_later_days)
        new += result.payments
        findings += [(published, finding) for finding in result.findings]
        record = CashDay(
            bank=close.bank,
            ledger=ledger.entries(day.terms, close, published.previous),
            registrar=flows.nettings(day, [*close.settled, *close.dues]),
            forecast=forecasts[fund],
            paid=list(result.paid.items()),
        )
        if record != before.get(fund):
            changed_days[fund] = record
        if (left := {stream: amount for stream, amount in result.balances.items() if amount}) != balances[fund]:
            changed_balances[fund] = left
    payments.add_payments(db, new)
    payments.save_balances(db, changed_balances)
    payments.save_cash_days(db, date, changed_days)
    return [payment for payment in known + new if payment.raised_on == date], findings
