"""Which funds are still to be published."""

import datetime as dt

from sqlalchemy import Connection

from fundops.engine.run import Run
from fundops.engine.schedule import Schedule
from fundops.store import days, holds, parts, versions


def next_runs(run: Run, db: Connection) -> dict[str, dt.date]:
    """Returns, for each of the run's live funds, the date of the first run that has not published it."""
    latest, ended, dates = versions.latest_dates(db), days.last_days(db), {}
    for fund, opened in parts.openings(db, run.funds).items():
        if fund not in ended:
            terms = run.home.readable_terms.get(fund)
            schedule = Schedule.of(terms, run.calendar, opened) if terms else Schedule(run.calendar, opened, 0, False)
            dates[fund] = schedule.run_date(schedule.after(latest[fund]) if fund in latest else opened)
    return dates


def unpublished(run: Run, db: Connection) -> list[str]:
    """Returns the funds that are due by the run's date, and whose NAV is not out or is stale."""
    due = {fund for fund, date in next_runs(run, db).items() if date <= run.date}
    return sorted(due | {day.fund for day in days.stale(db, run.funds) if day.run_date <= run.date})


def is_complete(run: Run, db: Connection) -> bool:
    """Whether every step has finished for every fund of the run."""
    unfinished = any(day.pending for day in days.of_run(db, run.date, run.funds))
    return not (unfinished or holds.open_holds(db, None, run.date) or unpublished(run, db))
