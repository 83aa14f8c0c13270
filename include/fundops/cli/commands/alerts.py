from typing import Annotated

import typer

from fundops.cli.options import open_store
from fundops.cli.output import say
from fundops.errors import FundopsError

app = typer.Typer()


@app.command()
def alerts(
    context: typer.Context,
    test: Annotated[bool, typer.Option("--test", help="Send a test message to every channel instead.")] = False,
) -> None:
    """Send the alerts that are still waiting. `show alerts` lists them. Exits 1 if a channel fails."""
    from fundops.engine.outbox import flush, send_test

    home, store = open_store(context)
    if not home.settings.alerts.channels:
        raise FundopsError(
            "No channel is set. Add `mail`, `wecom`, `dingtalk` or `feishu` under `alerts` in fundops.yaml."
        )
    outcomes = send_test(home) if test else flush(home, store)
    say("\n".join(map(str, outcomes)) or "Nothing is waiting.")
    if any(outcome.error for outcome in outcomes):
        raise typer.Exit(1)
