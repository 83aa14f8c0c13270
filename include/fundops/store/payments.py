"""Payment instructions, which are never changed or deleted, and each fund's cash day by day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from sqlalchemy import Boolean, Column, Connection, Date, Index, Table, Text, delete, insert, select

from fundops.model.cash import CashDay, Payment, Stream, Verdict
from fundops.store.schema import Exact, Moment, Packed, batches, metadata, now, of_funds

_LONGEST_GAP = dt.timedelta(days=31)  # no fund goes longer without a valuation day

payments = Table(
    "payments",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("id", Text, primary_key=True),
    Column("pay_date", Date, nullable=False),
    Column("raised_at", Moment, nullable=False),
    Column("body", Packed(Payment), nullable=False),
    Index(None, "fund", "pay_date"),
)
# What the books have paid, less what has been instructed. A stream with a zero balance has no row.
uninstructed = Table(
    "uninstructed",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("share_class", Text, primary_key=True),
    Column("amount", Exact, nullable=False),
)
cash_days = Table(
    "cash_days",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("body", Packed(CashDay), nullable=False),
)
verdicts = Table(
    "instruction_verdicts",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("instruction_id", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("pay_date", Date),
    Column("accepted", Boolean, nullable=False),
    Column("body", Packed(Verdict), nullable=False),
    Index(None, "fund", "pay_date"),
)


def add_payments(db: Connection, new: Sequence[Payment]) -> None:
    if new:
        rows = [
            {"fund": payment.fund, "id": payment.id, "pay_date": payment.pay_date, "raised_at": now(), "body": payment}
            for payment in new
        ]
        db.execute(insert(payments), rows)


def load_payments(
    db: Connection, funds: Sequence[str] | None, first: dt.date = dt.date.min
) -> list[tuple[Payment, dt.datetime]]:
    """Returns the payments payable from that date on, each with when it was raised."""
    query = select(payments.c.body, payments.c.raised_at).where(payments.c.pay_date >= first)
    loaded = [(row.body, row.raised_at) for row in of_funds(db, query, payments, funds)]
    return sorted(loaded, key=lambda pair: (pair[0].pay_date, pair[0].fund, pair[0].id))


def load_balances(db: Connection, funds: Sequence[str]) -> dict[str, dict[Stream, Decimal]]:
    """Returns, by fund and stream, what the books have paid but no instruction covers."""
    by_fund: dict[str, dict[Stream, Decimal]] = defaultdict(dict)
    for row in of_funds(db, select(uninstructed), uninstructed, funds):
        by_fund[row.fund][row.kind, row.share_class] = row.amount
    return by_fund


def save_balances(db: Connection, changed: Mapping[str, Mapping[Stream, Decimal]]) -> None:
    for funds in batches(list(changed)):
        db.execute(delete(uninstructed).where(uninstructed.c.fund.in_(funds)))
    rows = [
        {"fund": fund, "kind": kind, "share_class": share_class, "amount": amount}
        for fund, balances in changed.items()
        for (kind, share_class), amount in balances.items()
    ]
    if rows:
        db.execute(insert(uninstructed), rows)


def each_cash_day(
    db: Connection, funds: Sequence[str] | None, first: dt.date = dt.date.min, last: dt.date = dt.date.max
) -> Iterator[tuple[str, dt.date, CashDay]]:
    query = select(cash_days).where(cash_days.c.date.between(first, last)).order_by(cash_days.c.fund, cash_days.c.date)
    return ((row.fund, row.date, row.body) for row in of_funds(db, query, cash_days, funds))


def with_later_days(db: Connection, funds: Sequence[str], date: dt.date) -> set[str]:
    """Returns those of the funds that have a cash day after `date`."""
    query = select(cash_days.c.fund).where(cash_days.c.date > date, cash_days.c.date <= date + _LONGEST_GAP).distinct()
    return {row.fund for row in of_funds(db, query, cash_days, funds)}


def save_cash_days(db: Connection, date: dt.date, changed: Mapping[str, CashDay]) -> None:
    for funds in batches(list(changed)):
        db.execute(delete(cash_days).where(cash_days.c.fund.in_(funds), cash_days.c.date == date))
        db.execute(insert(cash_days), [{"fund": fund, "date": date, "body": changed[fund]} for fund in funds])


def load_verdicts(
    db: Connection, funds: Sequence[str] | None, first: dt.date = dt.date.min, last: dt.date = dt.date.max
) -> list[Verdict]:
    query = select(verdicts.c.body).where(verdicts.c.date.between(first, last))
    loaded = (row.body for row in of_funds(db, query, verdicts, funds))
    return sorted(loaded, key=lambda verdict: (verdict.date, verdict.fund, verdict.instruction_id))


def accepted(db: Connection, funds: Sequence[str], payable_from: dt.date, ids: Sequence[str]) -> list[Verdict]:
    """Accepted instructions that are payable from that date on, or have one of these ids."""
    query = select(verdicts.c.body).where(verdicts.c.accepted)
    tests = [verdicts.c.pay_date >= payable_from, *(verdicts.c.instruction_id.in_(batch) for batch in batches(ids))]
    return list(dict.fromkeys(row.body for test in tests for row in of_funds(db, query.where(test), verdicts, funds)))


def save_verdicts(db: Connection, funds: Sequence[str], date: dt.date, new: Sequence[Verdict]) -> None:
    """Replaces the day's refusals. An acceptance stays, since the money may have been paid."""
    before = {verdict for verdict in load_verdicts(db, funds, date, date) if not verdict.accepted}
    for verdict in before.difference(new):
        key = (verdicts.c.fund == verdict.fund, verdicts.c.instruction_id == verdict.instruction_id)
        db.execute(delete(verdicts).where(*key, verdicts.c.date == date))
    names = ("fund", "instruction_id", "date", "pay_date", "accepted")
    if rows := [
        {name: getattr(verdict, name) for name in names} | {"body": verdict} for verdict in new if verdict not in before
    ]:
        db.execute(insert(verdicts), rows)
