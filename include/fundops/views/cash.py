"""Payments, the fee ledger, settlement, the cash forecast and reconciliation."""

import datetime as dt
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from msgspec import structs
from sqlalchemy import Connection

from fundops.calendar import days_after
from fundops.cash.breaks import histories
from fundops.cash.words import in_words
from fundops.model.cash import Verdict
from fundops.model.decisions.cash import CloseBreak
from fundops.store import days, decisions, payments, reconciliations
from fundops.views import Query, Rows, View


def raised(db: Connection, query: Query) -> Rows:
    """The payments raised. With a date: those raised by that day's close, or payable on it."""
    for payment, at in payments.load_payments(db, query.funds, query.first):
        if query.date in (None, payment.raised_on, payment.pay_date):
            yield structs.asdict(payment) | {
                "date": payment.raised_on,
                "class": payment.share_class,
                "payee": payment.payee.name,
                "in_words": in_words(payment.amount),
                "raised_at": at,
            }


def fee_ledger(db: Connection, query: Query) -> Rows:
    """The fees payable, by month. With a date: as they stood at that close."""
    lines: dict[tuple[str, dt.date, str, str], dict[str, Any]] = {}
    for fund, date, record in payments.each_cash_day(db, query.funds, last=query.last):
        for entry in record.ledger:
            line = lines.setdefault((fund, entry.month, entry.fee, entry.share_class), {"paid_on": None})
            line |= {name: line.get(name, 0) + getattr(entry, name) for name in ("accrued", "carried", "paid")}
            line["payee"] = entry.payee
            if entry.paid:
                line["paid_on"] = date
    for (fund, month, fee, share_class), line in sorted(lines.items()):
        name = {"fund": fund, "month": f"{month:%Y-%m}", "fee": fee, "class": share_class}
        yield name | line | {"outstanding": line["accrued"] + line["carried"] - line["paid"]}


def settlement(db: Connection, query: Query) -> Rows:
    for fund, date, record in payments.each_cash_day(db, query.funds, query.first, query.last):
        for netting in record.registrar:
            extra = {
                "settle_date": netting.date,
                "net": netting.net,
                "status": "due" if netting.date > date else "settled",
            }
            yield structs.asdict(netting) | extra | {"fund": fund, "date": date}


def ladder(db: Connection, query: Query) -> Rows:
    """The cash forecast, with a running balance."""
    for fund, date, record in payments.each_cash_day(db, query.funds, query.first, query.last):
        balance: Decimal = record.bank
        place = {"fund": fund, "date": date}
        yield place | {"value_date": date, "kind": "bank", "subject": "", "amount": None, "balance": balance}
        for flow in record.forecast:
            balance += flow.amount
            yield structs.asdict(flow) | place | {"value_date": flow.date, "balance": balance}


def instructions(db: Connection, query: Query) -> Rows:
    yield from map(answer, payments.load_verdicts(db, query.funds, query.first, query.last))


def answer(verdict: Verdict) -> dict[str, Any]:
    """Returns a checked instruction as a row."""
    status = "accepted" if verdict.accepted else "refused"
    return structs.asdict(verdict) | {"status": status, "reason": "; ".join(map(str, verdict.reasons))}


def reconciliation(db: Connection, query: Query) -> Rows:
    """The reconciliation breaks. With a date: those open on it, or closed on it. Age is in trading days."""
    decided = decisions.in_force(db, query.funds)
    for history in histories(reconciliations.since_first_difference(db, query.funds, query.last)):
        if history.closed and history.closed < query.first:
            continue
        difference, closed = history.difference, history.closed
        status, note = "closed" if closed else "timing" if difference.timing else "open", str(difference.timing)
        for decision in decided.get(history.fund, ()):
            if isinstance(decision, CloseBreak) and decision.difference == history.id and decision.date <= query.last:
                closed = min(closed or decision.date, decision.date)
                status, note = "explained", f"{decision.by}: {decision.reason}"
        until = closed or query.date or days.latest(db, history.fund) or history.seen
        yield structs.asdict(difference) | {
            "fund": history.fund,
            "id": history.id,
            "of": history.of,
            "since": history.since,
            "date": history.seen,
            "difference": difference.ours - difference.theirs,
            "status": status,
            "age": sum(map(query.home.calendar.is_trading, days_after(history.since, until))),
            "closed": closed,
            "note": note,
            "row": difference.row or None,
        }


def _view(about: str, columns: str, rows: Callable[[Connection, Query], Rows], *, daily: bool = False) -> View:
    return View(about, tuple(columns.split()), rows, daily=daily)


VIEWS = {
    "payments": _view(
        "Payment instructions raised",
        "fund date id kind class pay_date pay_by amount adjustment payee purpose in_words after_the_day raised_at",
        raised,
    ),
    "fee-ledger": _view(
        "Fees payable, by month and payee",
        "fund month fee class payee accrued carried paid outstanding paid_on",
        fee_ledger,
    ),
    "settlement": _view(
        "Net settlement with the registrar",
        "fund date settle_date receivable payable net by status",
        settlement,
        daily=True,
    ),
    "cash": _view("The cash forecast", "fund date value_date kind subject amount balance", ladder, daily=True),
    "instructions": _view(
        "The manager's instructions, accepted or refused",
        "fund date instruction_id status reason pay_date amount sender payee purpose source",
        instructions,
    ),
    "reconciliation": _view(
        "Breaks with the bank, depository, registrar and futures broker",
        "fund id of subject since date ours theirs difference status age closed note file row",
        reconciliation,
    ),
}
