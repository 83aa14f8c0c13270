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
    """Valid for as long as the connection's view of the store."""

    def __init__(self, run: Run, db: Connection) -> None:
        self._home, self._calendar, self._db = run.home, run.calendar, db
        self._kept: dict[tuple[str, int, dt.date], tuple[object, House]] = run.once("houses", dict)
        self._seen: dict[tuple[str, int, dt.date], House] = {}

    def of(self, terms: Terms, date: dt.date) -> House:
        """The house as the fund sees it on that day."""
        key = (terms.manager, terms.valuation.lag, date)
        if key not in self._seen:
            self._seen[key] = self._gather(*key)
        return self._seen[key]

    def outdated(self, date: dt.date, changed: list[Terms]) -> Iterator[tuple[str, dt.date]]:
        """Finished scans that added up these funds' day when it held something else, or was not yet published."""
        kinds = {(terms.manager, terms.valuation.lag, terms.valuation.daily_income) for terms in changed}
        last = self._calendar.add_trading(date, max(lag for _, lag, _ in kinds) + 1)
        for (fund, scanned), digest in scans.settled_houses(self._db, date, last).items():
            terms = self._home.readable_terms.get(fund)
            if terms is None or not any(limit.across for limit in terms.limits):
                continue
            counted = (
                self._counted(lag, daily, terms.valuation.lag, scanned)
                for manager, lag, daily in kinds
                if manager == terms.manager
            )
            if date in counted and self.of(terms, scanned).digest != digest:
                yield fund, scanned

    def _counted(self, lag: int, daily: bool, own_lag: int, date: dt.date) -> dt.date:
        """The day of another fund that counts: the last that it has struck by the time this fund strikes its own."""
        calendar = self._calendar
        date = calendar.add_trading(date, min(0, own_lag - lag))
        return date if daily or calendar.is_valuation(date) else calendar.add_valuation(date, -1)

    @cached_property
    def _openings(self) -> dict[str, dt.date]:
        return parts.openings(self._db, self._home.funds)

    def _gather(self, manager: str, lag: int, date: dt.date) -> House:
        readable = self._home.readable_terms
        wanted: dict[dt.date, list[str]] = defaultdict(list)
        unreadable = []
        for fund, opened in sorted(self._openings.items()):
            if (terms := readable.get(fund)) is None:
                unreadable += [fund] if opened <= date else []
            elif terms.manager == manager:
                counted = self._counted(terms.valuation.lag, terms.valuation.daily_income, lag, date)
                if opened <= counted:
                    wanted[counted].append(fund)
        published = [
            day for when, funds in wanted.items() for day in days.between(self._db, funds, when, when).values()
        ]
        state = (wanted, unreadable, [(day.fund, day.version) for day in published])
        kept = self._kept.get((manager, lag, date))
        if kept is None or kept[0] != state:
            members = [member for when, funds in sorted(wanted.items()) for member in self._members(when, funds)]
            members += [Member(fund, None, None, missing=f"{fund}, whose terms cannot be read") for fund in unreadable]
            for old in [key for key in self._kept if key[:2] == (manager, lag)]:
                del self._kept[old]
            kept = self._kept[manager, lag, date] = (state, House(manager, members))
        return kept[1]

    def _members(self, date: dt.date, funds: list[str]) -> Iterator[Member]:
        held = scans.holdings(self._db, date, funds)
        for fund in funds:
            terms = self._home.terms(fund)
            if fund in held:
                yield Member(fund, terms.kind, terms.custodian, held[fund].positions, held[fund].deals)
            elif days.last_days(self._db).get(fund, date) >= date:
                yield Member(fund, terms.kind, terms.custodian, missing=f"{fund}, which is held or not run for {date}")
