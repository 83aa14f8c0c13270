import datetime as dt
from typing import Annotated

import typer

from fundops.cli.options import FundsOption, open_store, parse_date
from fundops.cli.output import say, show_progress
from fundops.errors import FundopsError

app = typer.Typer()


@app.command()
def verify(
    context: typer.Context,
    funds: FundsOption = None,
    first: Annotated[dt.date | None, typer.Option("--from", parser=parse_date, metavar="DATE")] = None,
    last: Annotated[dt.date | None, typer.Option("--to", parser=parse_date, metavar="DATE")] = None,
) -> None:
    """Replay the archive and check the store against it. Exit status 1 if the store is damaged.

    Days that an earlier fundops published, and for which today's rules give other figures, are listed with both.
    """
    from fundops.services.verify import verify as check

    if first and last and last < first:
        raise FundopsError(f"--to {last} is before --from {first}.")
    home, store = open_store(context)
    for fund in funds or ():
        home.terms_text(fund)
    result = check(home, store, funds, first or dt.date.min, last or dt.date.max, show_progress)
    for difference in (*result.differences, *result.changes):
        print(difference)
    for note in result.notes:
        say(note)
    verdict = f"{len(result.differences)} difference(s)" if result.differences else "no difference"
    if result.changes:
        verdict = verdict if result.differences else "no damage"
        verdict += (
            f". Today's rules give another result for {len(result.changes)}. They stay as they are: "
            "`fundops correct DATE --reason TEXT --dry-run` shows what a correction would change"
        )
    say(f"Checked {result.files} archived file(s) and replayed {result.days} fund day(s) in both books: {verdict}.")
    raise typer.Exit(int(bool(result.differences)))
