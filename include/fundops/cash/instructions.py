"""The custodian's check of the manager's instructions: elements, authority, cut-off and cash."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from fundops.calendar import DAY, days_after
from fundops.cash.flows import is_fee, on_exchange, total
from fundops.cash.words import in_words, says
from fundops.messages import Message, msg
from fundops.model.cash import Flow, Verdict
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.model.rows.cash import Authorisation, Instruction

_ELEMENTS = ("time", "sender", "purpose", "amount", "payee", "payee_account", "pay_date")
_BLANK = (None, "", "#N/A", "#NAME?", "#REF!", "#VALUE!")  # a spreadsheet's failed formula says nothing either
_RAISED_BY_FUNDOPS = ("fee", "redemption", "distribution")
_NEEDS_NO_INSTRUCTION = ("registrar", "distribution", "compensation_out", "dividend_tax")


class AvailableCash:
    """What the bank can pay on each day. A payment that is both instructed and in the books counts once."""

    def __init__(self, bank: Decimal, flows: Sequence[Flow], accepted: Iterable[Verdict]) -> None:
        """`bank` is the balance before the first of the flows."""
        self._bank, self._flows = bank, flows
        self._accepted: dict[dt.date, Decimal] = defaultdict(Decimal)
        for verdict in accepted:
            self.commit(verdict)

    def commit(self, verdict: Verdict) -> None:
        """Sets the cash aside for the instruction, if it is accepted."""
        if verdict.accepted and verdict.pay_date and verdict.amount:
            self._accepted[verdict.pay_date] += verdict.amount

    def available(self, date: dt.date) -> Decimal:
        """The cash left on that date, after all flows and accepted instructions."""
        others = total(flow for flow in (*self._flows, *self.unbooked()) if flow.date <= date)
        return self._bank + others + max(self._booked(date), self._accepted[date]) - self._accepted[date]

    def unbooked(self) -> list[Flow]:
        """Accepted payments that the books do not know yet."""
        extra = {date: amount - self._booked(date) for date, amount in self._accepted.items()}
        return [Flow(date, "instruction", "", -amount) for date, amount in sorted(extra.items()) if amount > 0]

    def _booked(self, date: dt.date) -> Decimal:
        paid = (flow for flow in self._flows if flow.date == date and flow.amount < 0)
        return -total(
            flow for flow in paid if not (flow.kind in _NEEDS_NO_INSTRUCTION or is_fee(flow) or on_exchange(flow))
        )


def check_instructions(
    day: FundDay, rows: Iterable[Instruction], available: AvailableCash, accepted: Iterable[Verdict]
) -> tuple[list[Verdict], list[Finding]]:
    """Checks them in the order received. An earlier acceptance never changes, since it may have been paid."""
    standing = {verdict.instruction_id: verdict for verdict in accepted}
    verdicts, findings = [], []
    for row in sorted(rows, key=lambda row: (row.date, _minutes(row.time) or 0)):
        if first := standing.get(row.instruction_id):
            if (first.amount, first.payee_account, first.pay_date) != (row.amount, row.payee_account, row.pay_date):
                findings.append(_alert(row, msg("instruction-changed", id=row.instruction_id, date=first.date)))
            continue
        verdict = Verdict(
            fund=day.fund,
            instruction_id=row.instruction_id,
            date=day.date,
            pay_date=row.pay_date,
            amount=row.amount,
            sender=row.sender,
            purpose=row.purpose,
            payee=row.payee,
            payee_account=row.payee_account,
            source=row.source,
            reasons=(*_elements(day, row), *_authority(day, row), *_timing(day, row), *_cash(row, available)),
        )
        verdicts.append(verdict)
        available.commit(verdict)
        if verdict.accepted:
            standing[row.instruction_id] = verdict
        else:
            findings.append(_alert(row, msg("instruction-refused", id=row.instruction_id, reasons=verdict.reasons)))
    return verdicts, findings


def _elements(day: FundDay, row: Instruction) -> Iterator[Message]:
    needed = [*_ELEMENTS, *(["arrive_by"] if day.terms.cash.instructions.needs_arrival_time else [])]
    if missing := [name for name in needed if getattr(row, name) in _BLANK]:
        yield msg("instruction.lacks", fields=missing)
    for name in ("time", "arrive_by"):
        if getattr(row, name) and _minutes(getattr(row, name)) is None:
            yield msg("instruction.not-a-time", field=name)
    if row.amount is not None and (row.amount <= 0 or row.amount * 100 % 1):
        yield msg("instruction.not-an-amount")
    elif row.amount and row.amount_in_words and not says(row.amount_in_words, row.amount):
        yield msg("instruction.wrong-words", words=in_words(row.amount))
    if row.kind in _RAISED_BY_FUNDOPS:
        yield msg("instruction.raised-here", kind=row.kind)


def _authority(day: FundDay, row: Instruction) -> Iterator[Message]:
    if not row.sender:
        return
    notices = [
        notice for notice in day.of(Authorisation) if notice.sender == row.sender and notice.effective <= row.date
    ]
    notice = max(notices, key=lambda notice: notice.effective, default=None)
    if notice is None or (notice.until and notice.until < row.date):
        yield msg("instruction.unauthorised", sender=row.sender, date=row.date)
        return
    if notice.kinds and row.kind not in notice.kinds:
        yield msg("instruction.unauthorised-kind", sender=row.sender, kind=row.kind)
    if notice.limit is not None and row.amount and row.amount > notice.limit:
        yield msg("instruction.over-limit", sender=row.sender, limit=notice.limit)


def _timing(day: FundDay, row: Instruction) -> Iterator[Message]:
    rules, received = day.terms.cash.instructions, _minutes(row.time)
    if row.pay_date is None or received is None:
        return
    if row.pay_date < max(row.date, day.date):
        yield msg("instruction.date-passed", pay_date=row.pay_date)
        return
    if not day.calendar.is_working(row.pay_date):
        yield msg("instruction.not-a-working-day", pay_date=row.pay_date)
        return
    cut_off = rules.cut_offs.get(row.kind, rules.same_day_by)
    if row.pay_date == row.date and received > (_minutes(cut_off) or 0):
        yield msg("instruction.after-cut-off", time=row.time, cut_off=cut_off)
    if (arrival := _minutes(row.arrive_by)) is None:
        return
    notice = 0
    for date in filter(day.calendar.is_working, days_after(row.date - DAY, min(row.pay_date, row.date + 31 * DAY))):
        for hours in rules.hours:
            opens, shuts = (_minutes(time) or 0 for time in hours.split("-"))
            start = max(opens, received) if date == row.date else opens
            notice += max((min(shuts, arrival) if date == row.pay_date else shuts) - start, 0)
    if notice < rules.notice_hours * 60:
        yield msg("instruction.short-notice", minutes=notice, arrive_by=row.arrive_by, hours=rules.notice_hours)


def _cash(row: Instruction, available: AvailableCash) -> Iterator[Message]:
    if row.pay_date and row.amount and row.amount > (cash := available.available(row.pay_date)):
        yield msg("instruction.no-cash", available=max(cash, 0), pay_date=row.pay_date)


def _minutes(time: str) -> int | None:
    """The minutes since midnight, rounded up. None if the text is not a time."""
    match = re.fullmatch(r"(?:\S+[ T])?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", unicodedata.normalize("NFKC", time))
    return int(match[1]) * 60 + int(match[2]) + (int(match[3] or 0) > 0) if match else None


def _alert(row: Instruction, message: Message) -> Finding:
    return finding("alert", message, row.instruction_id, row, fund=row.fund)
