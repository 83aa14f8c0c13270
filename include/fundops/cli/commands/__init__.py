"""One module per command, each with a Typer `app`. They import inside the command, so that `--help` is quick."""
