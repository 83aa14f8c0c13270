"""The `fundops` command."""

import gc
import io
import logging
import os
import pkgutil
import sys
from importlib import import_module, metadata
from typing import Annotated

import typer

from fundops.cli import commands
from fundops.cli.output import explain, say

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for _module in pkgutil.iter_modules(commands.__path__):
    app.add_typer(import_module(f"{commands.__name__}.{_module.name}").app)

log = logging.getLogger("fundops")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fundops {metadata.version('fundops')}")
        raise typer.Exit


@app.callback()
def fundops(
    home: Annotated[
        str | None, typer.Option(envvar="FUNDOPS_HOME", metavar="FOLDER", help="The home. Default: the current folder.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Print the traceback of an unexpected error.")] = False,
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """End-of-day operations for Chinese public funds.

    Exit status: 0 done; 1 done, but a fund is held or a difference was found; 2 could not run.
    """
    log.handlers = [logging.StreamHandler() if verbose else logging.NullHandler()]
    logging.getLogger("fundops.store").handlers = [] if verbose else [logging.StreamHandler()]


def main() -> None:
    gc.set_threshold(200_000, 20, 100)  # with the default, a fifth of a close is spent looking for cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(prog_name="fundops")
    except BrokenPipeError:  # e.g. `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        log.exception("The command failed")
        say(explain(error))
        sys.exit(2)
    finally:
        gc.freeze()  # skips the last garbage collection at exit, which would scan all imports
