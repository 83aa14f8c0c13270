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
    """One date of one shard. Balances are read and instructions raised in one turn, so two runs cannot both raise."""
    if not days:
        return []
    date = days[0].day.date
    forecasts = forecasts_of(run, days)
    with run.store.write() as db:
        current = stored_days.between(db, [one.day.fund for one in days], date, date)
        # Another run may have published a later version meanwhile. That run, not this one, pays by it.
        days = [one for one in days if current[one.day.fund, date].version == one.version]
        if not days:
            return []
        found = _check_instructions(db, days, forecasts)
        raised, more = _raise_payments(db, days, forecasts)
    file_documents(run, [voucher(payment) for payment in raised])
    for one in days:
        found += [(one, finding) for finding in cover.check_cash(one.day, one.close.bank, forecasts[one.day.fund])]
        found += [(one, finding) for finding in cover.check_collateral(one.day, one.close)]
    return found + more + reconcile_statements(run, days)


def forecasts_of(run: Run, days: Sequence[Published]) -> dict[str, list[Flow]]:
    found = {}
    for one in days:
        day = one.day
        found[day.fund] = flows.forecast(day, one.close)
        if lag := day.terms.valuation.lag:
            tonight = day.calendar.add_trading(day.date, lag)
            with run.store.read() as db:
                stored = [parts.dated(db, [day.fund], [feed], day.date + DAY, tonight, tonight) for feed in FEEDS]
            rows = [row for own in stored for row in dated_rows(for_side(run, MANAGER, own))]
            found[day.fund] = flows.netted([*found[day.fund], *pending_flows(day, rows)])
    return found


def available_cash(one: Published, forecast: Sequence[Flow], accepted: Sequence[Verdict]) -> AvailableCash:
    today = flows.moved(one.day, one.close)
    pending = [verdict for verdict in accepted if verdict.pay_date and verdict.pay_date >= one.day.date]
    return AvailableCash(one.close.bank - flows.total(today), [*today, *forecast], pending)


def _check_instructions(db: Connection, days: Sequence[Published], forecasts: dict[str, list[Flow]]) -> Found:
    """Adds those that are accepted to the forecasts."""
    date = days[0].day.date
    rows = {one.day.fund: [*one.day.late(Instruction), *one.day.of(Instruction)] for one in days}
    accepted: dict[str, list[Verdict]] = defaultdict(list)
    for verdict in payments.accepted(
        db, list(rows), date, [row.instruction_id for own in rows.values() for row in own]
    ):
        accepted[verdict.fund].append(verdict)
    verdicts: list[Verdict] = []
    found: Found = []
    for one in days:
        fund = one.day.fund
        forecast = forecasts[fund]
        if rows[fund] or accepted[fund]:
            available = available_cash(one, forecast, [verdict for verdict in accepted[fund] if verdict.date <= date])
            answers, findings = check_instructions(one.day, rows[fund], available, accepted[fund])
            verdicts += {answer.instruction_id: answer for answer in answers}.values()
            found += [(one, finding) for finding in findings]
            forecasts[fund] = flows.netted([*forecast, *available.unbooked()])
    payments.save_verdicts(db, list(rows), date, verdicts)
    return found


def _raise_payments(
    db: Connection, days: Sequence[Published], forecasts: dict[str, list[Flow]]
) -> tuple[list[Payment], Found]:
    """Gives all that this date has raised, in any run: an earlier one may have been killed before it filed them."""
    date, funds = days[0].day.date, [one.day.fund for one in days]
    balances, behind = payments.load_balances(db, funds), payments.with_later_days(db, funds, date)
    before = {fund: record for fund, _, record in payments.each_cash_day(db, funds, date, date)}
    known = [payment for payment, _ in payments.load_payments(db, funds, date)]
    taken = defaultdict(set)
    for payment in known:
        taken[payment.fund].add(payment.id)
    new: list[Payment] = []
    found: Found = []
    changed_days: dict[str, CashDay] = {}
    changed_balances: dict[str, dict[Stream, Decimal]] = {}
    for one in days:
        day, close, fund = one.day, one.close, one.day.fund
        entered = dict(before[fund].paid) if fund in before else {}
        result = raise_payments(day, close, balances[fund], entered, taken[fund], latest=fund not in behind)
        new += result.payments
        found += [(one, finding) for finding in result.findings]
        record = CashDay(
            bank=close.bank,
            ledger=ledger.entries(day.terms, close, one.previous),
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
    return [payment for payment in known + new if payment.raised_on == date], found
