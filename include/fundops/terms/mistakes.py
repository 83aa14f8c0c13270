"""Turns a tree of text into terms, and a mistake in it into a message that says what to write instead."""

import re
from difflib import get_close_matches
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from fundops.errors import FundopsError

T = TypeVar("T")


def convert(tree: Any, kind: type[T], file: str, under: str = "") -> T:
    """Converts parsed YAML to `kind`. Raises `FundopsError` for a mistake. `under` is the tree's own key."""
    try:
        return msgspec.convert(tree, kind, strict=False)
    except msgspec.ValidationError as error:
        fault, _, place = str(error).partition(" - at `")
        path = place.rpartition("$")[2].rstrip("`")
        expected = _type_at(kind, path)
        if place.startswith("key") and isinstance(expected, inspect.DictType):
            expected = expected.key_type
        raise mistake(file, f"{under}{path}".lstrip("."), _explain(fault, expected)) from None


def mistake(file: str, key: str, what: str) -> FundopsError:
    """The error for a mistake at one key of a file."""
    return FundopsError(f"{file}{f', at `{key}`' if key else ''}: {what.rstrip('.')}{'' if what[-1] == '?' else '.'}")


def choose(word: str, choices: Any) -> str:
    """Advice for an unknown word: the closest choice, or all of them."""
    close = get_close_matches(word, list(choices), 1)
    return f"Did you mean `{close[0]}`?" if close else f"Choose from: {', '.join(sorted(choices))}"


def _explain(fault: str, expected: inspect.Type | None) -> str:
    if (match := re.match(r"Object contains unknown field `(.*)`", fault)) and isinstance(expected, inspect.StructType):
        keys = {field.encode_name for field in expected.fields} - {"id"}
        return f"`{match[1]}` is not a key here. {choose(match[1], keys)}"
    if (match := re.match(r"Invalid enum value '(.*)'", fault)) and isinstance(expected, inspect.LiteralType):
        return f"`{match[1]}` is not known. {choose(match[1], [*map(str, expected.values)])}"
    if match := re.match(r"Object missing required field `(.*)`", fault):
        return f"`{match[1]}` is missing. Add it"
    if fault.startswith("Invalid decimal"):
        return "this is not a number. Write a rate or a ratio as a fraction: 1.2% is 0.012"
    if fault.startswith("Invalid RFC3339"):
        return "this is not a date. Write it as 2025-06-30"
    if "matching regex" in fault and "trading day" in fault:
        return "this is not a span of time. Write it as `10 trading days`, `30 days` or `3 months`"
    if "matching regex" in fault and "[0-5]" in fault:
        return 'this is not a time of day. Write it as "09:30", or hours as "09:00-11:30"'
    if fault.startswith(("Expected `array`,", "Expected `array | null`,")):
        return "a list is expected. Put it in [square brackets]"
    return f"{fault}. Fix that key"


def _type_at(kind: type, path: str) -> inspect.Type | None:
    here: inspect.Type | None = inspect.type_info(kind)
    for step in re.findall(r"\[[^]]*]|[^.[]+", path):
        options = here.types if isinstance(here, inspect.UnionType) else (here,)
        here = next(filter(None, (_inside(option, step) for option in options)), None)
    return here.types[0] if isinstance(here, inspect.UnionType) else here


def _inside(outer: inspect.Type | None, step: str) -> inspect.Type | None:
    if isinstance(outer, inspect.StructType):
        return next((field.type for field in outer.fields if field.encode_name == step), None)
    if isinstance(outer, inspect.DictType):
        return outer.value_type
    return outer.item_type if isinstance(outer, inspect.CollectionType) else None
