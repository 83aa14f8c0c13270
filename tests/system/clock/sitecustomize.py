"""Sets the clock of every Python process that has this folder on its path."""

import datetime as dt
import os
import time
from sqlite3 import dbapi2

import time_machine

time_machine.travel(time.time() + float(os.environ["TEST_SECONDS_AHEAD"])).start()
_connect = dbapi2.connect


def connect(*args, **options):
    """The scheduler asks its database for the time."""
    db = _connect(*args, **options)
    db.create_function("current_timestamp", 0, lambda: f"{dt.datetime.now(dt.UTC):%F %T}")
    return db


dbapi2.connect = connect
