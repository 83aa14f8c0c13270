"""The home that the page shows. It is kept between requests, for as long as none of its files changes."""

import os
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from fundops import yamlfile
from fundops.engine.home_store import open_store
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.store.database import Store
from fundops.views import Query, views

Rows = list[dict[str, Any]]

_NAME = re.compile(rb"^name\s*:.*", re.MULTILINE)
_CODE = re.compile(rb"\bcode\s*:\s*['\"]?(\w+)")


@dataclass(frozen=True)
class Label:
    name: str
    codes: str  # the registrar's, for the search


@dataclass
class House:
    """A home, with the fund names and views that the page needs."""

    home: Home

    def store(self) -> Store:
        """Opens the store.

        Each request does so: a cached connection would still read a store that has been replaced.
        """
        return open_store(self.home)

    @cached_property
    def labels(self) -> dict[str, Label]:
        """Each fund's name and codes.

        It reads two lines of each terms file: parsing 1,500 whole files takes seconds.
        """
        return {fund: _label(fund, self.home.terms_text(fund)) for fund in self.home.funds}

    def name(self, fund: str) -> str:
        return self.labels[fund].name if fund in self.labels else fund

    def rows(self, db: Connection, view: str, *also: str, **where: Any) -> Rows:
        """Returns the rows of a `fundops show` view, with the extra fields named in `also`."""
        shown = views()[view]
        return [
            {column: row.get(column) for column in (*shown.columns, *also)}
            for row in shown.rows(db, Query(self.home, **where))
        ]


def current() -> House:
    """Returns the home, read again if any of its YAML files has changed."""
    path = Home.open().path
    files = [entry for folder in (path, path / "funds") for entry in os.scandir(folder) if entry.name.endswith(".yaml")]
    return _house(path, frozenset((file.name, file.stat().st_mtime_ns, file.stat().st_size) for file in files))


@lru_cache(maxsize=1)
def _house(path: Path, _files: object) -> House:
    return House(Home(path))


def _label(fund: str, text: bytes) -> Label:
    line = _NAME.search(text)
    try:
        name = yamlfile.parse(line[0], fund)["name"] if line else None
    except FundopsError:  # the close holds such a fund, and says why
        name = None
    return Label(str(name or fund), b" ".join(_CODE.findall(text)).decode())
