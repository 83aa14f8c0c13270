"""The field widths of JR/T 0017, which its files do not state, and functions that write such files."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from importlib.resources import files

from fundops import yamlfile

VERSIONS = (20, 21, 22)
DATA, INDEX, END = "OFDCFDAT", "OFDCFIDX", "OFDCFEND"
Value = str | Decimal | dt.date


@cache
def _shapes(version: int) -> dict[str, tuple[int, int | None]]:
    tree = yamlfile.parse((files("fundops.feeds.registrar") / "widths.yaml").read_bytes(), "widths.yaml")
    shapes: dict[str, tuple[int, int | None]] = {}
    for since, groups in tree.items():
        for shape, names in groups.items() if int(since) <= version else ():
            size, _, decimals = shape[1:].partition(".")
            shapes |= {name.upper(): (int(size), int(decimals) if decimals else None) for name in names}
    return shapes


def width(version: int, name: str) -> tuple[int, int | None]:
    """A field's bytes, and its implied decimals if it is a number. Raises `KeyError` for an unknown name."""
    return _shapes(version)[name.upper()]


def fixed(value: Value | None, size: int, decimals: int | None) -> bytes:
    """The value as a fixed-width field.

    Text is cut between characters. A number that does not fit raises `ValueError`.
    """
    if decimals is None:
        text = f"{value:%Y%m%d}" if isinstance(value, dt.date) else str(value or "")
        return " ".join(text.split()).encode("gb18030")[:size].decode("gb18030", "ignore").encode("gb18030").ljust(size)
    digits = Decimal(str(value or 0)).scaleb(decimals)
    if digits != int(digits) or not 0 <= digits < 10**size:
        raise ValueError(f"{value} does not fit {size} digits with {decimals} decimals")
    return b"%0*d" % (size, int(digits))


def data_file(
    version: int,
    sender: str,
    receiver: str,
    date: dt.date,
    kind: str,
    names: Sequence[str],
    records: Iterable[Mapping[str, Value]],
) -> bytes:
    """A JR/T 0017 data file. `kind` is the file type, such as "07". A field that a record lacks is blank or zero."""
    shapes = [(name, width(version, name)) for name in names]
    body = [b"".join(fixed(record.get(name), *shape) for name, shape in shapes) for record in records]
    return with_header(version, sender, receiver, date, kind, names, body)


def with_header(
    version: int, sender: str, receiver: str, date: dt.date, kind: str, names: Sequence[str], body: Sequence[bytes]
) -> bytes:
    """A JR/T 0017 data file, from records that are already encoded."""
    small, kind_width, large = (8, 8, 16) if version >= 22 else (3, 2, 8)
    head = [f"{1:0{small}}", kind.ljust(kind_width), sender[:8].ljust(8), receiver[:8].ljust(8)]
    head += [f"{len(names):0{small}}", *names, f"{len(body):0{large}}"]
    return _file([*_opening(DATA, version, sender, receiver, date), *head], body)


def index_file(version: int, sender: str, receiver: str, date: dt.date, file_names: Sequence[str]) -> bytes:
    count = f"{len(file_names):03}"
    return _file([*_opening(INDEX, version, sender, receiver, date), count, *file_names], [])


def _opening(mark: str, version: int, sender: str, receiver: str, date: dt.date) -> list[str]:
    small, party = (8, 20) if version >= 22 else (4, 9)
    return [mark, str(version).ljust(small), sender.ljust(party), receiver.ljust(party), f"{date:%Y%m%d}"]


def _file(head: Sequence[str], body: Sequence[bytes]) -> bytes:
    return b"".join(line + b"\r\n" for line in (*(line.encode("gb18030") for line in head), *body, END.encode()))
