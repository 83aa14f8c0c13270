from pathlib import Path
from typing import Annotated

import typer

from fundops.cli.options import Format, FormatOption, open_store
from fundops.cli.output import print_rows

app = typer.Typer()


@app.command("check-instructions")
def check_instructions(
    context: typer.Context,
    files: Annotated[
        list[Path], typer.Argument(exists=True, dir_okay=False, help="The day's instructions, and any authorisations.")
    ],
    how: FormatOption = Format.table,
) -> None:
    """Check the manager's payment instructions now. Stores nothing; exits 1 if one is refused."""
    from fundops.services.instructions import preview
    from fundops.views.cash import answer

    verdicts, findings = preview(*open_store(context), files)
    print_rows(("fund", "instruction_id", "pay_date", "amount", "status", "reason"), map(answer, verdicts), how)
    for finding in findings:
        if finding.rule != "instruction-refused":
            typer.echo(str(finding), err=True)
    raise typer.Exit(1 if findings else 0)
