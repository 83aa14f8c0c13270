"""The financial futures exchange's daily settlement prices."""

import re
from collections.abc import Iterable

from fundops.feeds import codes
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import BadField, Batch, Record
from fundops.feeds.refusal import Refused
from fundops.feeds.tables import table
from fundops.messages import msg
from fundops.model.rows.market import Price

CONTRACT = re.compile(r"(IF|IH|IC|IM|T|TF|TS|TL)[0-9]{4}", re.I)
_OPTION = re.compile(r"[A-Z]+[0-9]{4}-[CP]-[0-9]+", re.I)
_COLUMNS = {
    "instrumentid": "合约代码",
    "tradingday": "交易日期|交易日|日期",
    "closeprice": "今收盘",
    "settlementprice": "今结算",
}


def read_table(name: str, grid: Grid, context: Context) -> Reading | None:
    body = table.find(grid, "合约代码", "今结算", "前结算")
    return read(name, body.records(_COLUMNS), context) if body else None


def read(name: str, records: Iterable[Record], context: Context) -> Reading:
    def quote(batch: Batch, record: Record) -> None:
        if _OPTION.fullmatch(record.text("instrumentid")):
            batch.passed_over["options"] += 1
            return
        security = batch.security(record, "instrumentid", "CFE")
        day = record.date("tradingday") if record.text("tradingday") else codes.date_in(name) or context.day
        if day is None:
            raise Refused(msg("unreadable.cffex-date"))
        if (settle := record.price("settlementprice")) is None:
            raise BadField("settlementprice", msg("cell.no-settlement-price"))
        batch.add(Price(security=security, date=day, close=record.price("closeprice"), settle=settle))

    return Batch(name, "CFFEX settlement prices", context, "prices").each(records, quote).reading()
