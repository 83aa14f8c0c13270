import datetime as dt
from typing import Annotated

import typer

from fundops.cli.options import DateOption, Format, FormatOption, FundOption, open_store
from fundops.cli.output import print_rows
from fundops.settings import SHANGHAI

app = typer.Typer()


def parse_time(text: str) -> dt.datetime:
    try:
        moment = dt.datetime.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a time. Write it as '2025-06-30 19:00'.") from None
    if len(text.strip()) <= len("2025-06-30"):
        moment = dt.datetime.combine(moment, dt.time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=SHANGHAI)


@app.command()
def show(
    context: typer.Context,
    what: Annotated[
        str | None, typer.Argument(help="nav, positions, limits, holds... Leave it out for the list.")
    ] = None,
    fund: FundOption = None,
    date: DateOption = None,
    how: FormatOption = Format.table,
    as_of: Annotated[
        dt.datetime | None,
        typer.Option(parser=parse_time, metavar="TIME", help="What had been published then. Shanghai time by default."),
    ] = None,
) -> None:
    """Print a view of the store. With no --date: the latest day as a table, and every day as csv or json."""
    from fundops.store import days, versions
    from fundops.views import Query, find, views

    if what is None:
        print("\n".join(f"{name:<16}{view.about}" for name, view in views().items()))
        return
    view = find(what, as_of)
    home, store = open_store(context)
    with store.read() as db:
        if fund is not None and days.latest(db, fund) is None:
            home.terms_text(fund)
        if date is None and how is Format.table and view.daily:
            latest = versions.latest_dates(db, as_of)
            queries = [Query(home, fund_id, day, as_of) for fund_id, day in latest.items() if fund in (None, fund_id)]
        else:
            queries = [Query(home, fund, date, as_of)]
        print_rows(view.columns, (row for query in queries for row in view.rows(db, query)), how)
