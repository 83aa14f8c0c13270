from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated

import typer

from fundops.cli.options import Format, FormatOption, open_store
from fundops.cli.output import print_rows, say
from fundops.errors import FundopsError

app = typer.Typer()


def parse_rate(text: str) -> Decimal:
    try:
        if Decimal("0.5") < (rate := Decimal(text)) < 2:
            return rate
    except InvalidOperation:
        pass
    raise typer.BadParameter(f"{text!r} is not a rate in yuan per Hong Kong dollar, such as 0.91234.")


@app.command("open")
def open_fund(
    context: typer.Context,
    fund: Annotated[str, typer.Argument(metavar="FUND", help="The fund's id: its terms are in funds/FUND.yaml.")],
    table: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, metavar="TABLE", help="Its valuation table (估值表).")
    ],
    hkd_rate: Annotated[
        Decimal | None,
        typer.Option(parser=parse_rate, metavar="RATE", help="The table's Hong Kong dollar rate, if it does not show."),
    ] = None,
    how: FormatOption = Format.table,
) -> None:
    """Take on a live fund from its valuation table.

    Writes that day's opening, securities and prices to the inbox, and lists the lines that are carried at the table's
    figure or need completing.
    """
    from fundops.feeds.read import MAX_FILE_BYTES, too_large
    from fundops.services import take_on

    home, store = open_store(context)
    if table.stat().st_size > MAX_FILE_BYTES:
        raise FundopsError(str(too_large(table.name).findings[0]))
    opened = take_on.open_fund(home, store, fund, table.name, table.read_bytes(), hkd_rate)
    date = opened.table.date
    say(f"{fund} opens on {date} with {len(opened.table.holdings)} holdings.")
    for nav in opened.table.classes:
        say(f"  Class {nav.share_class}: NAV {nav.nav}, net assets {nav.net_assets:,.2f}, {nav.shares:,.2f} shares")
    for path in opened.files:
        say(f"  Wrote {home.inbox.url(path)}")
    for doubt in opened.table.doubts:
        say(f"Warning: row {doubt.row}: {doubt}.")
    if opened.made.notes or how is not Format.table:
        say("\nLook at these lines of the table:")
        rows = [
            {"row": note.line.row, "account": note.line.code, "name": note.line.name, "amount": note.amount or None}
            | {"kind": note.kind, "note": note.says}
            for note in sorted(opened.made.notes, key=lambda note: note.line.row)
        ]
        print_rows(("row", "account", "name", "amount", "kind", "note"), rows, how)
    if opened.other_name:
        say(
            f"\nThe table calls the fund {opened.other_name}. To have later tables compared with its books, add "
            f'`table: {{names: ["{opened.other_name}"]}}` to funds/{fund}.yaml.'
        )
    say(f"\nNext: `fundops run {home.calendar.add_trading(date, home.terms(fund).valuation.lag)}`")
