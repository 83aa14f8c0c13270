import datetime as dt
from typing import Annotated

import typer

from fundops.cli.options import FundsOption, open_store, parse_date
from fundops.cli.output import say, say_holds
from fundops.settings import SHANGHAI

app = typer.Typer()


@app.command()
def reports(
    context: typer.Context,
    date: Annotated[
        dt.date | None,
        typer.Argument(parser=parse_date, metavar="[DATE]", help="Prepare as of this day. Default: today."),
    ] = None,
    funds: FundsOption = None,
    again: Annotated[
        bool, typer.Option("--again", help="Also prepare unreviewed reports again, to use data that came late.")
    ] = False,
) -> None:
    """Prepare the monthly, quarterly, interim and annual reports of every period that has ended."""
    from fundops.engine.run import Run
    from fundops.steps.prepare_due import prepare_due

    home, store = open_store(context)
    for fund in funds or ():
        home.terms_text(fund)
    run = Run(home, store, date or dt.datetime.now(SHANGHAI).date(), tuple(sorted(set(funds))) if funds else None)
    outcome = prepare_due(run, again=again)
    for note in outcome.notes:
        say(note)
    say_holds(outcome.held)
    say(f"{outcome.done} prepared. `fundops show deadlines` lists what each waits for.")
    raise typer.Exit(int(bool(outcome.held)))
