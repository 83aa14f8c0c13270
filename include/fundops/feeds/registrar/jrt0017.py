"""JR/T 0017, the standard for exchanging open-ended fund data: reads its data files and its index files."""

import re
from collections.abc import Iterator

from fundops.feeds import codes
from fundops.feeds.containers import text
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import Batch, FixedRecord, Span, spans
from fundops.feeds.refusal import Refused, cut_short
from fundops.feeds.registrar import business, fields
from fundops.messages import Message, msg
from fundops.model.findings import Severity

_FIELD_COUNT_AT = 9  # the line's index
_FILE_COUNT_AT = 5


def read(name: str, data: bytes, context: Context) -> Reading:
    lines = text.lines(text.legacy(data))
    if lines[-1].strip() != fields.END.encode():
        raise cut_short(msg("cause.no-end-mark", mark=fields.END), len(lines))
    if lines[0].strip() == fields.INDEX.encode():
        return _index(name, lines, context)
    version = _number(lines, 1, msg("unreadable.jrt-version"))
    if version not in fields.VERSIONS:
        raise Refused(msg("unreadable.jrt-other-version", version=version), row=2)
    kind = _line(lines, 6)
    if not re.fullmatch("[0-9A-Z][0-9A-Z]", kind):
        raise Refused(msg("unreadable.jrt-file-type"), row=7)
    if kind not in business.KINDS:
        return Reading(f"JR/T 0017 file {kind}, which has nothing for the books")
    description, feed, needs, read_records = business.KINDS[kind]
    field_count = _number(lines, _FIELD_COUNT_AT, msg("unreadable.jrt-field-count"))
    names = [_line(lines, _FIELD_COUNT_AT + 1 + n) for n in range(field_count)]
    layout, length = _layout(version, names)
    if missing := [field for field in needs.split() if field.upper() not in layout]:
        raise Refused(msg("bad-header.jrt", fields=missing), row=_FIELD_COUNT_AT + 1)
    count_at = _FIELD_COUNT_AT + 1 + len(names)
    stated_count, body = _number(lines, count_at, msg("unreadable.jrt-record-count")), lines[count_at + 1 : -1]
    if stated_count != len(body):
        raise Refused(msg("unreadable.jrt-records", promised=stated_count, records=len(body)), row=count_at + 1)

    def records() -> Iterator[_Record]:
        for row, line in enumerate(body, count_at + 2):
            if len(line) != length:
                message = msg("unreadable.jrt-record-length", length=len(line), due=length, version=version)
                raise Refused(message, row=row)
            yield _Record(row, line, layout)

    batch = Batch(name, f"JR/T 0017 file {kind}, {description}, version {version}", context, feed)
    read_records(batch, list(records()))
    return batch.reading()


class _Record(FixedRecord):
    """A record that ignores the case of field names, because senders write them in any case."""

    def span(self, name: str) -> Span | None:
        return super().span(name.upper())


def _line(lines: list[bytes], at: int) -> str:
    if at >= len(lines) - 1:
        raise Refused(msg("unreadable.jrt-header"), row=len(lines))
    return lines[at].strip().decode("gb18030", "replace")


def _number(lines: list[bytes], at: int, otherwise: Message) -> int:
    # The message does not quote the line: if the header's lines have shifted, it is an investor's record.
    if not (match := re.fullmatch(r"([0-9]{1,16})\**", _line(lines, at))):
        raise Refused(otherwise, row=at + 1)
    return int(match[1])


def _layout(version: int, names: list[str]) -> tuple[dict[str, Span], int]:
    shapes = []
    for row, name in enumerate(names, _FIELD_COUNT_AT + 2):
        try:
            shapes.append((name.upper(), *fields.width(version, name)))
        except KeyError:
            if re.fullmatch("[A-Za-z]{1,40}[0-9]?", name):
                message = msg("unreadable.jrt-field", field=name)
            else:
                message = msg("unreadable.jrt-unnamed-field")
            raise Refused(message, msg("remedy.leave-field-out"), row=row) from None
    return spans(shapes)


def _index(name: str, lines: list[bytes], context: Context) -> Reading:
    stated_count = _number(lines, _FILE_COUNT_AT, msg("unreadable.jrt-file-count"))
    listed = [_line(lines, at) for at in range(_FILE_COUNT_AT + 1, len(lines) - 1)]
    if stated_count != len(listed):
        raise Refused(msg("unreadable.jrt-files", promised=stated_count, listed=len(listed)), row=_FILE_COUNT_AT + 1)
    batch = Batch(name, f"JR/T 0017 index of {', '.join(listed) or 'no files'}", context)
    # A file that was compressed on its own keeps its name, with or without the .TXT.
    arrived = {codes.base_name(other).upper().partition(".")[0] for other in context.beside or ()}
    for batch.row, file in enumerate(listed, _FILE_COUNT_AT + 2):
        stem = file.upper().partition(".")[0]
        if context.beside is not None and stem not in arrived:
            batch.feed = "confirmations"
            severity: Severity = "hold" if stem[-2:] in ("04", "06") else "warning"
            batch.report(severity, msg("file-missing", file=file))
    return batch.reading()
