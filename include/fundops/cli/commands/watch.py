import datetime as dt

import typer

from fundops.cli.options import open_store
from fundops.cli.output import say, say_notes

app = typer.Typer()


@app.command()
def watch(context: typer.Context) -> None:
    """Alert on each NAV that is not out by `publish_by`, and each file that came after its close. Exit status 1 if any.

    It needs no Airflow, so cron can run it to notice that Airflow itself is down.
    """
    from fundops.services.watch import watch as look
    from fundops.settings import SHANGHAI

    raised, notes = look(*open_store(context), dt.datetime.now(SHANGHAI))
    for alert in raised:
        print(f"{alert.fund or 'Files'} {alert.date}: {alert.text}")
    say_notes(notes)
    if not raised:
        say("Every NAV that is due is published, and no file has changed since it was read.")
    raise typer.Exit(int(bool(raised)))
