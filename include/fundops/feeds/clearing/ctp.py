"""A futures broker's daily statement from CTP (交易结算单): text, with tables drawn in bars."""

import re
from collections.abc import Iterator

from fundops.feeds.clearing import futures
from fundops.feeds.containers import text
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import Batch, Record
from fundops.feeds.refusal import Refused, cut_short
from fundops.messages import msg

TITLE = re.compile(rb"(?s).{0,1000}Settlement Statement")
_SUMMARY = {
    "account": r"(?:客户号|资金账号|投资者代码)[^:：\n]*[:：]+\s*(\w+)",
    "date": r"(?m)^\s*(?:交易)?日期[^:：\n]*[:：]+\s*([-/\d]+)",
    "equity": r"客户权益[^:：\n]*[:：]+\s*(\S+)",
    "margin": r"保证金占用[^:：\n|]*[:：]+\s*(\S+)",
    "fees": r"手\s*续\s*费\s*Commission[:：]+\s*(\S+)",
    "transfers": r"出\s*入\s*金[^:：\n|]*[:：]+\s*(\S+)",
}
_TRADES = {
    "date": "成交日期", "contract": "合约", "side": "买/卖", "price": "成交价", "lots": "手数", "amount": "成交额",
    "offset": "开平", "fees": "手续费", "number": "成交序号",
}  # fmt: skip
_POSITIONS = {"contract": "合约", "long": "买持", "short": "卖持"}


def read(name: str, data: bytes, context: Context) -> Reading:
    """Reads the summary, the trades (成交记录) and the positions (持仓汇总). The other tables repeat those."""
    lines = text.numbered(data)
    content = "\n".join(line for _, line in lines)
    summary = {field: found[1] for field, pattern in _SUMMARY.items() if (found := re.search(pattern, content))}
    heading = {field: summary.get(field, "") for field in ("account", "date")}
    batch = Batch(name, "futures statement (CTP 交易结算单)", context, "trades")
    trades, positions = (list(_table(lines, columns, heading)) for columns in (_TRADES, _POSITIONS))

    def take_summary(batch: Batch, record: Record) -> None:
        futures.add_equity(batch, record)
        if record.amount("transfers"):
            futures.note_transfer(batch, record)
        charged = sum(trade.amount("fees") for trade in trades)
        if record.text("fees") and record.amount("fees") != charged:
            batch.report("hold", msg("ctp-fees", stated=record.amount("fees"), charged=charged), "手续费")
        if record.amount("margin") and not positions:
            raise cut_short(msg("cause.no-positions"), lines[-1][0])

    batch.each([Record(1, summary)], take_summary).each(trades, futures.add_trade)
    return batch.each(positions, futures.add_long_and_short).reading()


def _table(lines: list[tuple[int, str]], columns: dict[str, str], heading: dict[str, str]) -> Iterator[Record]:
    """The rows of the table with these headings, checked against its count."""
    rows = [(number, [cell.strip() for cell in line.strip().split("|")[1:-1]]) for number, line in lines]
    start = next((at for at, (_, row) in enumerate(rows) if set(columns.values()) <= set(row)), None)
    if start is None:
        return
    header, found = rows[start][1], 0
    for number, row in rows[start + 1 :]:
        if row and (count := re.fullmatch(r"共\s*(\d+)\s*条", row[0])):
            if int(count[1]) != found:
                raise Refused(msg("wrong-total.count", stated=count[1], rows=found), row=number)
            return
        if row and len(row) != len(header):
            raise Refused(msg("unreadable.misshapen", cells=len(row), headings=len(header)), row=number)
        if any(re.search(r"\d", cell) for cell in row):  # the second header, in English, has no digit
            found += 1
            yield Record(number, heading | {field: row[header.index(name)] for field, name in columns.items()})
    raise cut_short(msg("cause.table-not-closed"), rows[-1][0])
