"""Something that a person should hear of, once."""

import datetime as dt
from hashlib import sha256
from typing import Literal

from msgspec import Struct

from fundops.messages import Text

# In the order in which a digest lists them.
Kind = Literal["failure", "late", "break", "hold", "correction", "overdue", "breach", "cash", "deadline", "other"]


class Alert(Struct, frozen=True):
    key: str  # the same for the same matter, in whichever run it comes up
    kind: Kind
    fund: str  # "" for the house
    date: dt.date
    message: Text
    repeats: tuple[str, ...] = ()  # the keys that it had if it came up on the day before, when it is no news

    @property
    def text(self) -> str:
        """One line of printable characters."""
        return one_line(str(self.message))


def alert(kind: Kind, fund: str, date: dt.date, message: Text, *identity: object) -> Alert:
    """`identity` is what makes it this matter and no other. It must hold no wording."""
    key = sha256("\0".join(map(str, (fund, *identity))).encode(errors="replace")).hexdigest()[:24]
    return Alert(key, kind, fund, date, message)


def one_line(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())))
