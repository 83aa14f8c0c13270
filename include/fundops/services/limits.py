"""Looks behind a limit of a published day."""

import datetime as dt
from typing import Any

from fundops.compliance import holdings
from fundops.engine import inputs
from fundops.engine.inputs import Published
from fundops.engine.run import Run
from fundops.errors import FundopsError
from fundops.steps.scan_compliance import portfolios


def published_day(run: Run, fund: str, date: dt.date) -> Published:
    found = inputs.published(run, [(fund, date)])
    if not found:
        raise FundopsError(f"{fund} has not published {date}. `fundops show nav --fund {fund}` gives its last day.")
    return found[0]


def behind(run: Run, fund: str, date: dt.date, limit: str, subject: str | None = None) -> list[dict[str, Any]]:
    """The holdings behind a limit's ratio. They are not stored, since the day's close has them."""
    day = published_day(run, fund, date)
    with run.store.read() as db:
        return [one._asdict() for one in holdings.behind(next(portfolios(run, db, [day])), limit, subject)]
