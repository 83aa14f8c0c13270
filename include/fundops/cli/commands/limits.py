from pathlib import Path
from typing import Annotated

import typer

from fundops.cli.options import DateOption, Format, FormatOption, open_home, open_store
from fundops.cli.output import print_rows, say
from fundops.errors import FundopsError

app = typer.Typer()
_COLUMNS = (
    "fund", "date", "effect", "limit", "subject", "before", "value", "status", "min", "max", "headroom", "headroom_in",
    "clause", "detail",
)  # fmt: skip
_EFFECTS = ("new breach", "worse", "unchecked", "cured", "eased", "changed", "unchanged")


@app.command()
def limits(
    context: typer.Context,
    fund: Annotated[str, typer.Argument(metavar="FUND")],
    date: DateOption = None,
    limit: Annotated[
        str | None, typer.Option(metavar="ID", help="Print the holdings behind this limit, and what to sell.")
    ] = None,
    subject: Annotated[str | None, typer.Option(metavar="NAME", help="With --limit: one issuer or security.")] = None,
    how: FormatOption = Format.table,
) -> None:
    """Print a fund's limits with their clauses, or the holdings behind one. `show limits` gives the day's results."""
    from fundops.terms.describe import COLUMNS, describe

    if limit is None:
        if subject:
            raise FundopsError("--subject needs --limit.")
        print_rows(COLUMNS, describe(open_home(context).terms(fund), date), how)
        return

    from fundops.compliance.holdings import Part
    from fundops.engine.run import Run
    from fundops.services.limits import behind
    from fundops.store import days

    home, store = open_store(context)
    home.terms(fund)
    with store.read() as db:
        date = date or days.latest(db, fund)
    if date is None:
        raise FundopsError(f"{fund} has published no day yet.")
    say(f"{fund} on {date}: {limit}")
    print_rows(Part._fields, behind(Run(home, store, date), fund, date, limit, subject), how)


@app.command("what-if")
def what_if(
    context: typer.Context,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Proposed trades, deals or IPO bids, and any securities that are new."),
    ],
    everything: Annotated[bool, typer.Option("--all", help="Print the limits that do not move, too.")] = False,
    how: FormatOption = Format.table,
) -> None:
    """Scan proposed trades against the last published day. Stores nothing. Exits 1 if they cause or worsen a breach."""
    from fundops.services.what_if import what_if as scan

    try:
        texts = {str(file): file.read_bytes() for file in files}
    except OSError as error:
        raise FundopsError(f"{error.filename} cannot be read: {error.strerror}.") from None
    changes = sorted(scan(*open_store(context), texts), key=lambda change: (change.fund, _EFFECTS.index(change.effect)))
    rows = (
        {name: getattr(change.after, name, None) for name in _COLUMNS}
        | change._asdict()
        | {"before": change.before.value}
        for change in changes
        if everything or change.effect != "unchanged" or change.after.breached
    )
    print_rows(_COLUMNS, rows, how)
    refused = sum(change.effect in ("new breach", "worse") for change in changes)
    unchecked = sum(change.effect == "unchecked" for change in changes)
    say(
        f"The proposal would cause or worsen {refused or 'no'} breach{'es' if refused > 1 else ''}."
        + (f" {unchecked} of the limits could not be checked." if unchecked else "")
    )
    if refused:
        raise typer.Exit(1)
