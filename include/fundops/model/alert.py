"""An alert: something that a person is told once."""

import datetime as dt
from hashlib import sha256
from typing import Literal

from msgspec import Struct

from fundops.messages import Text

# In the order in which a digest lists them.
Kind = Literal[
    "failure",
    "unpublished",
    "changed",
    "late",
    "break",
    "hold",
    "approval",
    "correction",
    "overdue",
    "breach",
    "cash",
    "deadline",
    "other",
]


class Alert(Struct, frozen=True):
    key: str  # the same in every run that raises this alert
    kind: Kind
    fund: str  # "" for the house
    date: dt.date
    message: Text
    repeats: tuple[str, ...] = ()  # its keys on the day before; if one of them was raised, it is not new

    @property
    def text(self) -> str:
        """One line of printable characters."""
        return one_line(str(self.message))


def alert(kind: Kind, fund: str, date: dt.date, message: Text, *identity: object) -> Alert:
    """Makes an alert. `identity` is what tells it from other alerts, and must contain no wording."""
    key = sha256("\0".join(map(str, (fund, *identity))).encode(errors="replace")).hexdigest()[:24]
    return Alert(key, kind, fund, date, message)


def one_line(text: str) -> str:
    """The text as one line of printable characters."""
    return "".join(filter(str.isprintable, " ".join(text.split())))
