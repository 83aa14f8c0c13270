"""A reader's input (`Context`) and its result (`Reading`)."""

import datetime as dt
import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from fundops.calendar import Calendar, load_calendar
from fundops.feeds.owners import Owners
from fundops.messages import Message
from fundops.model.findings import Finding
from fundops.model.rows import Frame
from fundops.terms.model import Terms


@dataclass(frozen=True)
class Context:
    """What a reader needs besides the file: the funds' accounts and codes, the layouts, and the day."""

    terms: Mapping[str, Terms] = field(default_factory=dict)
    layouts: Mapping[str, bytes] = field(default_factory=dict)
    day: dt.date | None = None  # the inbox folder's
    calendar: Calendar = field(default_factory=load_calendar)
    funds: Collection[str] = ()  # the home's funds, including those whose terms cannot be read
    beside: Collection[str] | None = None  # the names of all the day's files, where an index can be checked

    @cached_property
    def owners(self) -> Owners:
        return Owners(self.terms)

    def known(self, fund: str) -> str:
        """The fund if it is in the home, else "". A bad row of an unknown fund may belong to any fund."""
        return fund if fund in self.terms or fund in self.funds or not self.terms else ""


@dataclass
class Reading:
    """A file's rows and findings. A file with a `hold` finding is refused.

    The finding's `fund`, else its `subject` (a security), else its `feed` says which funds it holds; with none of
    them it holds all. The file's valid rows are still returned, so that the other funds can continue.
    """

    format: str  # what the file is, in words
    frames: list[Frame] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    account: list[Message] = field(default_factory=list)  # what became of each sheet, row and column


def combined(readings: Sequence[Reading]) -> Reading:
    """Joins the readings of a workbook's sheets, or of an archive's members."""
    formats = list(dict.fromkeys(reading.format for reading in readings if reading.format))
    return Reading(
        "; ".join(formats[:12]) + ("; and more" if formats[12:] else ""),
        [frame for reading in readings for frame in reading.frames],
        [finding for reading in readings for finding in reading.findings],
        [line for reading in readings for line in reading.account],
    )


def folder_day(path: str) -> dt.date | None:
    """The date of the innermost folder that is named for one."""
    for part in reversed(path.split("/")):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", part):
            with suppress(ValueError):
                return dt.date.fromisoformat(part)
    return None
