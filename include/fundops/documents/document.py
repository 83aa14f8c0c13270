"""A finished file, ready to be filed in the output folder."""

import datetime as dt
import re
from typing import NamedTuple

_NOT_IN_FILE_NAMES = re.compile(r'[/\\:*?"<>|\x00-\x1f]|^\.|[. ]$')


class Document(NamedTuple):
    """One output file. The same inputs must give the same `data`, so it contains no clock time."""

    fund: str  # "" for a file that covers the house
    date: dt.date  # the day that it is about
    kind: str  # a stable kebab-case name, e.g. valuation-table
    name: str  # the file's name; a later document of this name supersedes this one
    data: bytes
    version: int = 0  # of what it was made from: it never replaces a document made from a later one

    @property
    def file_name(self) -> str:
        """`name`, changed where needed into one file name that Windows accepts."""
        return _NOT_IN_FILE_NAMES.sub("_", self.name)


class Scope(NamedTuple):
    """All the documents of one kind that a version of a fund's day gives."""

    fund: str
    date: dt.date
    kind: str
    version: int


def named(fund: str, date: dt.date, kind: str, title: str, suffix: str, data: bytes, version: int) -> Document:
    """A document whose name includes the fund and the day, since it will be mailed without its folder."""
    return Document(fund, date, kind, "_".join(filter(None, [title, fund, f"{date:%Y%m%d}.{suffix}"])), data, version)
