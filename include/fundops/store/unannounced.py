"""Versions that an Airflow run has published, and for which the asset has not yet fired."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import Column, Connection, Date, Integer, Table, Text, and_, bindparam, delete, insert, select

from fundops.store.days import AFTER_NAV, days
from fundops.store.schema import metadata

Key = tuple[str, dt.date, int]  # fund, date, version

unannounced = Table(
    "unannounced",
    metadata,
    Column("fund", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("version", Integer, primary_key=True),
)


def add(db: Connection, keys: Sequence[Key]) -> None:
    if keys:
        db.execute(insert(unannounced), _rows(keys))


def ready(db: Connection) -> list[Key]:
    """Returns those whose day has its files written, oldest first."""
    same_day = and_(days.c.fund == unannounced.c.fund, days.c.date == unannounced.c.date)
    written = days.c.pending.bitwise_and(AFTER_NAV["schedule_reports"]) == 0
    return sorted(
        (fund, date, version)
        for fund, date, version in db.execute(select(unannounced).join(days, same_day).where(written))
    )


def remove(db: Connection, keys: Sequence[Key]) -> None:
    """Removes these versions, and earlier ones of the same days."""
    if keys:
        same_day = (unannounced.c.fund == bindparam("fund"), unannounced.c.date == bindparam("date"))
        db.execute(delete(unannounced).where(*same_day, unannounced.c.version <= bindparam("version")), _rows(keys))


def _rows(keys: Sequence[Key]) -> list[dict[str, object]]:
    return [{"fund": fund, "date": date, "version": version} for fund, date, version in keys]
