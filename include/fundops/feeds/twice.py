"""The same business reported by two kinds of file, which must be booked once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from msgspec.structs import replace

from fundops.feeds import codes
from fundops.feeds.clearing.booking import EXCHANGE_ID, exchange_id
from fundops.feeds.registrar.totals import SERIAL
from fundops.model.findings import Finding
from fundops.model.fund_rows import Confirmation, Trade

_TAKE_ONE_OUT = "Take it out of one file, or accept this finding if both are real."


def aligned(trades: Sequence[Trade]) -> Sequence[Trade]:
    """So that two reports of a trade compare as repeats.

    A plain row that gives the exchange's number takes the id that the clearing file gives it. A broker's statement
    has what was really charged, commission and all, and that replaces the clearing house's fees and our estimate.
    """
    cleared = {(trade.fund, trade.trade_id) for trade in trades if EXCHANGE_ID.fullmatch(trade.trade_id)}
    if not cleared:
        return trades
    renamed = [
        replace(trade, trade_id=full)
        if (trade.fund, full := exchange_id(trade.date, trade.security, trade.trade_id)) in cleared
        else trade
        for trade in trades
    ]
    all_in = {(t.fund, t.trade_id): t for t in renamed if t.commission == 0 and t.fees is not None}
    return [
        replace(trade, fees=charged.fees, commission=charged.commission)
        if (charged := all_in.get((trade.fund, trade.trade_id)))
        and trade.commission != 0
        and charged.file != trade.file
        and (trade.fees or 0) <= (charged.fees or 0)
        else trade
        for trade in renamed
    ]


def under_other_ids(trades: Sequence[Trade]) -> Iterator[Finding]:
    """Of merged trades. A clearing file has all of a day's dealing in a security, so a second report is suspect."""
    groups: dict[tuple[object, ...], dict[str, list[Trade]]] = defaultdict(lambda: defaultdict(list))
    if len({trade.file for trade in trades}) > 1:
        for trade in trades:
            groups[trade.fund, trade.date, trade.security, trade.side][trade.file].append(trade)
    for files in groups.values():
        for first, second in combinations(files.values(), 2):
            cleared = sum(bool(EXCHANGE_ID.fullmatch(its[0].trade_id)) for its in (first, second))
            before, now = (sum((trade.quantity for trade in its), Decimal(0)) for its in (first, second))
            if cleared == 1 or (cleared == 2 and before == now):  # two brokers' files may both be true
                trade = second[0]
                message = (
                    f"{trade.side} {now:f} {trade.security}, while {first[0].source} has {before:f} under another id"
                )
                yield _hold("reported-twice", message, _TAKE_ONE_OUT, trade, trade.security)


def under_other_serials(rows: Sequence[Confirmation]) -> Iterator[Finding]:
    """Of merged confirmations: a plain file that repeats what the registrar's own file has."""
    shares: dict[tuple[object, ...], Counter[bool]] = defaultdict(Counter)
    plain: dict[tuple[object, ...], Confirmation] = {}
    registrars = {file for file in {row.file for row in rows} if codes.base_name(file).upper().startswith("OFD_")}
    for row in rows if registrars else ():
        key = (row.fund, row.share_class, row.trade_date, row.type)
        shares[key][row.file in registrars] += int(row.shares * 100)
        if row.file not in registrars:
            plain.setdefault(key, row)
    for group, row in plain.items():
        if shares[group][True] == shares[group][False]:
            message = (
                f"the registrar's file has the same class {row.share_class} {row.type} shares, under other serials"
            )
            yield _hold("reported-twice", message, _TAKE_ONE_OUT, row, row.share_class)


def not_cleared(trades: Sequence[Trade]) -> Iterator[Finding]:
    """Of merged trades. The exchange's own report comes hours before the clearing file, and has no fees."""
    waiting = {t.fund: t for t in reversed(trades) if t.fees is None and EXCHANGE_ID.fullmatch(t.trade_id)}
    for trade in waiting.values():
        message = f"trade {trade.trade_id} is in no clearing file, so its fees are not known"
        yield _hold("not-cleared", message, "Put the day's jsmx file in the inbox.", trade, trade.security)


def without_totals(rows: Sequence[Confirmation]) -> tuple[Sequence[Confirmation], list[Finding]]:
    """Of merged confirmations. Where the registrar sends both orders and totals, the orders count, if they agree."""
    if not any(SERIAL.match(row.serial) for row in rows):
        return rows, []
    groups: dict[tuple[object, ...], tuple[list[Confirmation], list[Confirmation]]] = defaultdict(lambda: ([], []))
    for row in rows:
        groups[row.fund, row.share_class, row.trade_date, row.type][bool(SERIAL.match(row.serial))].append(row)
    findings, dropped = [], set()
    for orders, totals in (group for group in groups.values() if all(group)):
        dropped |= {id(row) for row in totals}
        ordered, totalled = (
            f"{sum(r.shares for r in its):.2f} shares for {sum(r.amount for r in its):.2f}" for its in (orders, totals)
        )
        if ordered != totalled:
            first = totals[0]
            message = f"class {first.share_class} {first.type} totals {totalled}, but {orders[0].file} has {ordered}"
            remedy = "Ask the registrar which is right, and take the other file out. Until then the orders count."
            findings.append(_hold("contradiction", message, remedy, first, first.share_class))
    return [row for row in rows if id(row) not in dropped], findings


def _hold(rule: str, message: str, remedy: str, row: Trade | Confirmation, subject: str) -> Finding:
    return Finding(rule, "hold", message, remedy, row.fund, subject, row.feed, row.file, row.row)
