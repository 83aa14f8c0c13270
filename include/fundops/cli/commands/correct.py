import shlex
from typing import Annotated

import typer

from fundops.cli.options import ByOption, DateArgument, Format, FormatOption, FundsOption, asker, open_store
from fundops.cli.output import print_rows, say, say_holds, show_progress

app = typer.Typer()


@app.command()
def correct(
    context: typer.Context,
    date: DateArgument,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why. It is recorded, and printed in the notices.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")] = False,
    funds: FundsOption = None,
    how: FormatOption = Format.table,
    by: ByOption = "",
    approved_by: Annotated[str, typer.Option(metavar="NAME", help="The second person. It needs --preview.")] = "",
    preview: Annotated[str, typer.Option(metavar="CODE", help="The code of the preview that is approved.")] = "",
) -> None:
    """Run DATE to the latest day again, for the funds that changed files, terms or decisions affect."""
    from fundops.services.correct import correct as restate
    from fundops.views.history import VIEWS, correction_row

    home, store = open_store(context)
    by = asker(by)
    restatement = restate(
        home,
        store,
        date,
        reason,
        funds=funds,
        dry_run=dry_run,
        progress=show_progress,
        by=by,
        approved_by=approved_by,
        preview=preview,
    )
    if restatement.changed or how is not Format.table:
        print_rows(VIEWS["corrections"].columns, map(correction_row, restatement.changed), how)
    say(restatement.headline())
    say_holds(restatement.held)
    if dry_run:
        say("This was a dry run: nothing was changed.")
    if restatement.waits:
        request = ["correct", str(date), "--reason", reason, *(f"--fund={fund}" for fund in funds or ())]
        command = shlex.join(["fundops", *request, "--by", by, "--preview", restatement.preview])
        say(f"Nothing was changed: it waits for a second person, who runs `{command} --approved-by NAME`.")
    raise typer.Exit(int(bool(restatement.held) or restatement.waits))
