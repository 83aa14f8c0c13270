"""Funds that are held, and why."""

import datetime as dt

from msgspec import Struct


class Hold(Struct, frozen=True):
    fund: str
    date: dt.date
    step: str
    reason: str  # with its remedy
    run_date: dt.date  # the business date to run again

    def __str__(self) -> str:
        return f"{self.fund} is held on {self.date} at {self.step}: {self.reason}"
