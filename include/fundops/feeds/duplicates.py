"""Finds a trade or confirmation that two kinds of file both report, so that it is booked once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from msgspec.structs import replace

from fundops.feeds import codes
from fundops.feeds.clearing.booking import EXCHANGE_ID, exchange_id
from fundops.feeds.registrar.totals import SERIAL
from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.rows.fund import Confirmation, Trade

_TAKE_ONE_OUT = msg("remedy.take-one-out")


def aligned(trades: Sequence[Trade]) -> Sequence[Trade]:
    """Gives two reports of one trade the same id and fees, so that they merge as repeats.

    A plain row with the exchange's number takes the clearing file's id. A broker's statement has the fees really
    charged, commission included, and they replace the clearing house's fees and our estimate.
    """
    cleared = {(trade.fund, trade.trade_id) for trade in trades if EXCHANGE_ID.fullmatch(trade.trade_id)}
    if not cleared:
        return trades
    renamed = [
        replace(trade, trade_id=full_id)
        if (trade.fund, full_id := exchange_id(trade.date, trade.security, trade.trade_id)) in cleared
        else trade
        for trade in trades
    ]
    with_all_fees = {(t.fund, t.trade_id): t for t in renamed if t.commission == 0 and t.fees is not None}
    return [
        replace(trade, fees=charged.fees, commission=charged.commission)
        if (charged := with_all_fees.get((trade.fund, trade.trade_id)))
        and trade.commission != 0
        and charged.file != trade.file
        and (trade.fees or 0) <= (charged.fees or 0)
        else trade
        for trade in renamed
    ]


def under_other_ids(trades: Sequence[Trade]) -> Iterator[Finding]:
    """Finds merged trades that two files seem to report under different ids.

    A clearing file has all of a day's trades in a security, so a second report is probably a duplicate.
    """
    groups: dict[tuple[object, ...], dict[str, list[Trade]]] = defaultdict(lambda: defaultdict(list))
    if len({trade.file for trade in trades}) > 1:
        for trade in trades:
            groups[trade.fund, trade.date, trade.security, trade.side][trade.file].append(trade)
    for files in groups.values():
        for first, second in combinations(files.values(), 2):
            cleared = sum(bool(EXCHANGE_ID.fullmatch(file_trades[0].trade_id)) for file_trades in (first, second))
            before, now = (
                sum((trade.quantity for trade in file_trades), Decimal(0)) for file_trades in (first, second)
            )
            if cleared == 1 or (cleared == 2 and before == now):  # two brokers' files may both be true
                trade = second[0]
                message = msg(
                    "reported-twice.trade",
                    side=trade.side,
                    quantity=now,
                    security=trade.security,
                    source=first[0].cited,
                    earlier=before,
                )
                yield finding("hold", message, trade.security, trade, remedy=_TAKE_ONE_OUT, fund=trade.fund)


def under_other_serials(rows: Sequence[Confirmation]) -> Iterator[Finding]:
    """Finds merged confirmations in a plain file that repeat the registrar's own file under other serials."""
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
            message = msg("reported-twice.confirmation", share_class=row.share_class, type=row.type)
            yield finding("hold", message, row.share_class, row, remedy=_TAKE_ONE_OUT, fund=row.fund)


def not_cleared(trades: Sequence[Trade]) -> Iterator[Finding]:
    """Finds merged trades that are only in the exchange's report, which comes hours before clearing and has no fees."""
    waiting = {t.fund: t for t in reversed(trades) if t.fees is None and EXCHANGE_ID.fullmatch(t.trade_id)}
    for trade in waiting.values():
        message = msg("not-cleared", trade=trade.trade_id)
        yield finding("hold", message, trade.security, trade, fund=trade.fund)


def without_totals(rows: Sequence[Confirmation]) -> tuple[Sequence[Confirmation], list[Finding]]:
    """Drops the registrar's totals from merged confirmations that have the orders too. Reports where they differ."""
    if not any(SERIAL.match(row.serial) for row in rows):
        return rows, []
    groups: dict[tuple[object, ...], tuple[list[Confirmation], list[Confirmation]]] = defaultdict(lambda: ([], []))
    for row in rows:
        groups[row.fund, row.share_class, row.trade_date, row.type][bool(SERIAL.match(row.serial))].append(row)
    findings, dropped = [], set()
    for orders, totals in (group for group in groups.values() if all(group)):
        dropped |= {id(row) for row in totals}
        ordered, totalled = (
            (f"{sum(r.shares for r in confirmations):.2f}", f"{sum(r.amount for r in confirmations):.2f}")
            for confirmations in (orders, totals)
        )
        if ordered != totalled:
            first = totals[0]
            message = msg(
                "contradiction.totals",
                share_class=first.share_class,
                type=first.type,
                total_shares=totalled[0],
                total_amount=totalled[1],
                file=orders[0].file,
                order_shares=ordered[0],
                order_amount=ordered[1],
            )
            findings.append(finding("hold", message, first.share_class, first, fund=first.fund))
    return [row for row in rows if id(row) not in dropped], findings
