"""The holdings that make up a limit's ratio on a published day."""

import datetime as dt
from typing import Any

from fundops.compliance import holdings
from fundops.engine import inputs
from fundops.engine.inputs import Published
from fundops.engine.run import Run
from fundops.errors import FundopsError
from fundops.steps.scan_compliance import portfolios


def published_day(run: Run, fund: str, date: dt.date) -> Published:
    """Loads a published day with its inputs. Raises `FundopsError` if it is not published."""
    loaded = inputs.published(run, [(fund, date)])
    if not loaded:
        raise FundopsError(f"{fund} has not published {date}. `fundops show nav --fund {fund}` gives its last day.")
    return loaded[0]


def behind(run: Run, fund: str, date: dt.date, limit: str, subject: str | None = None) -> list[dict[str, Any]]:
    """Returns the holdings that make up a limit's ratio. They are not stored, since the day's close has them."""
    day = published_day(run, fund, date)
    with run.store.read() as db:
        return [holding._asdict() for holding in holdings.behind(next(portfolios(run, db, [day])), limit, subject)]
