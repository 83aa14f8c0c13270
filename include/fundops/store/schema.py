"""The metadata that all tables share, and the column types that keep values exact on both databases."""

import datetime as dt
import pkgutil
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from hashlib import sha256
from importlib import import_module
from typing import Any, TypeVar

import msgspec
import zstandard
from sqlalchemy import Connection, DateTime, Dialect, LargeBinary, MetaData, Select, Table, Text, TypeDecorator

T = TypeVar("T")

metadata = MetaData(naming_convention={"ix": "ix_%(table_name)s_%(column_0_N_name)s", "pk": "pk_%(table_name)s"})


def whole_schema() -> MetaData:
    """The metadata, with every module's tables declared."""
    package = import_module("fundops.store")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"fundops.store.{module.name}")
    return metadata


def now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


def pack(value: object) -> bytes:
    """A record as zstd-compressed JSON. Decimals are written as text."""
    return zstandard.compress(msgspec.json.encode(value), 3)


def unpack(body: bytes, kind: type[T]) -> T:
    return msgspec.json.decode(zstandard.decompress(body), type=kind)


def seal(first: Sequence[object], later: Mapping[str, object], body: bytes = b"") -> str:
    """Hashes a row: `first` has the values of its table's original columns, `later` those added since, by name.

    An added value that is empty is left out, so a row keeps its seal when its table gains a column.
    """
    added = {name: value for name, value in sorted(later.items()) if value not in (None, "")}
    return sha256(msgspec.json.encode([*first, added] if added else first) + body).hexdigest()


def batches(items: Sequence[T], size: int = 1000) -> Iterator[Sequence[T]]:
    """Splits items into batches, to keep an IN list within the databases' limit on parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))


def of_funds(db: Connection, query: Select[Any], table: Table, funds: Sequence[str] | None) -> Iterator[Any]:
    """The query's rows for these funds, or for all if None."""
    for statement in [query] if funds is None else [query.where(table.c.fund.in_(batch)) for batch in batches(funds)]:
        with db.execute(statement) as result:
            yield from result


class Exact(TypeDecorator[Decimal]):
    """A decimal as text, since SQLite's NUMERIC is a float. Sum and sort it in Python, never in SQL."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        if isinstance(value, float):
            raise TypeError("a binary float may not be stored")
        return None if value is None else format(Decimal(value), "f")

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class Moment(TypeDecorator[dt.datetime]):
    """An instant: aware in Python, UTC in the database."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return None if value is None else value.astimezone(dt.UTC).replace(tzinfo=None)

    def process_result_value(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return None if value is None else value.replace(tzinfo=dt.UTC)


class Packed(TypeDecorator[Any]):
    """Any record that msgspec can write, such as `Packed(list[Finding])`."""

    impl = LargeBinary
    cache_ok = True

    def __init__(self, kind: Any) -> None:
        super().__init__()
        self.kind = kind

    def process_bind_param(self, value: Any, dialect: Dialect) -> bytes | None:
        return None if value is None else pack(value)

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> Any:
        return None if value is None else unpack(value, self.kind)
