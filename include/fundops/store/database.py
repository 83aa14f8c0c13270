"""Connections and transactions."""

from __future__ import annotations

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from fundops.errors import FundopsError

REVISIONS = ("0001", "0002")  # every schema that this program can open, oldest first
FAILURES = (SQLAlchemyError, OSError)  # a failure of the machine, never of one fund
_WRITERS_LOCK = 0x66756E64
_WAIT_SECONDS = 600
_QUIET_SECONDS = 10  # writers take turns, so a short wait is normal
_WAITING = "Another run is writing to the store. Waiting for it, %s seconds at most."

log = logging.getLogger("fundops.store")


class Store:
    """The database. Only one writer works at a time, so no other write can come between a check and its write."""

    def __init__(self, engine: Engine, dry_run_db: Connection | None = None) -> None:
        self.engine = engine
        self._dry_run_db = dry_run_db

    @classmethod
    def open(cls, url: str, *, migrate: bool = True, before_creating: Callable[[], None] | None = None) -> Store:
        """Creates or migrates the schema as needed. A store that is newer than this program is refused untouched."""
        store = cls(_engine(url))
        try:
            if migrate:
                store._migrate(before_creating)
        except BaseException:
            store.close()
            raise
        return store

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Store:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Opens a read transaction with one consistent view of the store. It blocks nobody."""
        if self._dry_run_db is not None:
            yield self._dry_run_db
            return
        with self.engine.connect() as db:
            db.exec_driver_sql("BEGIN" if self._is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield db

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """Opens a write transaction. Keep it short, and never open one inside another: it would wait for itself."""
        if self._dry_run_db is not None:
            with self._dry_run_db.begin_nested():
                yield self._dry_run_db
            return
        with self.engine.connect() as db:
            self._lock_for_writing(db)
            yield db
            db.commit()

    @contextmanager
    def rehearsal(self) -> Iterator[Store]:
        """Opens a store for a dry run: nobody else sees its writes, and they are undone.

        Other writers wait meanwhile.
        """
        with self.engine.connect() as db:
            self._lock_for_writing(db)
            yield Store(self.engine, db)

    @property
    def _is_sqlite(self) -> bool:
        return self.engine.dialect.name == "sqlite"

    def _lock_for_writing(self, db: Connection) -> None:
        """Waits for the writers' lock. A long wait is reported, and one of ten minutes raises an error."""
        notice = threading.Timer(_QUIET_SECONDS, log.warning, [_WAITING, _WAIT_SECONDS])
        notice.start()
        try:
            if self._is_sqlite:
                db.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                db.exec_driver_sql(f"SET LOCAL lock_timeout = '{_WAIT_SECONDS}s'")
                db.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
        finally:
            notice.cancel()
            notice.join()  # a thread must not be alive when workers are forked

    def _migrate(self, before_creating: Callable[[], None] | None) -> None:
        with self.read() as db:
            revision = schema_revision(db)
        if revision is not None and revision not in REVISIONS:
            raise FundopsError(
                f"The store was written by a newer fundops (schema {revision}; this one knows up to {REVISIONS[-1]}). "
                "It was left untouched. Upgrade fundops."
            )
        if self._is_sqlite:
            self._use_write_ahead_log()
        if revision != REVISIONS[-1]:
            from fundops.store.migrations import upgrade  # Alembic is slow to load

            with self.write() as db:
                if before_creating and schema_revision(db) is None:
                    before_creating()
                upgrade(db)

    def _use_write_ahead_log(self) -> None:
        # SQLite does not wait for this lock, and two tasks may create the store at the same moment.
        for attempts_left in reversed(range(100)):
            try:
                with self.engine.connect() as db:
                    if db.exec_driver_sql("PRAGMA journal_mode").scalar() != "wal":
                        db.exec_driver_sql("PRAGMA journal_mode=WAL")
                return
            except SQLAlchemyError as error:
                if not attempts_left or "locked" not in str(error):
                    raise
                time.sleep(0.1)


def schema_revision(db: Connection) -> str | None:
    """Returns the store's schema revision, or None if it has no schema yet."""
    if not inspect(db).has_table("fundops_schema"):
        return None
    return db.exec_driver_sql("SELECT version_num FROM fundops_schema").scalar()


def shown(url: str) -> str:
    """The URL without its password and parameters."""
    return url if url.startswith("sqlite:") else make_url(url).set(query={}).render_as_string(hide_password=True)


def _engine(text: str) -> Engine:
    try:
        url = URL.create("sqlite", database=text[10:]) if text.startswith("sqlite:///") else make_url(text)
    except ArgumentError:
        raise FundopsError("The `database` setting is not a URL. Write postgresql://USER@HOST/NAME.") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return create_engine(url.set(drivername="postgresql+psycopg"), pool_pre_ping=True)
    if url.drivername != "sqlite" or not url.database:
        raise FundopsError("The `database` setting must be sqlite:///PATH or postgresql://USER@HOST/NAME.")
    Path(url.database).parent.mkdir(parents=True, exist_ok=True)
    engine = create_engine(url, connect_args={"timeout": _WAIT_SECONDS})

    @event.listens_for(engine, "connect")
    def leave_transactions_to_us(connection: sqlite3.Connection, _: Any) -> None:
        connection.isolation_level = None  # the driver's own transactions start late, and silently lose updates

    return engine
