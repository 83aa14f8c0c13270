"""Third-party bond valuations (第三方估值): China Securities Index and ChinaBond."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from fundops.feeds import cells
from fundops.feeds.containers import text
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import BadField, Batch, Record
from fundops.feeds.refusal import Refused, cut_short
from fundops.feeds.tables import table
from fundops.messages import msg
from fundops.model.rows.market import Price

_ROUNDING = Decimal("0.00025")
_CSI_CODES = {"SHH Code": "SH", "SHZ Code": "SZ", "Inter-Bank Code": "IB"}
_CSI_FIGURES = ("Clean Price", "Calculation Price", "Accrued Interest")
CHINABOND_FIELDS = frozenset({"ZQDM", "GZRQ", "CSJC", "GJJJ"})
_CHINABOND_HEADINGS = {
    "ZQDM": "债券代码",
    "GZRQ": "估值日期",
    "CSJC": "流通场所",
    "GJJJ": "估价净价",
    "GJQJ": "日间估价全价",
    "YJLX": "日间应计利息",
    "RZGJQJ": "日终估价全价",
    "RZYJLX": "日终应计利息",
    "KXD": "可信度",
}


def read_csi(name: str, data: bytes, context: Context) -> Reading:
    lines = [line.decode("gb18030", "replace") for line in text.lines(text.legacy(data))]
    legend: list[str] = []
    while len(legend) < len(lines) and (match := re.match(r"S\d+=(.*)", lines[len(legend)])):
        legend.append(match[1].strip())
    if len(legend) == len(lines) or not lines[len(legend)].startswith("====="):
        raise cut_short(msg("cause.no-line-after-legend"), len(legend) + 1)
    if missing := [field for field in ("Date", *_CSI_CODES, *_CSI_FIGURES) if field not in legend]:
        raise Refused(msg("unreadable.csi-legend", fields=missing), row=1)

    def records() -> Iterator[Record]:
        for row, line in enumerate(lines[len(legend) + 1 :], len(legend) + 2):
            values = line.rstrip().split("|")
            if len(values) != len(legend) + 1 or values[-1]:
                raise Refused(msg("unreadable.csi-line", fields=len(legend)), row=row)
            yield Record(row, dict(zip(legend, values, strict=False)))

    return Batch(name, "CSI bond valuation", context, "prices").each(records(), _csi).reading()


def _csi(batch: Batch, record: Record) -> None:
    listed = [(field, market) for field, market in _CSI_CODES.items() if record.text(field)]
    if not listed:
        raise BadField("SHH Code", msg("cell.no-bond-code"))
    for field, market in listed:
        batch.security(record, field, market)
        _add_price(batch, record, record.date("Date"), *_CSI_FIGURES)


def read_chinabond_table(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads ChinaBond's spreadsheet, or its DBF as a spreadsheet has saved it."""
    if body := table.find(grid, *CHINABOND_FIELDS):
        return read_chinabond(name, body.records(), context)
    body = table.find(grid, *(_CHINABOND_HEADINGS[field] for field in CHINABOND_FIELDS))
    return read_chinabond(name, body.records(_CHINABOND_HEADINGS), context) if body else None


def read_chinabond(name: str, records: Iterable[Record], context: Context) -> Reading:
    """Reads ChinaBond's records. A bond with an option has one for each of its dates: the recommended one is used."""

    def key(record: Record) -> tuple[str, ...]:
        return record.text("ZQDM"), record.text("CSJC"), record.text("GZRQ")

    all_records = list(records)
    recommended = {key(record) for record in all_records if record.text("KXD") == "推荐"}
    chosen = (record for record in all_records if record.text("KXD") == "推荐" or key(record) not in recommended)
    return Batch(name, "ChinaBond valuation", context, "prices").each(chosen, _chinabond).reading()


def _chinabond(batch: Batch, record: Record) -> None:
    if re.search("柜台|其他|自贸", record.text("CSJC")):
        batch.passed_over["other markets"] += 1
        return
    batch.security(record, "ZQDM", record.parsed("CSJC", cells.market))
    if record.text("RZYJLX"):
        _add_price(batch, record, record.date("GZRQ"), "GJJJ", "RZGJQJ", "RZYJLX")
    else:  # the intraday pair lacks the day's own interest, which a close includes
        batch.add(Price(security=batch.subject, date=record.date("GZRQ"), clean_price=record.price("GJJJ")))


def _add_price(
    batch: Batch, record: Record, day: dt.date, clean_field: str, full_field: str, accrued_field: str
) -> None:
    clean, full = record.price(clean_field), record.price(full_field)
    accrued = record.number(accrued_field) if record.text(accrued_field) else None
    if clean and full and accrued is not None and abs(clean + accrued - full) > _ROUNDING:
        message = msg("price-does-not-add-up", full_price=full, clean_price=clean, accrued=accrued)
        batch.report("warning", message, full_field)
    batch.add(Price(security=batch.subject, date=day, clean_price=clean, full_price=full, accrued=accrued))
