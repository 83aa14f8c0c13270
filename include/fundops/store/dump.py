"""The whole store as plain rows, so that a backup of either database can be restored to either."""

from collections.abc import Iterable, Iterator
from typing import Any

import msgspec
from sqlalchemy import Connection, MetaData, Table, func, insert, select

from fundops.errors import FundopsError
from fundops.store.database import REVISIONS, Store, schema_revision
from fundops.store.migrations import upgrade
from fundops.store.schema import whole_schema

_ROWS_AT_ONCE = 500


def dump(db: Connection) -> Iterator[tuple[str, bytes]]:
    """Yields the rows in chunks, as MessagePack, each with its table's name."""
    for table in _tables(db, whole_schema().tables).values():
        with db.execute(select(table).execution_options(yield_per=_ROWS_AT_ONCE)) as result:
            for rows in result.mappings().partitions():
                yield table.name, msgspec.msgpack.encode([{str(name): row[name] for name in row} for row in rows])


def require_empty(url: str, revision: str) -> None:
    """Raises `FundopsError` unless a backup of that revision can be loaded into this store."""
    if revision not in REVISIONS:
        raise FundopsError(f"The backup was made by a newer fundops (schema {revision}). Upgrade fundops.")
    with Store.open(url, migrate=False) as store, store.read() as db:
        _empty_tables(db)


def load(url: str, revision: str, chunks: Iterable[tuple[str, bytes]]) -> None:
    """Loads a backup into an empty store, in one transaction.

    The schema is built at the backup's revision, filled, and then migrated.
    """
    with Store.open(url, migrate=False) as store, store.write() as db:
        for table in _empty_tables(db):
            table.drop(db)
        upgrade(db, revision)
        known = _tables(db, None)
        for name, chunk in chunks:
            db.execute(insert(known[name]), [_typed(known[name], row) for row in msgspec.msgpack.decode(chunk)])
        upgrade(db)
        if db.dialect.name == "postgresql":
            _advance_sequences(db)


def _empty_tables(db: Connection) -> list[Table]:
    if (revision := schema_revision(db)) is None:
        return []
    tables = _tables(db, whole_schema().tables).values()
    if revision not in REVISIONS or any(db.execute(select(table).limit(1)).first() for table in tables):
        raise FundopsError("This home's store is not empty. Restore into a new home, with a new database.")
    return [*tables, *_tables(db, ["fundops_schema"]).values()]


def _tables(db: Connection, only: Any) -> dict[str, Table]:
    """Reflects the tables from the database, so that values are copied as stored, and are not unpacked."""
    reflected = MetaData()
    reflected.reflect(db, only=lambda name, _: only is None or name in only)
    return dict(reflected.tables)


def _typed(table: Table, row: dict[str, Any]) -> dict[str, Any]:
    return {
        name: msgspec.convert(value, table.c[name].type.python_type) if isinstance(value, str) else value
        for name, value in row.items()
    }


def _advance_sequences(db: Connection) -> None:
    for table in whole_schema().tables.values():
        if (column := table.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(table.name, column.name)
            db.execute(select(func.setval(sequence, func.coalesce(func.max(column), 0) + 1, False)))
