import datetime as dt
from typing import Annotated

import typer

from fundops.cli.options import DateArgument, FundsOption, open_store, parse_date
from fundops.cli.output import say, say_holds, say_notes
from fundops.errors import FundopsError

app = typer.Typer()


@app.command()
def run(
    context: typer.Context,
    date: DateArgument,
    to: Annotated[
        dt.date | None, typer.Option(parser=parse_date, metavar="DATE", help="Close every valuation day up to this.")
    ] = None,
    funds: FundsOption = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why a published day is run again.")] = "",
) -> None:
    """Close a day: the DAG's steps, without Airflow. A range goes on past a hold."""
    if to is not None and to < date:
        raise FundopsError(f"--to {to} is before {date}.")
    home, store = open_store(context)
    for fund in funds or ():
        home.terms_text(fund)
    home.calendar.require(date)
    dates = [date] if to is None else home.calendar.valuation_days(date, to)
    if not dates:
        raise FundopsError(f"There is no valuation day from {date} to {to}.")

    from fundops.engine.run import Run
    from fundops.steps.daily import run_day

    only, held = tuple(sorted(set(funds))) if funds else None, False
    for day in dates:
        outcome = run_day(Run(home, store, day, only, reason, backfill=day < dates[-1], workers=home.settings.workers))
        stopped = len({hold.fund for hold in outcome.held})
        if outcome.done or stopped:
            say(f"{day}: {outcome.done} published" + (f", {stopped} held" if stopped else ""))
        else:
            say(f"{day}: no fund has a day to strike. A fund goes live with the folder that holds its opening.")
        say_notes(outcome.notes)
        say_holds(outcome.held)
        held = held or bool(outcome.held)
    raise typer.Exit(int(held))
