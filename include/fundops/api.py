"""The Python interface to build on. docs/api.md describes it.

A date is a `datetime.date` or "YYYY-MM-DD". A call that cannot run raises `FundopsError`. A held fund is returned as a
result, not raised.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd

from fundops import views
from fundops.engine.home_store import open_store
from fundops.engine.run import Outcome
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.model.decisions import kinds
from fundops.services import correct, decide, verify
from fundops.services.correct import Restatement
from fundops.services.run import run_days
from fundops.services.verify import Verification
from fundops.settings import SHANGHAI
from fundops.store import days
from fundops.store.database import Store

__all__ = ["FundHouse", "FundopsError", "Outcome", "Restatement", "Verification", "open_home"]

Date = dt.date | str
Funds = Sequence[str] | None  # ids; None: every fund


def open_home(path: Path | str | None = None) -> FundHouse:
    """Opens the home at `path`, else at `FUNDOPS_HOME`, else the current folder."""
    return FundHouse(Home.open(path).path)


class FundHouse:
    """An open home. Each call reads the settings and terms again, as a command does. It need not be closed."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def run(
        self, date: Date, to: Date | None = None, *, funds: Funds = None, reason: str = "", by: str = ""
    ) -> dict[dt.date, Outcome]:
        """Closes a day, or each valuation day up to `to`.

        Returns each day's count of funds published, and its holds.
        """
        with self._open(funds) as (home, store):
            return dict(run_days(home, store, _date(date), None if to is None else _date(to), funds, reason, by))

    def correct(
        self,
        date: Date,
        reason: str,
        *,
        funds: Funds = None,
        dry_run: bool = False,
        by: str = "",
        approved_by: str = "",
        preview: str = "",
    ) -> Restatement:
        """Runs the days from `date` on again, for the funds that a change affects.

        If the result `waits`, a second person calls it again with `approved_by` and the result's `preview`.
        """
        with self._open(funds) as (home, store):
            return correct.correct(
                home,
                store,
                _date(date),
                reason,
                funds=funds,
                dry_run=dry_run,
                by=by,
                approved_by=approved_by,
                preview=preview,
            )

    def decide(self, kind: str, fund: str, date: Date, *, by: str, reason: str, **fields: Any) -> int:
        """Records a decision, and returns its id. `kind` and `fields` are those of `fundops decide`."""
        if kind not in kinds():
            raise FundopsError(f"There is no decision {kind!r}. Choose from: {', '.join(sorted(kinds()))}.")
        for name, value in fields.items():
            if name not in kinds()[kind].__struct_fields__:
                raise FundopsError(f"A decision of kind {kind} has no `{name}`.")
            if isinstance(value, float):
                raise FundopsError(f"`{name}` is a float, which is not exact. Give a Decimal or text.")
        values = {"fund": fund, "date": _date(date), "by": by, "reason": reason, **fields}
        try:
            decision = msgspec.convert(msgspec.to_builtins(values), kinds()[kind])
        except msgspec.ValidationError as error:
            raise FundopsError(str(error)) from None
        with self._open() as (home, store):
            return decide.record(home, store, decision)

    def confirm(self, decision: int, *, by: str) -> None:
        """Confirms another person's decision, where the `second_person` setting requires it."""
        with self._open() as (home, store):
            decide.confirm(home, store, decision, by)

    def withdraw(self, decision: int, *, by: str, reason: str) -> None:
        """Withdraws a decision. It stays on record."""
        with self._open() as (_, store):
            decide.withdraw(store, decision, by, reason)

    def verify(self, first: Date = dt.date.min, last: Date = dt.date.max, *, funds: Funds = None) -> Verification:
        """Replays the archive and checks the store against it."""
        with self._open(funds) as (home, store):
            return verify.verify(home, store, funds, _date(first), _date(last))

    def show(
        self, what: str, *, fund: str | None = None, date: Date | None = None, as_of: dt.datetime | None = None
    ) -> pd.DataFrame:
        """Returns a view of `fundops show`. Every column is of dtype object, so that money stays `Decimal`."""
        view, when = views.find(what, as_of), None if date is None else _date(date)
        moment = as_of and (as_of if as_of.tzinfo else as_of.replace(tzinfo=SHANGHAI))
        with self._open() as (home, store), store.read() as db:
            if fund is not None and days.latest(db, fund) is None:
                home.terms_text(fund)
            rows = [
                [row.get(name) for name in view.columns] for row in view.rows(db, views.Query(home, fund, when, moment))
            ]
        return pd.DataFrame(rows, columns=list(view.columns), dtype=object)

    @contextmanager
    def _open(self, funds: Funds = None) -> Iterator[tuple[Home, Store]]:
        home = Home.open(self.path)
        if isinstance(funds, str):
            raise FundopsError(f"`funds` is a list of ids: write [{funds!r}].")
        for fund in funds or ():
            home.terms_text(fund)
        with open_store(home) as store:
            yield home, store


def _date(value: Date) -> dt.date:
    if isinstance(value, dt.date):
        return value.date() if isinstance(value, dt.datetime) else value
    try:
        return dt.date.fromisoformat(value)
    except ValueError:
        raise FundopsError(f"{value!r} is not a date. Write it as 2025-06-30.") from None
