"""Prints rows as a table, CSV or JSON."""

import csv
import datetime as dt
import json
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from rich.cells import cell_len

from fundops.cli.options import Format
from fundops.errors import FundopsError
from fundops.settings import SHANGHAI

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a name from a file must not control the terminal
_MAX_LISTED = 20
_MAX_COLUMN_WIDTH = 60  # a column with longer text is printed under its row


def say(message: object = "") -> None:
    """Prints a message to stderr, with control characters replaced."""
    print("\x1b[K" * sys.stderr.isatty() + _CONTROL.sub("?", str(message)), file=sys.stderr)


def show_progress(progress: object) -> None:
    """Prints a progress line that the next line overwrites. Prints nothing unless stderr is a terminal."""
    if sys.stderr.isatty():
        print(f"\x1b[K{progress} ...", end="\r", file=sys.stderr, flush=True)


def say_notes(notes: Sequence[str]) -> None:
    _say_list(notes, "note", "findings")


def say_holds(held: Sequence[object]) -> None:
    _say_list(held, "HELD", "holds")


def _say_list(items: Sequence[object], label: str, view: str) -> None:
    for item in items[:_MAX_LISTED]:
        say(f"  {label}: {item}")
    if len(items) > _MAX_LISTED:
        say(f"  ... and {len(items) - _MAX_LISTED} more: `fundops show {view}`")


def print_rows(columns: Sequence[str], rows: Iterable[Mapping[str, Any]], how: Format) -> None:
    if how is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_csv_cell(row.get(column)) for column in columns] for row in rows)
    elif how is Format.json:
        lines = (
            json.dumps({name: row.get(name) for name in columns}, default=text, ensure_ascii=False) for row in rows
        )
        print("[" + ",".join(f"\n{line}" for line in lines) + "\n]")
    else:
        _print_table(columns, list(rows))


def text(value: Any) -> str:
    """Returns a value as text. Decimals stay exact, and times are Shanghai time."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case Decimal():
            return format(value or abs(value), "f")
        case dt.datetime():
            return value.astimezone(SHANGHAI).isoformat()
        case tuple() | list():
            return ";".join(map(text, value))
    return str(value)


def _csv_cell(value: Any) -> str:
    # People open these in a spreadsheet, which would run such text as a formula.
    risky = isinstance(value, str | tuple | list) and text(value).startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{text(value)}" if risky else text(value)


def _table_cell(value: Any) -> str:
    if isinstance(value, Decimal):
        return format(value or abs(value), ",f")
    return " ".join(_CONTROL.sub("?", text(value)).split())


def _print_table(columns: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
    if not rows:
        say("Nothing to show.")
        return
    cells = {name: [_table_cell(row.get(name)) for row in rows] for name in columns}
    cells = {name: column for name, column in cells.items() if any(column)}
    widths = {name: max(map(cell_len, [name, *column])) for name, column in cells.items()}
    prose = [name for name in cells if widths[name] > _MAX_COLUMN_WIDTH]
    numeric = {name for name in cells if any(isinstance(row.get(name), Decimal | int) for row in rows)}

    def line(values: Mapping[str, str]) -> str:
        pads = {name: " " * (widths[name] - cell_len(values[name])) for name in cells if name not in prose}
        return "  ".join(pad + values[n] if n in numeric else values[n] + pad for n, pad in pads.items()).rstrip()

    print(line({name: name for name in cells}))
    print(line({name: "─" * width for name, width in widths.items()}))
    for index in range(len(rows)):
        print(line({name: column[index] for name, column in cells.items()}))
        for name in prose:
            if words := cells[name][index]:
                indent = {"initial_indent": "    ", "subsequent_indent": "      "}
                print(textwrap.fill(f"{name}: {words}", 110, break_on_hyphens=False, break_long_words=False, **indent))  # type: ignore[arg-type]


def explain(error: Exception) -> str:
    """Returns the text that the user sees for an error."""
    from fundops.store.database import FAILURES

    if isinstance(error, FundopsError):
        return f"fundops: {error}"
    if isinstance(error, FAILURES):
        cause = " ".join(str(getattr(error, "orig", error)).split())
        return (
            f"fundops: the store or a folder cannot be used: {cause}. Nothing is half-written. "
            "Check the disk space, the permissions and the `database` setting, then run the command again."
        )
    return f"fundops: unexpected {type(error).__name__}: {error}. `fundops --verbose ...` prints the traceback."
