"""The registrar's totals by fund and distributor (TA与会计清算接口): ALLOT, REDEEM, SWITCHIN, SWITCHOUT and BONUS."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from fundops.feeds import codes
from fundops.feeds.containers import text
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import ZERO, BadField, Batch, FixedRecord, Record, spans
from fundops.feeds.refusal import Refused
from fundops.feeds.registrar.business import ENTER_CONFIRMATION, Type, share_class
from fundops.messages import msg
from fundops.model.rows.fund import Confirmation

START = (
    ("number", 2, None),
    ("date", 8, None),
    ("name", 12, None),
    ("code", 6, None),
    ("distributor", 3, None),
    ("-", 36, None),
)


class Layout(NamedTuple):
    type: Type
    lengths: tuple[int, ...]  # later versions append fields
    figures: str  # 16 digits with 2 decimals, except nav. `amount` is the value of the shares


LAYOUTS = {
    "ALLOT": Layout("subscribe", (165, 173), "gross amount fee stamp_duty transfer_fee shares"),
    "REDEEM": Layout(
        "redeem", (229, 245, 261, 269), "shares amount fee stamp_duty transfer_fee back_end other to_fund net frozen"
    ),
    "SWITCHIN": Layout("switch_in", (149,), "amount fee stamp_duty transfer_fee shares"),
    "SWITCHOUT": Layout("switch_out", (213,), "shares amount fee stamp_duty transfer_fee back_end to_fund net"),
    "BONUS": Layout("reinvest", (203, 204, 220, 236), "gross tax stamp_duty paid frozen amount fee nav shares"),
}
SERIAL = re.compile(f"({'|'.join(LAYOUTS)})-[0-9]{{8}}-")
_NOT_BOOKED = ("SUB", "ADJUSTSHARE")  # they change the shares, in ways that a person must enter
_REDUNDANT = ("SWITCH", "FAREBELONG", "INCOME", "NAV", "CHANGEAGENCY", "SALESERVICEFARE", "UNFROZEN", "PROFIT")
_HAS_SWITCHES = re.compile(r"SWITCH(IN|OUT)|OFD_.*_04\.", re.I)
FILE_NAME = re.compile(f"({'|'.join((*LAYOUTS, *_NOT_BOOKED, *_REDUNDANT))})_?20[0-9]{{6}}", re.I)
LINE = re.compile(rb"[0-9 ]{2}20[0-9]{6}[^\r\n,\t]{50,}[0-9]{48}")


def read(name: str, data: bytes, context: Context) -> Reading:
    lines = text.lines(text.legacy(data))
    if named := FILE_NAME.match(codes.base_name(name)):
        kind = named[1].upper()
    else:  # AdjustShare has the lengths of ALLOT and SWITCHOUT
        kind = next((k for k in ("REDEEM", "SWITCHIN", "BONUS") if len(lines[0]) in LAYOUTS[k].lengths), "")
        if not kind:
            raise Refused(msg("unreadable.totals-name"))
    if kind == "SWITCH" and lines and context.beside is not None and not any(map(_HAS_SWITCHES.search, context.beside)):
        raise Refused(msg("unreadable.totals-switches"))
    if kind in _REDUNDANT:
        return Reading(f"registrar's {kind} totals, which add nothing to its other files")
    feed = "confirmations" if kind in ("ALLOT", "REDEEM") else ""
    batch = Batch(name, f"registrar's {kind} totals", context, feed)
    if kind in _NOT_BOOKED:
        layout, _ = spans(START)
        moved = (
            FixedRecord(row, line, layout) for row, line in enumerate(lines, 1) if re.search(rb"0[1-9]", line[67:])
        )
        return batch.each(moved, lambda batch, record: _report_not_booked(batch, record, kind)).reading()
    records = list(_records(kind, lines))
    itemised = {_key(record) for record in records if record.text("distributor")}
    sums: Counter[tuple[str, ...]] = Counter()
    seen: Counter[str] = Counter()
    confirmed = codes.date_in(name) or context.day

    def take(batch: Batch, record: Record) -> None:
        fund, letter = share_class(batch, record, "code")
        shares, amount = record.number("shares"), record.number("amount")
        if not record.text("distributor") and _key(record) in itemised:
            return
        sums[(*_key(record), "shares")] += int(shares * 100)
        sums[(*_key(record), "amount")] += int(amount * 100)
        if not (shares or amount) or (kind == "BONUS" and batch.terms and batch.terms.valuation.daily_income):
            return
        trade_date = record.date("date")
        serial = f"{kind}-{trade_date:%Y%m%d}-{record.text('code')}-{record.text('distributor') or 'all'}"
        seen[serial] += 1  # a distributor has a row for each way of charging
        batch.add(
            Confirmation(
                serial=serial + (f"-{seen[serial]}" if seen[serial] > 1 else ""),
                fund=fund,
                share_class=letter,
                trade_date=trade_date,
                confirm_date=_confirm_date(trade_date, confirmed, context),
                type=LAYOUTS[kind].type,
                shares=shares,
                amount=amount,
                fee_to_fund=record.amount("to_fund") or ZERO,
            )
        )

    def check_total(batch: Batch, record: Record) -> None:
        share_class(batch, record, "code")
        for field in ("shares", "amount"):
            if (added := Decimal(sums[(*_key(record), field)]).scaleb(-2)) != record.number(field):
                raise BadField(field, msg("cell.wrong-total", total=record.number(field), added=added))

    batch.each(records, take)
    return batch.each((r for r in records if not r.text("distributor") and _key(r) in itemised), check_total).reading()


def shapes(kind: str) -> list[tuple[str, int, int | None]]:
    """The (name, bytes, implied decimals) of each field in this kind of file."""
    return [*START, *((name, 7, 4) if name == "nav" else (name, 16, 2) for name in LAYOUTS[kind].figures.split())]


def _records(kind: str, lines: list[bytes]) -> Iterator[Record]:
    layout, _ = spans(shapes(kind))
    lengths = LAYOUTS[kind].lengths
    for row, line in enumerate(lines, 1):
        if len(line) not in lengths or len(line) != len(lines[0]):
            due = lengths if row == 1 else (len(lines[0]),)
            raise Refused(msg("unreadable.totals-line", length=len(line), kind=kind, due=due), row=row)
        yield FixedRecord(row, line, layout)


def _key(record: Record) -> tuple[str, str]:
    return record.text("code"), record.text("date")


def _confirm_date(trade_date: dt.date, date_in_name: dt.date | None, context: Context) -> dt.date:
    """The confirmation date. A file's name usually has it, but some registrars put the trade date there."""
    later = [day for day in (date_in_name, context.day) if day and day > trade_date]
    return later[0] if later else context.calendar.add_trading(trade_date, 1)


def _report_not_booked(batch: Batch, record: Record, kind: str) -> None:
    share_class(batch, record, "code")
    batch.not_booked(msg("business.change-of-shares", kind=kind), "", ENTER_CONFIRMATION)
