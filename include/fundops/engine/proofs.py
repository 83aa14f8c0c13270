"""Loads the proofs of published and held days."""

import datetime as dt
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import Connection

from fundops.engine import inputs
from fundops.engine.run import Run
from fundops.home import Home
from fundops.model.proof import Proof
from fundops.review.proof import prove
from fundops.store import days, findings, holds, parts
from fundops.store.database import Store
from fundops.store.days import FundDate


class Proved(NamedTuple):
    fund: str
    date: dt.date
    status: str  # published; or held, for figures that are not
    proof: Proof


def load_proofs(home: Home, db: Connection, fund: str | None = None, date: dt.date | None = None) -> list[Proved]:
    """By date and fund. A day that was published before there was a proof is proved now, and nothing is stored."""
    funds, stored = None if fund is None else [fund], findings.load_proofs(db, fund, date)
    published = days.between(db, funds, date or dt.date.min, date or dt.date.max)
    held = {(hold.fund, hold.date) for hold in holds.open_holds(db, funds) if hold.step == "compare_nav"}
    current = {"published": published.keys(), "held": held}
    proved = [Proved(*key, proof) for key, proof in stored.items() if key[:2] in current[key[2]]]
    openings = parts.openings(db, sorted({name for name, _ in published}))
    unproved = [key for key in published if (*key, "published") not in stored and openings.get(key[0]) != key[1]]
    proved += _prove_now(home, db, [key for key in unproved if key[0] in home.funds])
    return sorted(proved, key=lambda day: (day.date, day.fund, day.status == "held"))


def _prove_now(home: Home, db: Connection, keys: list[FundDate]) -> Iterator[Proved]:
    for date, of_date in groupby(sorted(keys, key=lambda key: key[1]), key=lambda key: key[1]):
        for day in inputs.published(Run(home, Store(db.engine, db), date), of_date):
            if day.previous:
                yield Proved(day.day.fund, date, "published", prove(day.day, day.previous, day.close))
