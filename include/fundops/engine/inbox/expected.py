"""What `expect` asks of a day's folder, for the house and for each fund, and which files give it."""

from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import NamedTuple

from fundops.feeds import names
from fundops.home import Home


class Arrival(NamedTuple):
    """A file in a day's folder, and the feeds that it has."""

    path: str
    size: int
    feeds: Collection[str] = ()

    @property
    def is_flag(self) -> bool:
        return names.is_flag(PurePosixPath(self.path).name, self.size)

    def gives(self, entry: str) -> bool:
        """Whether it satisfies an entry of `expect`.

        A flag must be asked for as a flag: `trades.csv.ok` gives `trades*.ok`, and not `trades*`.
        """
        file, pattern = PurePosixPath(self.path.lower()), entry.lower()
        if self.is_flag and file.suffix and fnmatchcase(file.stem, pattern):
            return False
        return any(fnmatchcase(name, pattern) for name in (file.name, *self.feeds))


def expected_of(home: Home, fund: str) -> tuple[str, ...]:
    """Returns the house's entries, then the fund's own."""
    return tuple(dict.fromkeys((*home.settings.expect, *home.expected_by_fund.get(fund, ()))))


def lacking(entries: Iterable[str], arrived: Sequence[Arrival]) -> list[str]:
    return [entry for entry in entries if not any(file.gives(entry) for file in arrived)]


def is_expected_flag(home: Home, path: str, size: int) -> bool:
    """Whether the file is a flag that `expect` names. It is then recorded with the files that it vouches for."""
    file = Arrival(path, size)
    every = (entry for entries in (home.settings.expect, *home.expected_by_fund.values()) for entry in entries)
    return file.is_flag and any(map(file.gives, every))
