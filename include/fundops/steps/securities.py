"""The securities as they were last described, for those who need names and no valuation."""

import datetime as dt
from collections.abc import Mapping
from functools import lru_cache
from typing import cast

from sqlalchemy import Connection

from fundops.engine.inbox.row_selection import standing_rows
from fundops.model.rows.market import Security
from fundops.store import parts
from fundops.store.deliveries import MANAGER


def securities_on(db: Connection, date: dt.date) -> Mapping[str, Security]:
    found = parts.standing(db, [parts.MARKET], [Security.feed], date, date)
    return _latest(tuple(part for part in found if part.side == MANAGER))


def security_names(db: Connection, date: dt.date) -> dict[str, str]:
    return {security: row.name for security, row in securities_on(db, date).items()}


@lru_cache(maxsize=2)
def _latest(found: tuple[parts.Part, ...]) -> dict[str, Security]:
    return {row.security: row for row in cast(list[Security], standing_rows(found, dt.date.max))}
