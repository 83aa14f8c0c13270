"""The market-wide feeds as they stood for one valuation day: look-ups only, no choice of price."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Protocol, TypeVar, cast

from fundops.model.rows import Row
from fundops.model.rows.market import CorporateAction, Fx, Price, Security

R = TypeVar("R", bound=Row)
T = TypeVar("T")


class RowSource(Protocol):
    """Market-wide rows, with repeats merged."""

    def dates(self, feed: str) -> Sequence[dt.date]:
        """The dates on which a dated feed has rows, ascending."""

    def dated(self, feed: str, date: dt.date) -> Sequence[Row]: ...

    def standing(self, feed: str) -> Sequence[Row]:
        """The latest row of each key."""


class Market:
    """Looks up market data. Older days are read only when needed, so a close is as fast in any year."""

    def __init__(self, date: dt.date, source: RowSource, earlier: "Callable[[dt.date], Market] | None" = None) -> None:
        self.date = date
        self._source, self._earlier = source, earlier
        self._prices: dict[dt.date, Mapping[str, Price]] = {}
        self._memo: dict[object, object] = {}

    @cached_property
    def securities(self) -> Mapping[str, Security]:
        return {row.security: row for row in self.standing(Security)}

    def as_stated_on(self, security: Security, date: dt.date) -> Security:
        """The security's row on that day; today's, if it had none. Only this tells when a row was restated."""
        if date >= self.date or self._earlier is None:
            return security
        return self.memo(("earlier", date), partial(self._earlier, date)).securities.get(security.security, security)

    def standing(self, kind: type[R]) -> Sequence[R]:
        """The latest row of each key, for a feed whose rows hold until they are restated."""
        return cast(Sequence[R], self._source.standing(kind.feed))

    def between(self, kind: type[R], after: dt.date, until: dt.date | None = None) -> list[R]:
        """A dated feed's rows after one date and up to another (by default this day), oldest first."""
        dates = self._source.dates(kind.feed)
        span = dates[bisect_right(dates, after) : bisect_right(dates, until or self.date)]
        return [cast(R, row) for date in span for row in self._source.dated(kind.feed, date)]

    def actions(self, after: dt.date) -> Mapping[str, Sequence[CorporateAction]]:
        """Corporate actions that went ex after that date and up to this day, by security."""
        return self.memo(("actions", after), lambda: _by_security(self.between(CorporateAction, after)))

    def actions_ahead(self) -> Mapping[str, Sequence[CorporateAction]]:
        """Corporate actions that are announced and go ex after this day, by security."""
        return self.memo("actions ahead", lambda: _by_security(self.between(CorporateAction, self.date, dt.date.max)))

    def prices(self, date: dt.date) -> Mapping[str, Price]:
        """The rows dated exactly that day, by security."""
        if date not in self._prices:
            rows = cast(Sequence[Price], self._source.dated(Price.feed, date))
            self._prices[date] = {row.security: row for row in rows}
        return self._prices[date]

    def history(self, security: str, after: dt.date = dt.date.min) -> Iterator[Price]:
        """A security's rows from this day backwards. Give `after` where possible: each day passed is read."""
        for date in self._backwards(Price.feed):
            if date <= after:
                return
            if row := self.prices(date).get(security):
                yield row

    def fx(self, currency: str, until: dt.date | None = None) -> Fx | None:
        """The last rate dated this day (or `until`) or earlier."""
        dates = (date for date in self._backwards(Fx.feed) if until is None or date <= until)
        rows = (cast(Fx, row) for date in dates for row in self._source.dated(Fx.feed, date))
        return next((row for row in rows if row.currency == currency), None)

    def memo(self, key: object, work: Callable[[], T]) -> T:
        """Caches work that is the same for every fund. The two books never share a key."""
        if key not in self._memo:
            self._memo[key] = work()
        return cast(T, self._memo[key])

    def _backwards(self, feed: str) -> Iterable[dt.date]:
        dates = self._source.dates(feed)
        return reversed(dates[: bisect_right(dates, self.date)])


def _by_security(actions: Iterable[CorporateAction]) -> dict[str, list[CorporateAction]]:
    grouped: dict[str, list[CorporateAction]] = {}
    for action in actions:
        grouped.setdefault(action.security, []).append(action)
    return grouped
