import os

import typer

from fundops.cli.options import open_home
from fundops.errors import FundopsError

app = typer.Typer()


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True, "help_option_names": []})
def airflow(context: typer.Context) -> None:
    """Run an Airflow command, such as `backfill create`, in the Airflow that `fundops up` starts for this home."""
    from fundops_airflow.local import AIRFLOW, LocalAirflow

    local = LocalAirflow(open_home(context))
    if not local.database.exists():
        raise FundopsError(f"{local.home.path} has no Airflow yet. Start it with `fundops up`.")
    os.execve(AIRFLOW[0], [*AIRFLOW, *context.args], local.environment())
