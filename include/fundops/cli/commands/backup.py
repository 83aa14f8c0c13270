from pathlib import Path
from typing import Annotated

import typer

from fundops.cli.options import home_path, open_store
from fundops.cli.output import say

app = typer.Typer()


@app.command()
def backup(context: typer.Context, file: Annotated[Path, typer.Argument(help="The zip file to make.")]) -> None:
    """Save the home's terms, store, archive and reports in one file. Runs may go on meanwhile."""
    from fundops.services.backup import backup as write_backup

    lacking = write_backup(*open_store(context), file)
    say(f"Saved {file} ({file.stat().st_size:,} bytes). It holds investors' data and the settings: keep it safe.")
    if lacking:
        say(
            f"It is not complete: the archive lacks {len(lacking):,} file(s) that were read, such as {lacking[0]}. "
            "Check the `archive` setting, or copy them back from an earlier backup."
        )
        raise typer.Exit(1)


@app.command()
def restore(context: typer.Context, file: Annotated[Path, typer.Argument(help="A backup.")]) -> None:
    """Make a new home from a backup, on SQLite or PostgreSQL."""
    from fundops.services.backup import restore as restore_backup

    home = restore_backup(file, home_path(context) or ".")
    say(f"Restored {len(home.funds)} fund(s) to {home.path}. Check it with `fundops verify`.")
