"""How far a run has come with the funds that it has not yet published."""

import datetime as dt

from sqlalchemy import Connection, select

from fundops.store.drafts import drafts


def steps_done(db: Connection, run_date: dt.date) -> dict[str, set[str]]:
    done: dict[str, set[str]] = {}
    for fund, step in db.execute(select(drafts.c.fund, drafts.c.step).where(drafts.c.run_date == run_date)):
        done.setdefault(fund, set()).add(step)
    return done
