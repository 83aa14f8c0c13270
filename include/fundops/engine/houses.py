"""Gathers each manager's funds from the store, for the limits that add them up."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from sqlalchemy import Connection

from fundops.compliance.house import House, Member
from fundops.engine.run import Run
from fundops.store import days, parts, scans
from fundops.terms.model import Terms


class Houses:
    """Loads and caches each manager's holdings. Valid only during the transaction of `db`."""

    def __init__(self, run: Run, db: Connection) -> None:
        self._home, self._calendar, self._db = run.home, run.calendar, db
        self._run_cache: dict[tuple[str, int, dt.date], tuple[object, House]] = run.once("houses", dict)
        self._loaded: dict[tuple[str, int, dt.date], House] = {}

    def of(self, terms: Terms, date: dt.date) -> House:
        """Returns the holdings of the manager's funds that count for this fund on that day."""
        key = (terms.manager, terms.valuation.lag, date)
        if key not in self._loaded:
            self._loaded[key] = self._load_house(*key)
        return self._loaded[key]

    def outdated(self, date: dt.date, changed: list[Terms]) -> Iterator[tuple[str, dt.date]]:
        """Yields the finished scans that added up these funds' day before it changed, or before it was published."""
        kinds = {(terms.manager, terms.valuation.lag, terms.valuation.daily_income) for terms in changed}
        last = self._calendar.add_trading(date, max(lag for _, lag, _ in kinds) + 1)
        for (fund, scanned), digest in scans.settled_houses(self._db, date, last).items():
            terms = self._home.readable_terms.get(fund)
            if terms is None or not any(limit.across for limit in terms.limits):
                continue
            counted = (
                self._counted_date(lag, daily, terms.valuation.lag, scanned)
                for manager, lag, daily in kinds
                if manager == terms.manager
            )
            if date in counted and self.of(terms, scanned).digest != digest:
                yield fund, scanned

    def _counted_date(self, lag: int, daily: bool, own_lag: int, date: dt.date) -> dt.date:
        """Returns the day of another fund that counts: the last that it has closed when this fund closes `date`."""
        calendar = self._calendar
        date = calendar.add_trading(date, min(0, own_lag - lag))
        return date if daily or calendar.is_valuation(date) else calendar.add_valuation(date, -1)

    @cached_property
    def _openings(self) -> dict[str, dt.date]:
        return parts.openings(self._db, self._home.funds)

    def _load_house(self, manager: str, lag: int, date: dt.date) -> House:
        readable = self._home.readable_terms
        wanted: dict[dt.date, list[str]] = defaultdict(list)
        unreadable = []
        for fund, opened in sorted(self._openings.items()):
            if (terms := readable.get(fund)) is None:
                unreadable += [fund] if opened <= date else []
            elif terms.manager == manager:
                counted = self._counted_date(terms.valuation.lag, terms.valuation.daily_income, lag, date)
                if opened <= counted:
                    wanted[counted].append(fund)
        published = [
            day for when, funds in wanted.items() for day in days.between(self._db, funds, when, when).values()
        ]
        state = (wanted, unreadable, [(day.fund, day.version) for day in published])
        cached = self._run_cache.get((manager, lag, date))
        if cached is None or cached[0] != state:
            members = [member for when, funds in sorted(wanted.items()) for member in self._members(when, funds)]
            members += [Member(fund, None, None, missing=f"{fund}, whose terms cannot be read") for fund in unreadable]
            for old in [key for key in self._run_cache if key[:2] == (manager, lag)]:
                del self._run_cache[old]
            cached = self._run_cache[manager, lag, date] = (state, House(manager, members))
        return cached[1]

    def _members(self, date: dt.date, funds: list[str]) -> Iterator[Member]:
        held = scans.holdings(self._db, date, funds)
        for fund in funds:
            terms = self._home.terms(fund)
            if fund in held:
                yield Member(fund, terms.kind, terms.custodian, held[fund].positions, held[fund].deals)
            elif days.last_days(self._db).get(fund, date) >= date:
                yield Member(fund, terms.kind, terms.custodian, missing=f"{fund}, which is held or not run for {date}")
