import signal
from typing import Annotated

import typer

from fundops.cli.options import open_store
from fundops.cli.output import say
from fundops.demo import is_demo

app = typer.Typer()


@app.command()
def up(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The UI's port on 127.0.0.1. 0 takes a free one.")] = 8080,
    manual: Annotated[bool, typer.Option("--manual", help="Start no run by the clock, only those asked for.")] = False,
) -> None:
    """Run Airflow for this home, with the DAGs and the page, until Ctrl-C. Prints the UI's address when it is ready."""
    from fundops_airflow.local import USERS, LocalAirflow
    from fundops_airflow.server import serving

    home, _ = open_store(context)
    scheduled = not (manual or is_demo(home.path))  # the demo gets no files for today
    airflow = LocalAirflow(home)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:  # respect `nohup`
            signal.signal(number, _stop)
    say(f"Starting Airflow for {home.path}. Its logs are in {airflow.logs}.")
    with serving(airflow, port, scheduled=scheduled) as server:
        print(server.url, flush=True)
        say(f"Log in there as one of: {', '.join(USERS)}. The passwords are in {airflow.password_file}.")
        say(
            f"fund_eod runs at {home.settings.run_at}, Shanghai time, on each valuation day."
            if scheduled
            else "Nothing runs by the clock: trigger fund_eod with a date."
        )
        say("Ctrl-C stops Airflow.")
        server.watch()


def _stop(*_: object) -> None:
    # A second Ctrl-C must not cut the shutdown short and leave processes behind.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    raise SystemExit(0)
