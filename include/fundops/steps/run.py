"""What every step is given, and what it gives back."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Any

from fundops.home import Home
from fundops.store.database import Store
from fundops.store.holds import Hold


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
    # Steps that share a process hand their work over here. None: through the store, as Airflow's tasks must.
    desk: dict[Any, Any] | None = field(default=None, repr=False)

    @property
    def funds(self) -> tuple[str, ...]:
        return self.home.funds if self.only is None else self.only

    def shard(self, funds: tuple[str, ...]) -> Run:
        return replace(self, only=funds)


@dataclass
class Outcome:
    done: int = 0  # files or funds
    held: list[Hold] = field(default_factory=list)  # those that arose in this step
    notes: list[str] = field(default_factory=list)  # for the log
