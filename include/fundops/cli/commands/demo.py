from __future__ import annotations

import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from fundops.cli.options import Format, home_path
from fundops.cli.output import print_rows, say
from fundops.demo import MARKER, is_demo
from fundops.errors import FundopsError

if TYPE_CHECKING:
    from fundops.home import Home

app = typer.Typer()

DEFAULT_HOME = "fundops-demo"
NOTICE = "`fundops demo` made this home. Its securities, prices, trades and investors are all made up.\n"


@app.command()
def demo(context: typer.Context) -> None:
    """Make a synthetic fund house in ./fundops-demo (or --home), and close its days through the Airflow DAG."""
    from fundops.demo.story import DAYS
    from fundops_airflow.local import LocalAirflow

    path = Path(home_path(context) or DEFAULT_HOME).expanduser()
    if path.exists() and not is_demo(path) and (path.is_file() or any(path.iterdir())):
        raise FundopsError(f"{path} is in use, and is not a demo. Name a new folder: `fundops --home FOLDER demo`.")
    # These may name a real store, inbox or mailing list, which made-up figures must never reach.
    for variable in [name for name in os.environ if name.startswith("FUNDOPS_")]:
        del os.environ[variable]

    home = _demo_home(path)
    say(f"A synthetic house of {len(home.funds)} funds is in {home.path}. Closing {len(DAYS)} days through Airflow.")
    airflow = LocalAirflow(home)
    failed = False
    for dag, date, state in airflow.run_here([*(("fund_eod", day) for day in DAYS), ("fund_reports", DAYS[-1])]):
        say(f"  {dag:<13} {date}  {state}")
        failed |= state != "success"
    say()
    _print_navs(home)
    command = shlex.join([_command_name(), "--home", str(path)])
    if failed:
        say(f"\nA run failed. See `{command} show holds` and {airflow.run_log}.")
        raise typer.Exit(1)
    say(f"\nValuation tables (估值表), NAV files and periodic reports are in {home.out.url()}.")
    for words, what in (
        ("up", "Airflow's UI and the funds page"),
        ("show limits --fund quant-hybrid", "a passive breach, and its cure date"),
        ("show reconciliation", "a break with the depository"),
        ("show payments", "September's fees, and a distribution"),
    ):
        say(f"  {command} {words:<32} # {what}")


def _demo_home(path: Path) -> Home:
    """Builds the demo home. One that is already complete is kept, with any changes that the user made in it."""
    from fundops.demo import real_formats
    from fundops.demo.house import build
    from fundops.home import Home

    path.mkdir(parents=True, exist_ok=True)
    marker = path / MARKER
    marker.touch()
    if not marker.stat().st_size:
        build(path, write=real_formats.write)
        marker.write_text(NOTICE, encoding="utf-8")
    return Home.open(path)


def _print_navs(home: Home) -> None:
    from fundops.store import versions
    from fundops.store.database import Store
    from fundops.views import Query, views

    view = views()["nav"]
    with Store.open(home.database_url) as store, store.read() as db:
        queries = [Query(home, fund, date) for fund, date in sorted(versions.latest_dates(db).items())]
        rows = [row for query in queries for row in view.rows(db, query)]
    columns = ("fund", "date", "class", "net_assets", "nav", "cumulative_nav", "income_per_10k", "yield_7d")
    print_rows(columns, rows, Format.table)
    sys.stdout.flush()


def _command_name() -> str:
    """Returns the command that runs this installation, which need not be on the PATH."""
    called, on_path = sys.argv[0], shutil.which("fundops")
    return called if Path(called).name == "fundops" and on_path != called else "fundops"
