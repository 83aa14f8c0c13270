"""One module per command, each with a Typer `app`. They import their work when called, so that `--help` is quick."""
