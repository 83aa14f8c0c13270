"""`Run`, which every step takes, and `Outcome`, which it returns."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

from sqlalchemy import Connection

from fundops.calendar import Calendar, load_calendar
from fundops.home import Home
from fundops.store import days, deliveries
from fundops.store.database import Store
from fundops.store.holds import Hold

T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    """One business date, for some or all of a home's funds."""

    home: Home
    store: Store
    date: dt.date
    only: tuple[str, ...] | None = None  # a shard, or the funds asked for; None: all
    reason: str = ""  # why a published day is run again; by default, the files that changed
    backfill: bool = False
    rehearsal: bool = False  # a dry run or a replay: nothing is written or sent outside the store
    workers: int = 1  # processes that may share the shards
    in_one_process: bool = False  # has no effect: steps always hand their work over through the store
    desk: dict[Any, Any] = field(default_factory=dict, repr=False, compare=False)  # the released name of `cache`
    # Set by a correction or a backfill: from this date, today's rules and readers replace an earlier program's.
    restates_from: dt.date | None = None
    asked_by: str = ""  # the login or name that each new version records; "": the schedule
    approved: bool = False  # a second person has approved what it restates
    announces: bool = False  # its new versions are queued for Airflow's asset

    @property
    def calendar(self) -> Calendar:
        """The home's calendar. A quarter's end that the home passed before it became a valuation day is left out."""

        def load() -> Calendar:
            with self.store.read() as db:
                return calendar_of(self.home, db)

        return self.once("calendar", load)

    @property
    def funds(self) -> tuple[str, ...]:
        return self.home.funds if self.only is None else self.only

    @property
    def cache(self) -> dict[Any, Any]:
        """What this run has already read."""
        return self.desk

    def shard(self, funds: tuple[str, ...]) -> Run:
        """Returns the same run for these funds only. The cache is shared."""
        return replace(self, only=funds)

    def shards(self) -> Iterator[Run]:
        """Yields the run in shards of `shard_size` funds."""
        size = self.home.settings.shard_size
        return (self.shard(self.funds[start : start + size]) for start in range(0, len(self.funds), size))

    def catch_up(self, db: Connection) -> None:
        """Clears the cache if another run has changed the inbox since this one read it."""
        if self.cache.get("revision") != (revision := deliveries.revision(db, self.date)):
            self.cache.clear()
            self.cache["revision"] = revision

    def once(self, key: object, work: Callable[[], T]) -> T:
        """Returns the cached result for `key`, and calls `work` if there is none."""
        if key not in self.cache:
            self.cache[key] = work()
        return cast(T, self.cache[key])


def calendar_of(home: Home, db: Connection) -> Calendar:
    return load_calendar(home.calendar_text, days.quarter_ends_after(db))


@dataclass
class Outcome:
    """What a step did: a count, its holds, and notes for the log."""

    done: int = 0  # files or funds
    held: list[Hold] = field(default_factory=list)  # those that arose in this step
    notes: list[str] = field(default_factory=list)  # for the log

    def __add__(self, other: Outcome) -> Outcome:
        return Outcome(self.done + other.done, self.held + other.held, self.notes + other.notes)
