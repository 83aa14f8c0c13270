"""`fundops decide`: one subcommand for each kind of decision, made from its fields."""

import datetime as dt
import inspect
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from msgspec import ValidationError, convert, structs, to_builtins

from fundops.cli.options import open_store, parse_date
from fundops.cli.output import say
from fundops.errors import FundopsError
from fundops.model.decisions import Decision, kinds

app = typer.Typer()
decide = typer.Typer(no_args_is_help=True, help="Record a named person's decision, with its reason.")
app.add_typer(decide, name="decide")

By = Annotated[str, typer.Option(metavar="NAME", help="Who does this.")]
_HELP = {
    "fund": "The fund's id.",
    "date": "The day that it applies to, or from.",
    "by": "Who decides.",
    "reason": "Why. It is recorded.",
}
_FILLED_IN = ("id", "figure", "edition")


@decide.command()
def confirm(context: typer.Context, id: int, by: By) -> None:
    """Confirm another person's decision, where the `second_person` setting requires it."""
    from fundops.services import decide as service

    home, store = open_store(context)
    decision = service.confirm(home, store, id, by)
    say(f"Decision {id} is confirmed. {service.next_step(store, decision.fund)}".strip())


@decide.command()
def withdraw(
    context: typer.Context, id: int, by: By, reason: Annotated[str, typer.Option(metavar="TEXT", help="Why.")]
) -> None:
    """Withdraw a decision. It stays on record."""
    from fundops.services import decide as service

    _, store = open_store(context)
    decision = service.withdraw(store, id, by, reason)
    say(f"Decision {id} is withdrawn. {service.next_step(store, decision.fund)}".strip())


def _parse_number(text: str) -> Decimal:
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise typer.BadParameter(f"{text!r} is not a number. Write it as 1234.56.")
    return number


def _parameter(field: structs.FieldInfo) -> inspect.Parameter:
    kind = field.type
    if get_origin(kind) in (Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    flag = "--class" if field.name == "share_class" else f"--{field.name.replace('_', '-')}"
    options: dict[str, Any] = {"help": _HELP.get(field.name)}
    if kind is dt.date:
        options |= {"parser": parse_date, "metavar": "DATE"}
    elif kind is Decimal:
        options |= {"parser": _parse_number, "metavar": "NUMBER"}
    elif get_origin(kind) is tuple:
        kind, options["help"] = list[str], "May be repeated, or separated by commas."
    elif get_origin(kind) is Literal:
        kind, options["metavar"] = str, "|".join(get_args(kind))
    annotation = Annotated[kind if field.required else kind | None, typer.Option(flag, **options)]  # type: ignore[valid-type]
    default = inspect.Parameter.empty if field.required else None
    return inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _command(kind: type[Decision]) -> Callable[..., None]:
    fields = [field for field in structs.fields(kind) if field.name not in _FILLED_IN]

    def command(context: typer.Context, **options: Any) -> None:
        from fundops.services import decide as service

        values = {field.encode_name: _split(options[field.name]) for field in fields if options[field.name] is not None}
        try:
            decision = convert(to_builtins(values), kind)
        except ValidationError as error:
            raise FundopsError(str(error).replace("at `$.", "for `--")) from None
        home, store = open_store(context)
        id = service.record(home, store, decision)
        print(id)
        if home.settings.second_person:
            say(
                f"Decision {id} is recorded. It takes effect when someone else runs "
                f"`fundops decide confirm {id} --by NAME`."
            )
        else:
            say(f"Decision {id} is recorded. {service.next_step(store, decision.fund)}".strip())

    context = inspect.Parameter("context", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=typer.Context)
    parameters = [context, *map(_parameter, fields)]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _split(value: Any) -> Any:
    return [item.strip() for text in value for item in text.split(",")] if isinstance(value, list) else value


for _name, _kind in sorted(kinds().items()):
    decide.command(_name, help=_kind.__doc__)(_command(_kind))
