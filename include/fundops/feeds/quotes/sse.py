"""The Shanghai exchange's quote files: mktdt00 for its own market and mktdt04 for Hong Kong Connect."""

import datetime as dt
import re
from collections.abc import Iterator

from fundops.feeds import cells
from fundops.feeds.containers import sizes, text
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import BadField, Batch, Record
from fundops.feeds.refusal import BadCell, Refused, cut_short
from fundops.messages import Message, msg
from fundops.model.rows.market import Price

_HEADER = re.compile(rb"HEADER\|([MI])TP[^|]*\|[^|]*\| *(\d+)\|[^|]*\|[^|]*\|(\d{8})-(\d\d:\d\d)")
_TRAILER = re.compile(rb"[\r\n]TRAILER\|(\d{3})[\s\x1a]*$")
_FIELDS = {b"MD001": 13, b"MD002": 33, b"MD003": 33, b"MD004": 35}
_SHANGHAI = ("volume", "turnover", "pre_close", "open", "high", "low", "last", "close")
_HONG_KONG = ("volume", "turnover", "pre_close", "close", "high", "low", "last")  # its close is the nominal price
_PRICE_WIDTH = 11
_HONG_KONG_HALF_DAYS = ((12, 24), (12, 31))


def read(name: str, data: bytes, context: Context) -> Reading:
    if not data.startswith(b"HEADER|ITP"):
        data = text.legacy(data)
    header, trailer = _HEADER.match(data), _TRAILER.search(data[-64:])
    if not trailer:
        raise cut_short(msg("cause.no-trailer"), data.count(b"\n") + 1)
    if not header:
        raise Refused(msg("unreadable.sse-header"), row=1)
    try:
        day = cells.date(header[3].decode())
    except BadCell as fault:
        raise Refused(msg("unreadable.sse-date", fault=fault.message), row=1) from None
    sizes.check_size(data.count(b"\n"))
    end = data.rindex(b"TRAILER|")
    hong_kong = header[1] == b"I"
    # A Hong Kong name is UTF-16, and may have the bytes of a line end or a bar in it.
    lines = re.split(rb"\r?\n(?=MD\d{3}\|)", data[:end].rstrip(b"\r\n")) if hong_kong else text.lines(data[:end])
    if len(lines) - 1 != int(header[2]):
        raise Refused(msg("unreadable.sse-count", promised=int(header[2]), records=len(lines) - 1), row=1)
    description = "SSE Hong Kong Connect quotes (mktdt04)" if hong_kong else "SSE closing quotes (mktdt00)"
    batch = Batch(name, description, context, "prices")
    if hong_kong:
        _check_hong_kong_has_closed(day, header[4].decode())
        batch.each(_hong_kong(lines, batch), lambda batch, record: _add_price(batch, record, "HK", day))
    else:
        batch.each(_shanghai(lines, batch), lambda batch, record: _add_price(batch, record, "SH", day))
        closed = [row.close is not None for row in batch.rows["prices"] if isinstance(row, Price)]
        if sum(closed) * 2 < len(closed):
            raise _intraday(msg("cause.closes-zero"))
    if sum(data[: end + len(b"TRAILER|")]) % 256 != int(trailer[1]):
        batch.report("warning", msg("checksum"))
    return batch.reading()


def _intraday(evidence: Message) -> Refused:
    return Refused(msg("intraday", cause=evidence))


def _check_hong_kong_has_closed(day: dt.date, time: str) -> None:
    if time < ("12:08" if (day.month, day.day) in _HONG_KONG_HALF_DAYS else "16:08"):
        raise _intraday(msg("cause.hong-kong-open", time=time))


def _shanghai(lines: list[bytes], batch: Batch) -> Iterator[Record]:
    for row, line in enumerate(lines[1:], 2):
        if line[:5] not in _FIELDS:
            _skip_line(batch, line, row)
            continue
        # The name has 8 bytes, and the second byte of a GBK character may be a bar.
        rest = line[22:] if line[21:22] == b"|" else line.split(b"|", 3)[-1]
        values = rest.decode("ascii", "replace").split("|")
        fields = _FIELDS[line[:5]]
        if len(values) + 3 < fields or line[12:13] != b"|":
            raise Refused(
                msg("unreadable.sse-fields", fields=len(values) + 3, record_type=line[:5].decode(), due=fields), row=row
            )
        halted = "halted" if values[fields - 5].startswith("P") else ""
        yield _record(row, line[6:12], _SHANGHAI, values, halted or ("idle" if not values[0].strip(" 0") else ""))


def _hong_kong(lines: list[bytes], batch: Batch) -> Iterator[Record]:
    for row, line in enumerate(lines[1:], 2):
        if not line.startswith(b"MD401"):
            _skip_line(batch, line, row)
            continue
        values = line[61:].decode("ascii", "replace").split("|")
        if len(values) < 13 or line[11:12] + line[44:45] + line[60:61] != b"|||":
            raise Refused(msg("unreadable.sse-hong-kong-fields"), row=row)
        yield _record(row, line[6:11], _HONG_KONG, values, "halted" if values[11].startswith("1") else "")


def _skip_line(batch: Batch, line: bytes, row: int) -> None:
    if not re.match(rb"MD\d{3}\|", line):
        raise Refused(msg("unreadable.sse-line"), row=row)
    batch.passed_over[line[:5].decode()] += 1


def _record(row: int, code: bytes, names: tuple[str, ...], values: list[str], status: str) -> Record:
    fields = dict(zip(names, values, strict=False))
    if any(len(fields[name]) != _PRICE_WIDTH for name in names[2:]):
        raise Refused(msg("unreadable.sse-price-width", width=_PRICE_WIDTH), row=row)
    return Record(row, fields | {"code": code.decode("ascii", "replace"), "status": status})


def _add_price(batch: Batch, record: Record, market: str, day: dt.date) -> None:
    security = batch.security(record, "code", market)
    close, low, high = (record.price(name) for name in ("close", "low", "high"))
    if market == "SH" and close and low and high and not low <= close <= high:
        raise BadField("close", msg("cell.close-outside-range", close=close, low=low, high=high))
    idle = bool(record.text("status"))
    batch.add(Price(security=security, date=day, close=close, pre_close=record.price("pre_close"), suspended=idle))
