"""How the Airflow of `fundops up` connects to its own SQLite database.

Airflow creates each run of a backfill inside a savepoint, reading and then writing. SQLite refuses that write at once,
as "database is locked", if the scheduler has written in between, and half a backfill is left. Taking the write lock
before the savepoint makes it wait its turn instead.
"""

import sqlite3
from typing import Any, Self


class _Cursor(sqlite3.Cursor):
    def execute(self, sql: str, parameters: Any = (), /) -> Self:
        if sql.startswith("SAVEPOINT") and not self.connection.in_transaction:
            super().execute("BEGIN IMMEDIATE")
        return super().execute(sql, parameters)


class _Connection(sqlite3.Connection):
    def cursor(self, factory: Any = _Cursor) -> Any:
        return super().cursor(factory)


CONNECT_ARGS: dict[str, Any] = {"factory": _Connection, "timeout": 60, "check_same_thread": False}
