"""The Shenzhen exchange's closing prices and list of securities, and the futures exchange's daily XML."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from fundops.feeds import cells, codes
from fundops.feeds.containers import markup
from fundops.feeds.quotes import cffex
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import Batch, Record
from fundops.feeds.refusal import Refused
from fundops.messages import msg
from fundops.model.rows.market import Price, Security

_A_SHARES = ("1", "2", "3")  # main board, the former SME board, ChiNext
_LISTED_COLUMNS = ("security", "name", "type", "outstanding", "float_shares", "list_date")


def read(name: str, data: bytes, context: Context) -> Reading | None:
    root = markup.xml(data)
    if root.tag == "dailydatas":
        return cffex.read(name, _records(root, "dailydata"), context)
    if root.tag != "Securities":
        return None
    if root.find("Security/ClosePx") is not None or "closemd" in name.lower():
        return _closes(name, root, context)
    if codes.base_name(name).lower().startswith("pre_"):
        return Reading("SZSE preliminary list of securities, which the final one replaces")
    reading = (
        Batch(name, "SZSE list of securities", context, "securities").each(_records(root), _add_security).reading()
    )
    reading.frames[0].columns = _LISTED_COLUMNS
    return reading


def _records(root: Element, tag: str = "Security") -> Iterator[Record]:
    """The elements as records. A record's number is its position, not its line."""
    for number, element in enumerate(root.findall(tag), 1):
        yield Record(number, {child.tag: cells.clean(child.text or "") for child in element})


def _closes(name: str, root: Element, context: Context) -> Reading:
    if (day := codes.date_in(name) or context.day) is None:
        raise Refused(msg("unreadable.szse-date"))

    def quote(batch: Batch, record: Record) -> None:
        security = batch.security(record, "SecurityID", "HK" if record.text("SecurityIDSource") == "103" else "SZ")
        idle = not record.amount("TotalVolumeTrade", "NumTrades")
        close, pre_close = record.price("ClosePx"), record.price("PrevClosePx")
        batch.add(Price(security=security, date=day, close=close, pre_close=pre_close, suspended=idle))

    return Batch(name, "SZSE closing prices", context, "prices").each(_records(root), quote).reading()


def _add_security(batch: Batch, record: Record) -> None:
    # A bond or a fund cannot be valued from this file alone, and is described in securities.csv.
    if record.text("SecurityType") not in _A_SHARES:
        batch.passed_over["not A-shares"] += 1
        return
    batch.add(
        Security(
            security=batch.security(record, "SecurityID", "SZ"),
            name=record.parsed("Symbol", str),
            type="stock",
            outstanding=record.price("OutstandingShare"),
            float_shares=record.price("PublicFloatShareQuantity"),
            list_date=record.date("ListDate") if record.text("ListDate").strip("0") else None,
        )
    )
