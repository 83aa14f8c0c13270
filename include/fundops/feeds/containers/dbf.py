"""dBase and FoxPro tables. Every field is taken as text, since senders put numbers in columns of either type."""

import re
import struct
from collections.abc import Iterator

from fundops.feeds.containers import sizes
from fundops.feeds.records import FixedRecord, spans
from fundops.feeds.refusal import Refused, cut_short
from fundops.messages import msg

_START = re.compile(rb"[\x03\x30\x31\x83\x8b\xf5].[\x00-\x0c][\x00-\x1f]", re.S)  # version, then a date
_DESCRIPTOR = 32


def is_dbf(data: bytes) -> bool:
    return bool(_START.match(data)) and b"\0\0" in data[4:_DESCRIPTOR]


def read(data: bytes) -> tuple[list[str], Iterator[FixedRecord]]:
    """The fields' names in upper case, and the records that are not deleted, numbered from 1."""
    if len(data) < _DESCRIPTOR:
        raise cut_short(msg("cause.ends-in-header"))
    count, start, length = struct.unpack_from("<IHH", data, 4)
    if len(data) < start:
        raise cut_short(msg("cause.ends-in-header"))
    shapes = []
    for at in range(_DESCRIPTOR, start - _DESCRIPTOR + 1, _DESCRIPTOR):
        if data[at] == 0x0D:
            break
        shapes.append((data[at : at + 11].split(b"\0")[0].decode("gb18030", "replace").upper(), data[at + 16], None))
    layout, width = spans(shapes, start=1)
    if width != length or not shapes:
        raise Refused(msg("unreadable.dbf-header", width=width, length=length))
    complete_records = (len(data) - start) // length
    if complete_records < count:
        raise cut_short(msg("cause.fewer-records", promised=count, records=complete_records), complete_records + 1)
    if data[start + count * length :].strip(b"\x1a\0"):
        raise cut_short(msg("cause.more-than-promised", promised=count), count + 1)
    sizes.check_size(count)

    def records() -> Iterator[FixedRecord]:
        for number in range(1, count + 1):
            line = data[start + (number - 1) * length : start + number * length]
            if line[:1] not in b" *\0":
                raise Refused(msg("unreadable.dbf-record"), row=number)
            if not line.strip(b"\0"):
                raise cut_short(msg("cause.unwritten-bytes"), number)
            if line[:1] != b"*":
                yield FixedRecord(number, line, layout)

    return list(layout), records()
