from typing import Annotated

import typer

from fundops.cli.options import home_path
from fundops.cli.output import say

app = typer.Typer()


@app.command()
def init(
    context: typer.Context,
    examples: Annotated[bool, typer.Option("--examples", help="Also write the five example funds' terms.")] = False,
) -> None:
    """Make a new home, or bring an existing one's store up to date. Files that are there are kept."""
    from fundops.engine.home_store import claim, other_home
    from fundops.home import Home
    from fundops.store.database import Store

    home = Home.create(home_path(context) or ".", with_examples=examples)
    with Store.open(home.database_url) as store:
        if other_home(home, store):
            claim(home, store, anew=True)
    say(f"The home is {home.path}. Funds: {', '.join(home.funds) or 'none yet; their terms go in funds/ID.yaml'}.")
    say(
        "Next: `fundops open FUND TABLE` takes on a fund from its valuation table, and `fundops run DATE` closes a day."
    )
