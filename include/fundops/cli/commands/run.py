import datetime as dt
from contextlib import suppress
from typing import Annotated

import typer

from fundops.cli.options import ByOption, DateArgument, FundsOption, asker, open_home, open_store, parse_date
from fundops.cli.output import explain, say, say_holds, say_notes
from fundops.errors import FundopsError
from fundops.messages import msg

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
    by: ByOption = "",
) -> None:
    """Close a day: the DAG's steps, without Airflow. A range continues after a hold."""
    if to is not None and to < date:
        raise FundopsError(f"--to {to} is before {date}.")
    try:
        held = _run(context, date, to, funds, reason, asker(by))
    except Exception as error:
        _alert(context, date, error)
        raise
    raise typer.Exit(int(held))


def _alert(context: typer.Context, date: dt.date, error: Exception) -> None:
    """A scheduled command that cannot run must not fail unseen."""
    from fundops.engine.outbox import run_failed

    with suppress(FundopsError):  # there is no home, or its settings cannot be read
        say_notes(run_failed(open_home(context), date, msg("run-stopped", date=date, detail=explain(error))))


def _run(
    context: typer.Context, date: dt.date, to: dt.date | None, funds: list[str] | None, reason: str, by: str
) -> bool:
    """Returns whether a fund is held."""
    home, store = open_store(context)
    from fundops.services.run import run_days

    held = False
    for day, outcome in run_days(home, store, date, to, funds, reason, by):
        stopped = len({hold.fund for hold in outcome.held})
        if outcome.done or stopped:
            say(f"{day}: {outcome.done} published" + (f", {stopped} held" if stopped else ""))
        else:
            say(f"{day}: no fund has a day to close. A fund goes live with the folder that holds its opening.")
        say_notes(outcome.notes)
        say_holds(outcome.held)
        held = held or bool(outcome.held)
    return held
