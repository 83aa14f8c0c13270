"""Across funds: open breaches, the deadline calendar, and decisions."""

import calendar
import datetime as dt
from collections import defaultdict
from typing import Any

from sqlalchemy import Connection

from fundops.engine.market import security_names
from fundops.store import decisions
from fundops_airflow.page.day import latest_run
from fundops_airflow.page.house import House, Rows

MOST_DECISIONS = 500


def breaches(house: House, db: Connection) -> dict[str, Any]:
    """Returns the open breaches. One with no cure period is due at once, so it comes first."""
    rows = house.rows(db, "breaches", "about")
    trading, names = house.home.calendar, security_names(db, latest_run(db))
    for row in rows:
        row["name"] = names.get(row["subject"], "")
        ahead = trading.valuation_days(row["date"] + dt.timedelta(1), row["cure_by"]) if row["cure_by"] else None
        row["days_left"] = None if ahead is None else sum(map(trading.is_trading, ahead))
    return {"breaches": rows}


def deadlines(house: House, db: Connection, date: dt.date | None) -> dict[str, Any]:
    """Returns the deadline calendar. With a date it lists what is due that day; otherwise all that is not published."""
    as_of = latest_run(db)
    rows = sorted(house.rows(db, "deadlines"), key=lambda row: (row["due"], row["report"], row["fund"]))
    by_day: dict[dt.date, Rows] = defaultdict(list)
    for row in rows:
        by_day[row["due"]].append(row)
    first = (date or as_of).replace(day=1)
    months = [(first + dt.timedelta(days)).replace(day=1) for days in (-1, 0, 31)]

    def calendar_cell(day: dt.date) -> dict[str, Any]:
        statuses = [row["status"] for row in by_day.get(day, ())]
        worst = next(
            (status for status in ("overdue", "due", "prepared", "reviewed") if status in statuses), "published"
        )
        return {"date": day, "working": house.home.calendar.is_working(day), "due": len(statuses), "status": worst}

    return {
        "date": date,
        "as_of": as_of,
        "deadlines": by_day.get(date, []) if date else [row for row in rows if row["status"] != "published"],
        "months": {
            month: [
                [calendar_cell(day) if day.month == month.month else None for day in week]
                for week in calendar.Calendar().monthdatescalendar(month.year, month.month)
            ]
            for month in months
        },
    }


def decided(db: Connection) -> dict[str, Any]:
    """Returns the latest decisions, those waiting for confirmation first."""
    newest = decisions.load(db)[::-1]
    return {"decisions": sorted(newest, key=lambda recorded: recorded.status != "unconfirmed")[:MOST_DECISIONS]}
