"""Arguments and options that several commands share."""

from __future__ import annotations

import datetime as dt
import getpass
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from fundops.home import Home
    from fundops.store.database import Store


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def parse_date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as 2025-06-30.") from None


DateArgument = Annotated[dt.date, typer.Argument(parser=parse_date, metavar="DATE", help="As YYYY-MM-DD.")]
DateOption = Annotated[dt.date | None, typer.Option("--date", parser=parse_date, metavar="DATE", help="Only this day.")]
FundOption = Annotated[str | None, typer.Option("--fund", metavar="ID", help="Only this fund.")]
FundsOption = Annotated[list[str] | None, typer.Option("--fund", metavar="ID", help="Only this fund. May be repeated.")]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print the rows.")]
ByOption = Annotated[str, typer.Option("--by", metavar="NAME", help="Who asks for it. Default: your login.")]


def asker(by: str) -> str:
    """Returns the name that each new version records."""
    try:
        return by.strip() or getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return ""


def home_path(context: typer.Context) -> str | None:
    """Returns the value of `--home` or FUNDOPS_HOME, if any."""
    path: str | None = context.find_root().params.get("home")
    return path


def open_home(context: typer.Context) -> Home:
    from fundops.home import Home

    return Home.open(home_path(context))


def open_store(context: typer.Context) -> tuple[Home, Store]:
    """Opens the home and its store. The store is closed when the command ends."""
    from fundops.cli.output import say
    from fundops.engine import home_store

    home = open_home(context)
    store = context.with_resource(home_store.open_store(home))
    if other := home_store.other_home(home, store):
        say(f"warning: {other}. {other.remedy}")
    return home, store
