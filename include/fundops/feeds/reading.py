"""What a reader is given, and what it gives back."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

from fundops.calendar import Calendar, load_calendar
from fundops.model.findings import Finding
from fundops.model.rows import Frame
from fundops.terms.model import Terms


@dataclass(frozen=True)
class Context:
    """What a file may leave unsaid: whose accounts and codes it names, and its day."""

    terms: Mapping[str, Terms] = field(default_factory=dict)
    layouts: Mapping[str, bytes] = field(default_factory=dict)
    day: dt.date | None = None  # the inbox folder's
    calendar: Calendar = field(default_factory=load_calendar)


@dataclass
class Reading:
    """A file with a `hold` finding is refused.

    The finding's `fund`, else its `subject` (a security), else its `feed` says which funds it holds; with none of
    them it holds all. The file's sound rows are given all the same, so that the other funds go on.
    """

    format: str  # what the file is, in words
    frames: list[Frame] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
