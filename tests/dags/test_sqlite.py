import sqlite3
from contextlib import closing

import pytest

from fundops_airflow.sqlite import CONNECT_ARGS


def test_nobody_writes_between_a_savepoints_read_and_its_write(tmp_path):
    file = tmp_path / "airflow.db"
    with closing(sqlite3.connect(file, timeout=0)) as scheduler, closing(sqlite3.connect(file, **CONNECT_ARGS)) as ours:
        scheduler.executescript("PRAGMA journal_mode=WAL; CREATE TABLE runs (id)")
        backfill = ours.cursor()
        backfill.execute("SAVEPOINT one").execute("SELECT * FROM runs").fetchall()
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            scheduler.executescript("INSERT INTO runs VALUES (1)")
        backfill.execute("INSERT INTO runs VALUES (2)").execute("RELEASE one")
        ours.commit()
        assert scheduler.execute("SELECT * FROM runs").fetchall() == [(2,)]
