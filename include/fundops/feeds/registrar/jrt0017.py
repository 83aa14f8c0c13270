"""JR/T 0017, the exchange of open-ended fund data: the frame of its data files, and its index."""

import re
from collections.abc import Iterator

from fundops.feeds import codes, text
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import Batch, FixedRecord, Span, spans
from fundops.feeds.refusal import Refused, cut_short
from fundops.feeds.registrar import business, fields
from fundops.model.findings import Severity

_FIELD_COUNT_AT = 9  # the line's index
_FILE_COUNT_AT = 5


def read(name: str, data: bytes, context: Context) -> Reading:
    lines = text.lines(text.legacy(data))
    if lines[-1].strip() != fields.END.encode():
        raise cut_short(f"it does not end with {fields.END}", len(lines))
    if lines[0].strip() == fields.INDEX.encode():
        return _index(name, lines, context)
    version = _number(lines, 1, "version")
    if version not in fields.VERSIONS:
        raise Refused(f"it is of version {version}; 20, 21 and 22 are read", "Ask for one of those.", row=2)
    kind = _line(lines, 6)
    if not re.fullmatch("[0-9A-Z][0-9A-Z]", kind):
        raise Refused("its file type is damaged", row=7)
    if kind not in business.KINDS:
        return Reading(f"JR/T 0017 file {kind}, which has nothing for the books")
    what, feed, needs, read_records = business.KINDS[kind]
    names = [_line(lines, _FIELD_COUNT_AT + 1 + n) for n in range(_number(lines, _FIELD_COUNT_AT, "field count"))]
    layout, length = _layout(version, names)
    if missing := [field for field in needs.split() if field.upper() not in layout]:
        raise Refused(f"it has no field {', '.join(missing)}", row=_FIELD_COUNT_AT + 1, rule="bad-header")
    count_at = _FIELD_COUNT_AT + 1 + len(names)
    promised, body = _number(lines, count_at, "record count"), lines[count_at + 1 : -1]
    if promised != len(body):
        raise Refused(f"it promises {promised:,} records, and has {len(body):,}", row=count_at + 1)

    def records() -> Iterator[_Record]:
        for row, line in enumerate(body, count_at + 2):
            if len(line) != length:
                message = f"a record has {len(line)} bytes, where its fields take {length} in version {version}"
                raise Refused(message, "Ask the sender for the standard's widths, or for the file again.", row=row)
            yield _Record(row, line, layout)

    batch = Batch(name, f"JR/T 0017 file {kind}, {what}, version {version}", context, feed)
    read_records(batch, list(records()))
    return batch.reading()


class _Record(FixedRecord):
    """Senders write the fields' names in any case."""

    def span(self, name: str) -> Span | None:
        return super().span(name.upper())


def _line(lines: list[bytes], at: int) -> str:
    if at >= len(lines) - 1:
        raise Refused("it ends inside its header", row=len(lines))
    return lines[at].strip().decode("gb18030", "replace")


def _number(lines: list[bytes], at: int, what: str) -> int:
    # The line is not quoted: where the header is out of step, it is an investor's record.
    if not (found := re.fullmatch(r"([0-9]{1,16})\**", _line(lines, at))):
        raise Refused(f"its {what} is not a number", row=at + 1)
    return int(found[1])


def _layout(version: int, names: list[str]) -> tuple[dict[str, Span], int]:
    shapes = []
    for row, name in enumerate(names, _FIELD_COUNT_AT + 2):
        try:
            shapes.append((name.upper(), *fields.width(version, name)))
        except KeyError:
            shown = name if re.fullmatch("[A-Za-z]{1,40}[0-9]?", name) else "on this line"
            message = f"the field {shown} is not in the standard, so its width is not known"
            raise Refused(message, "Ask the sender to leave it out.", row=row) from None
    return spans(shapes)


def _index(name: str, lines: list[bytes], context: Context) -> Reading:
    promised = _number(lines, _FILE_COUNT_AT, "file count")
    listed = [_line(lines, at) for at in range(_FILE_COUNT_AT + 1, len(lines) - 1)]
    if promised != len(listed):
        raise Refused(f"it promises {promised} files, and lists {len(listed)}", row=_FILE_COUNT_AT + 1)
    batch = Batch(name, f"JR/T 0017 index of {', '.join(listed) or 'no files'}", context)
    # A file that was compressed on its own keeps its name, with or without the .TXT.
    there = {codes.base_name(other).upper().partition(".")[0] for other in context.beside or ()}
    for batch.row, file in enumerate(listed, _FILE_COUNT_AT + 2):
        stem = file.upper().partition(".")[0]
        if context.beside is not None and stem not in there:
            batch.feed = "confirmations"
            severity: Severity = "hold" if stem[-2:] in ("04", "06") else "warning"
            batch.report("file-missing", severity, f"it lists {file}, which has not come", "Put that file beside it.")
    return batch.reading()
