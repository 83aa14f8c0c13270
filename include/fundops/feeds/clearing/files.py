"""Recognises a clearing file by its fields, as a DBF or as a spreadsheet saved from one."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from fundops.feeds.clearing import connect, holdings, shanghai, shenzhen
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import Batch, Record
from fundops.feeds.refusal import Refused
from fundops.feeds.tables import table
from fundops.messages import Message, msg


class _Kind(NamedTuple):
    format: Message
    feed: str
    take: Callable[[Batch, Record], None]
    marks: str  # the fields that distinguish it from the kinds listed after it
    needs: str  # required fields: without them a record could be misread with no error


_KINDS = (
    _Kind(msg("format.hk-jsmx"), "trades", connect.through_shanghai, "WBJE WBHL", "YSFJE"),
    _Kind(msg("format.szhk-sjsmx"), "trades", connect.through_shenzhen, "WBJE HL", "YSFJE"),
    _Kind(msg("format.jsmx"), "trades", shanghai.settlement, "YWLX QSJE", "ZQZH ZQLB SL JG2 SJSF JGDM"),
    _Kind(msg("format.gh"), "trades", shanghai.trade_report, "GDDM CJBH", "BS"),
    _Kind(msg("format.bjsmx"), "trades", shenzhen.beijing, "MXGDDM MXQSBJ", "MXYWLB MXQSSL MXQSJG MXSFJE MXJYF"),
    _Kind(msg("format.sjsmx"), "trades", shenzhen.clearing, "MXYWLB MXQSBJ", "MXZQZH MXQSSL MXQSJG MXSFJE"),
    _Kind(msg("format.sjsjg"), "", shenzhen.result, "JGYWLB JGJSBZ", "JGZQZH JGJSSL JGSFJE"),
    _Kind(msg("format.szhk-sjsdz"), "holdings", holdings.hong_kong, "ZQZH CYYE FSRQ", "QYLB WJSYE"),
    _Kind(msg("format.hk-zqye"), "holdings", holdings.hong_kong, "ZQZH CYYE", "QYLB WJSYE"),
    _Kind(msg("format.zqye"), "holdings", holdings.shanghai, "ZQZH YE1", "ZQLB QYLB"),
    _Kind(msg("format.sjsdz"), "holdings", holdings.shenzhen, "DZZQZH DZZYGS", "DZZQDM"),
    _Kind(msg("format.bjsdz"), "holdings", holdings.beijing, "DZGDDM DZZYGS", "DZZQDM"),
    _Kind(msg("format.zqbd"), "", holdings.movement, "ZQZH BDSL", "BDLX"),
)


def read(name: str, fields: Collection[str], records: Iterable[Record], context: Context) -> Reading | None:
    """Reads the records as the clearing file that has these fields. None if there is no such kind."""
    kind = next((kind for kind in _KINDS if all(mark in fields for mark in kind.marks.split())), None)
    if kind is None:
        return None
    if missing := [field for field in kind.needs.split() if field not in fields]:
        raise Refused(msg("bad-header.clearing", format=kind.format, fields=missing))
    return Batch(name, str(kind.format), context, kind.feed).each(records, kind.take).reading()


def read_table(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads a clearing file that a spreadsheet has saved. None if the grid is not one."""
    body = next(filter(None, (table.find(grid, *kind.marks.split()) for kind in _KINDS)), None)
    return read(name, [cell.upper() for cell in body.header], body.records(), context) if body else None
