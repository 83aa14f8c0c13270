"""The futures statement of the China Futures Market Monitoring Center: its data files, and its workbook."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from fundops.feeds import cells, codes
from fundops.feeds.clearing import booking
from fundops.feeds.containers import text
from fundops.feeds.containers.grid import Grid
from fundops.feeds.quotes.cffex import CONTRACT
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import BadField, Batch, Record
from fundops.feeds.refusal import Refused, cut_short
from fundops.feeds.tables import table
from fundops.messages import msg
from fundops.model.rows.cash import DepositoryHolding, FuturesStatement
from fundops.model.rows.fund import Trade

FILE_NAME = re.compile("cusfund|fundchg|trddata|holddata|holddetails|liquiddetails", re.I)
# The leading fields of each kind of line, and how many it has at least. "-" is not read.
_LAYOUTS = {
    "trddata": ("date account number contract side lots price amount - offset - - - fees", 15),
    "holddata": ("date account contract side - lots", 13),
    "cusfund": ("date account equity", 13),
}
_BUYS = {"B": True, "S": False, "买": True, "卖": False}
_OPENS = {"O": True, "开": True, "开仓": True} | dict.fromkeys(("L", "C", "平", "平仓", "平今", "平昨"), False)
_SIDES: dict[tuple[bool, bool], Literal["open_long", "close_long", "open_short", "close_short"]] = {
    (True, True): "open_long",
    (False, False): "close_long",
    (False, True): "open_short",
    (True, False): "close_short",
}
_TRADE_HEADINGS = {
    "contract": "合约",
    "number": "成交序号",
    "side": "买/卖",
    "price": "成交价",
    "lots": "手数",
    "amount": "成交额",
    "offset": "开/平",
    "fees": "手续费",
}
_MULTIPLIERS = (200, 300, 10_000, 20_000)


def read_data(name: str, data: bytes, context: Context) -> Reading:
    """Reads one of the statement's data files, whose fields are separated by @."""
    lines = [(row, line.split("@")) for row, line in text.numbered(data)]
    named = FILE_NAME.search(codes.base_name(name))
    kind = named[0].lower() if named else _kind(lines[0][1])
    if kind == "cusfund" and not lines:
        raise cut_short(msg("cause.file-empty"))
    if kind == "fundchg":
        return (
            Batch(name, "futures transfers (fundchg)", context)
            .each(_records(lines, "- account", 3), note_transfer)
            .reading()
        )
    if kind not in _LAYOUTS:
        return Reading(f"futures statement ({kind}), which the other files of the statement sum up")
    feed, take = {
        "trddata": ("trades", add_trade),
        "holddata": ("holdings", _position),
        "cusfund": ("futures_account", add_equity),
    }[kind]
    return (
        Batch(name, f"futures statement ({kind})", context, feed).each(_records(lines, *_LAYOUTS[kind]), take).reading()
    )


def _kind(first: list[str]) -> str:
    if len(first) > 14 and first[4] in _BUYS and first[9] in _OPENS:
        return "trddata"
    raise Refused(msg("unreadable.futures-name"))


def _records(lines: list[tuple[int, list[str]]], names: str, least: int) -> Iterator[Record]:
    for row, values in lines:
        if len(values) < least or len(values) != len(lines[0][1]):
            raise Refused(msg("unreadable.futures-line", fields=len(values)), row=row)
        yield Record(row, dict(zip(names.split(), values, strict=False)))


def note_transfer(batch: Batch, record: Record) -> None:
    batch.owner(record, "account")
    batch.report("warning", msg("futures-transfer"))


def add_trade(batch: Batch, record: Record) -> None:
    fund, security = batch.owner(record, "account"), batch.security(record, "contract", "CFE")
    if not CONTRACT.fullmatch(record.text("contract")):
        batch.not_booked(msg("business.other-future"), "contract")
        return
    day, lots, price = record.date("date"), record.number("lots"), record.number("price")
    if abs(record.number("amount")) not in [lots * price * multiplier for multiplier in _MULTIPLIERS]:
        raise BadField("amount", msg("cell.wrong-contract-value", amount=record.text("amount"), lots=lots, price=price))
    batch.add(
        Trade(
            trade_id=booking.exchange_id(day, security, record.code("number")),
            fund=fund,
            date=day,
            security=security,
            side=_SIDES[record.choice("side", _BUYS), record.choice("offset", _OPENS)],
            quantity=lots,
            price=price,
            fees=record.number("fees"),
        )
    )


def _position(batch: Batch, record: Record) -> None:
    lots = record.number("lots")
    _add_holding(batch, record, lots if record.choice("side", _BUYS) else -lots)


def add_long_and_short(batch: Batch, record: Record) -> None:
    _add_holding(batch, record, record.amount("long") - record.amount("short"))


def _add_holding(batch: Batch, record: Record, lots: Decimal) -> None:
    fund, security = batch.owner(record, "account"), batch.security(record, "contract", "CFE")
    batch.accumulate(
        DepositoryHolding(fund=fund, date=record.date("date"), security=security, quantity=lots), "quantity"
    )


def add_equity(batch: Batch, record: Record) -> None:
    fund, margin = batch.owner(record, "account"), record.price("margin")
    statement = FuturesStatement(fund=fund, date=record.date("date"), equity=record.number("equity"), margin=margin)
    batch.accumulate(statement, "equity")


def read_workbook(name: str, grids: Sequence[Grid], context: Context) -> Reading | None:
    """Reads the daily statement workbook (客户交易结算日报). None if the sheets are not one."""
    summary = next((g for g in grids if any("客户交易结算日报" in cell for row in g.rows[:5] for cell in row)), None)
    if summary is None:
        return None
    by_label: dict[str, str] = {}
    for row in reversed(summary.rows):
        filled = [cell for cell in row if cell]
        by_label |= {cells.label(left): right for left, right in pairwise(filled)}
    account = next((value for label, value in by_label.items() if label.endswith("资金账户")), "")
    heading = {"account": account, "date": by_label.get("交易日期", "")}
    batch = Batch(name, "futures statement (客户交易结算日报)", context, "trades")
    figures = {"equity": by_label.get("客户权益", ""), "margin": by_label.get("保证金占用", "")}
    batch.each([Record(1, heading | figures)], add_equity)
    details = next((grid for grid in grids if grid.sheet == "成交明细"), None)
    if details is not None:
        batch.each(_block(details, _TRADE_HEADINGS, heading), add_trade)
    elif any(_block(summary, {"contract": "合约", "offset": "开/平"}, heading)):
        raise Refused(msg("unreadable.futures-no-details"))
    positions = _block(summary, {"contract": "合约", "long": "买持仓", "short": "卖持仓"}, heading)
    return batch.each(positions, add_long_and_short).reading()


def _block(grid: Grid, columns: dict[str, str], heading: dict[str, str]) -> Iterator[Record]:
    """The rows between a header with these headings and its 合计."""
    start = next((at for at, row in enumerate(grid.rows) if set(columns.values()) <= set(row)), None)
    if start is None:
        if grid.sheet == "成交明细":
            raise Refused(msg("bad-header.futures-details", headings=columns.values()))
        return
    end = next((at for at in range(start, len(grid.rows)) if "合计" in grid.rows[at][:2]), None)
    if end is None:
        raise Refused(msg("unreadable.futures-no-total"), row=start + 1)
    for record in table.table(Grid([[]] * start + grid.rows[start:end]), start).records(columns):
        yield Record(record.row, heading | {name: record.text(name) for name in columns})
