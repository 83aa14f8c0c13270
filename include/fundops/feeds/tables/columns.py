"""A feed's columns, derived from its row type: their names, and how their cells are parsed and printed."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import msgspec

from fundops.feeds import cells
from fundops.feeds.refusal import BadCell
from fundops.feeds.tables import aliases
from fundops.messages import msg
from fundops.model.rows import Row
from fundops.model.rows.fund import Trade

Parser = Callable[[str], Any]
_MAY_BE_PERCENT = re.compile(r"rate$|ratio$|weight$|yield|discount|^share$|(?<!per)_share$|top_?(ten|10)")
_PARSERS_BY_FIELD: dict[str, Parser] = {
    "security": cells.security,
    "underlying": cells.security,
    "into": cells.security,
    "index": cells.security,
    "share_class": lambda text: cells.identifier(text).upper().removesuffix("类"),
    "currency": lambda text: aliases.CURRENCIES.get(text.upper()) or _currency(text),
    "item": lambda text: re.sub(r"[\s-]+", "_", cells.identifier(text).lower().rstrip(".")),
    "kind": lambda text: cells.identifier(" ".join(text.split())).lower().rstrip("."),
    "payout": lambda text: " ".join(text.split()),
    "name": lambda text: re.sub(r"[\x00-\x1f\x7f]+", " ", text),
    "rating": lambda text: cells.identifier(text).upper().rstrip("."),
    "market": lambda text: cells.MARKET_NAMES.get(text.upper().rstrip(".")) or cells.identifier(text),
}


@dataclass(frozen=True)
class Column:
    name: str  # in the file
    field: str  # in the row type
    type: Any
    required: bool
    default: Any
    parse: Parser

    def shown(self, row: Row) -> Any:
        if isinstance(row, Trade) and row.amount and self.field in ("quantity", "price"):
            return None  # a subscription by amount states neither
        value = getattr(row, self.field)
        return None if value is False else value


@cache
def columns(kind: type[Row]) -> tuple[Column, ...]:
    result = []
    for field in msgspec.structs.fields(kind):
        if field.name not in Row.__struct_fields__:
            bare = _base_type(field.type)
            default = None if field.default is msgspec.NODEFAULT else field.default
            parse = _parser(field.name, bare)
            result.append(Column(field.encode_name, field.name, bare, field.required, default, parse))
    return tuple(result)


def text(value: object) -> str:
    """A value as a cell of a plain file."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, bool):
        return "true" if value else ""
    if isinstance(value, tuple):
        return ";".join(value)
    return "" if value is None else str(value)


def _base_type(annotation: Any) -> Any:
    if get_origin(annotation) in (Union, UnionType, Annotated):
        return _base_type(next(part for part in get_args(annotation) if part is not NoneType))
    return annotation


def _parser(field: str, kind: Any) -> Parser:
    if get_origin(kind) is Literal:
        return _keyword(get_args(kind))
    if get_origin(kind) is tuple:
        return lambda text: tuple(filter(None, map(str.strip, re.split("[;；,，、|]", cells.identifier(text)))))
    if kind is Decimal:
        return cells.fraction if _MAY_BE_PERCENT.search(field) else cells.number
    by_type: dict[Any, Parser] = {dt.date: cells.date, int: cells.integer, bool: cells.boolean}
    if field == "period":
        return cells.period
    return by_type.get(kind) or _PARSERS_BY_FIELD.get(field, lambda text: cells.identifier(" ".join(text.split())))


def _keyword(keywords: tuple[Any, ...]) -> Parser:
    known = {name: keyword for keyword in keywords for name in aliases.keyword_labels(str(keyword))}

    def parse(text: str) -> Any:
        if cells.label(text) not in known:
            raise BadCell(msg("cell.not-one-of", cell=cells.shown(text), choices=keywords))
        return known[cells.label(text)]

    return parse


def _currency(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise BadCell(msg("cell.not-a-currency", cell=cells.shown(text)))
    return text.upper()
