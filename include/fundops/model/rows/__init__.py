"""What all feeds have in common. A subclass of `Row` declares a feed: its fields are the plain file's columns."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import ClassVar, Self

from msgspec import Struct, structs

from fundops.messages import Message, msg

_DECLARED_IN = ("market", "fund", "supervision", "cash")


class Row(Struct, kw_only=True, omit_defaults=True, gc=False):
    """One row of a feed. A feed with a `fund` field belongs to that fund; any other is market-wide."""

    feed: ClassVar[str]
    reaches_nav: ClassVar[bool]  # False for a feed that only the steps after the NAV read
    dated_by: ClassVar[str | None] = None  # the field that says when the row counts; None: its folder's date
    key: ClassVar[tuple[str, ...]]  # the fields that identify it: an exact repeat counts once
    booked: ClassVar[bool] = False  # it changes the books: its key is never reused, and it may not come late
    standing: ClassVar[bool] = False  # it holds until a later day restates its key

    file: str = ""  # relative to the inbox, e.g. 2025-06-12/trades.csv
    row: int = 0  # as an editor numbers it, from 1

    @classmethod
    def belongs_to_fund(cls) -> bool:
        return "fund" in cls.__struct_fields__

    def unplaced(self) -> Self:
        """A copy without its file and row number."""
        return structs.replace(self, file="", row=0)

    @property
    def source(self) -> str:
        """The file and row number, as text."""
        return f"{self.file} row {self.row}"

    @property
    def cited(self) -> Message:
        """`source`, as a figure of a message."""
        return msg("place.source", file=self.file, row=self.row)


class Frame(Struct):
    """The rows that one file gives for one feed. No rows means "none today"."""

    feed: str
    rows: list[Row]
    columns: tuple[str, ...] = ()  # the fields that the file states; a standing row keeps its others. (): all


@cache
def feeds() -> Mapping[str, type[Row]]:
    """Every feed's row type, by the feed's name."""
    for module in _DECLARED_IN:
        import_module(f"{__name__}.{module}")
    return {kind.feed: kind for kind in Row.__subclasses__()}
