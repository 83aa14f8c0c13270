from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundops.cli.options import Format, FormatOption, home_path, open_home
from fundops.cli.output import print_rows, say
from fundops.errors import FundopsError

if TYPE_CHECKING:
    from fundops.feeds.reading import Context, Reading

app = typer.Typer()
_FINDINGS_SHOWN = 20


@app.command()
def inspect(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Any file that might go in the inbox.")],
    feed: Annotated[
        str | None, typer.Option(metavar="NAME", help="prices, trades... Picks one where the file gives several.")
    ] = None,
    how: FormatOption = Format.table,
) -> None:
    """Say what a file is, and print its rows in the plain columns. Stores nothing, and needs no home."""
    from fundops.feeds.merge import merged
    from fundops.feeds.tables.columns import columns
    from fundops.model.rows import feeds

    if feed is not None and feed not in feeds():
        raise FundopsError(f"There is no feed {feed!r}. The feeds: {', '.join(sorted(feeds()))}.")
    reading = merged(_read(file, _context(context, file)))
    frames = {frame.feed: frame.rows for frame in reading.frames}
    counts = ", ".join(f"{name} {len(rows):,}" for name, rows in frames.items())
    say(f"{file.name}: {reading.format}" + (f". Rows: {counts}." if counts else "."))
    for line in reading.account:
        say(f"  {line}")
    findings = sorted(reading.findings, key=lambda finding: finding.severity != "hold")
    for finding in findings[:_FINDINGS_SHOWN]:
        say(f"{'refused' if finding.severity == 'hold' else finding.severity}: {finding}")
    if len(findings) > _FINDINGS_SHOWN:
        say(f"... and {len(findings) - _FINDINGS_SHOWN:,} more.")
    if any(finding.severity == "hold" or finding.rule == "unknown-file" for finding in findings):
        raise typer.Exit(2)
    if feed is not None and feed not in frames:
        say(f"It gives no {feed}.")
    shown = [feed] if feed else [name for name, rows in frames.items() if rows] or list(frames)[:1]
    if how is not Format.table and len(shown) > 1:
        say(f"These are its {shown[0]}. --feed picks another: {', '.join(shown[1:])}.")
        shown = shown[:1]
    for name in shown:
        if len(shown) > 1:
            print(f"\n{name}")
        feed_columns = columns(feeds()[name])
        print_rows(
            [column.name for column in feed_columns],
            ({column.name: column.shown(row) for column in feed_columns} for row in frames.get(name, ())),
            how,
        )


def _read(file: Path, context: Context) -> Reading:
    from fundops.feeds.read import MAX_FILE_BYTES, read, too_large
    from fundops.folders import readable_name

    name = readable_name(file.name)
    try:
        if file.stat().st_size > MAX_FILE_BYTES:
            return too_large(name)
        with file.open("rb") as opened:
            return read(name, opened.read(MAX_FILE_BYTES + 1), context)
    except OSError as error:
        raise FundopsError(f"{file} cannot be read: {error.strerror}.") from None


def _context(context: typer.Context, file: Path) -> Context:
    """Returns the context that the close would read the file with, if there is a home and it is in a day's folder."""
    from fundops.feeds.reading import Context, folder_day

    day = folder_day(file.resolve().parent.as_posix())
    if home_path(context) is None and not Path("funds").is_dir():
        return Context(day=day)
    home = open_home(context)
    return Context(home.readable_terms, home.layouts, day, home.calendar, home.funds)
