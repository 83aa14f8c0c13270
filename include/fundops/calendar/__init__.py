"""Trading days, statutory working days, valuation days, and the days of each market.

Past the last known year, days are counted as weekdays less 1 January. Such a date is provisional: it serves for a
settlement or a deadline that lies ahead, but no day is closed on it.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from importlib.resources import files
from itertools import chain

from msgspec import Struct, structs

from fundops import yamlfile
from fundops.errors import FundopsError
from fundops.messages import Message, msg

DAY = dt.timedelta(days=1)
WARN_DAYS = 30


class Year(Struct, frozen=True, forbid_unknown_fields=True):
    """One year's exceptions to "Monday to Friday are open", as `calendar.yaml` lists them."""

    holidays: tuple[dt.date, ...] = ()  # statutory days off
    working: tuple[dt.date, ...] = ()  # make-up weekends (调休), or a holiday that was cancelled
    closed: tuple[dt.date, ...] = ()  # working days on which the exchange is shut
    interbank_closed: tuple[dt.date, ...] = ()  # working days on which the interbank market is shut
    hong_kong_closed: tuple[dt.date, ...] = ()  # weekdays on which Hong Kong's exchange is shut
    hong_kong_open: tuple[dt.date, ...] = ()  # cancels a day of `hong_kong_closed`


class Calendar:
    """Tells which days are working, trading and valuation days, and counts in them."""

    def __init__(self, years: Iterable[tuple[int, Year]], quarter_ends_after: dt.date = dt.date.min) -> None:
        """A later entry for the same year amends the earlier one.

        Up to `quarter_ends_after`, 31 March and 30 September are valuation days only if the exchange is open.
        """
        self._quarter_ends_after = quarter_ends_after
        self._years: set[int] = set()
        self._working: dict[dt.date, bool] = {}
        self._closed: set[dt.date] = set()
        self._interbank_closed: set[dt.date] = set()
        self._hong_kong_closed: set[dt.date] = set()
        for number, year in years:
            self._years.add(number)
            self._working |= dict.fromkeys(year.holidays, False) | dict.fromkeys(year.working, True)
            self._closed = self._closed.difference(year.working).union(year.closed)
            self._interbank_closed.update(year.interbank_closed)
            self._hong_kong_closed = self._hong_kong_closed.difference(year.hong_kong_open).union(year.hong_kong_closed)
        self.end = dt.date(max(self._years), 12, 31)

    def is_provisional(self, day: dt.date) -> bool:
        """Whether the day is in a year whose holidays are not known."""
        return day.year not in self._years

    def is_working(self, day: dt.date) -> bool:
        return self._working.get(day, day.weekday() < 5 and (day.month, day.day) != (1, 1))

    def is_trading(self, day: dt.date) -> bool:
        return day.weekday() < 5 and day not in self._closed and self.is_working(day)

    def is_valuation(self, day: dt.date) -> bool:
        """Whether the day is a trading day or a quarter's last day."""
        if self.is_trading(day) or (day.month, day.day) in ((6, 30), (12, 31)):
            return True
        return (day.month, day.day) in ((3, 31), (9, 30)) and day > self._quarter_ends_after

    def is_open(self, market: str | None, day: dt.date) -> bool:
        """Whether a mainland fund can trade and settle there. `market` is a security's suffix, such as IB or HK."""
        if market == "IB":
            return self.is_working(day) and day not in self._interbank_closed
        return self.is_trading(day) and not (market == "HK" and day in self._hong_kong_closed)

    def add_open(self, market: str | None, day: dt.date, count: int) -> dt.date:
        """The nth day after `day` on which the market is open, or before it if negative."""
        return _add_days(day, count, partial(self.is_open, market))

    def open_from(self, market: str | None, day: dt.date) -> dt.date:
        """`day` if the market is open, else the next day that it is."""
        return self.add_open(market, day - DAY, 1)

    def add_trading(self, day: dt.date, count: int) -> dt.date:
        """The nth trading day after `day`, or before it if negative. Zero gives `day` itself."""
        return _add_days(day, count, self.is_trading)

    def add_working(self, day: dt.date, count: int) -> dt.date:
        return _add_days(day, count, self.is_working)

    def add_valuation(self, day: dt.date, count: int) -> dt.date:
        return _add_days(day, count, self.is_valuation)

    def trading_from(self, day: dt.date) -> dt.date:
        """`day` if the exchange is open, else the next day that it is."""
        return self.add_trading(day - DAY, 1)

    def valuation_days(self, first: dt.date, last: dt.date) -> list[dt.date]:
        return [day for day in days_after(first - DAY, last) if self.is_valuation(day)]

    def require(self, day: dt.date) -> None:
        """Raises `FundopsError` if the day's year is not in the calendar."""
        if self.is_provisional(day):
            raise FundopsError(f"{day} cannot be closed: the calendar lacks {day.year}. {how_to_add(day.year)}")

    def warning(self, day: dt.date) -> str | None:
        """Returns a warning in the last 30 days of the calendar, else None."""
        ahead = day + dt.timedelta(days=WARN_DAYS)
        if self.is_provisional(day) or not self.is_provisional(ahead):
            return None
        ending = calendar_ending(day.year)
        return f"{ending}. {ending.remedy}"


def calendar_ending(year: int) -> Message:
    return msg("calendar-ending", year=year, next=year + 1)


def how_to_add(year: int) -> str:
    """Returns the instructions for adding a year to `calendar.yaml`."""
    return str(calendar_ending(year - 1).remedy)


def days_after(after: dt.date, until: dt.date) -> Iterator[dt.date]:
    """Each calendar day after one date, up to and including another."""
    return (after + DAY * n for n in range(1, (until - after).days + 1))


@cache
def load_calendar(amendments: bytes = b"", quarter_ends_after: dt.date = dt.date.min) -> Calendar:
    """Returns the calendar that ships with fundops, amended by a home's `calendar.yaml`."""
    return Calendar([*_shipped(), *_years(amendments, "calendar.yaml")], quarter_ends_after)


@cache
def _shipped() -> list[tuple[int, Year]]:
    folder = files("fundops.calendar")
    return [year for name in ("years.yaml", "hong-kong.yaml") for year in _years((folder / name).read_bytes(), name)]


def _years(data: bytes, name: str) -> Iterable[tuple[int, Year]]:
    years = yamlfile.convert(yamlfile.parse(data, name), dict[int, Year], name)
    for number, year in years.items():
        for day in chain(*structs.astuple(year)):
            if day.year != number:
                raise FundopsError(f"{name}: {day} is listed under {number}. Move it to its own year.")
    return years.items()


def _add_days(day: dt.date, count: int, counts: Callable[[dt.date], bool]) -> dt.date:
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day += step
        while not counts(day):
            day += step
    return day
