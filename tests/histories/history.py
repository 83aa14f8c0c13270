"""A history in memory, and the days that it gives to either book. No store and no file is involved."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field

from fundops.calendar import days_after, load_calendar
from fundops.model.inputs import FundDay
from fundops.model.market import Market

CALENDAR = load_calendar()


class Rows:
    """A `RowSource` over a list."""

    def __init__(self, rows):
        self.by_date = defaultdict(lambda: defaultdict(list))
        self.latest = defaultdict(dict)
        for row in rows:
            if row.standing:
                self.latest[row.feed][tuple(getattr(row, name) for name in row.key)] = row
            else:
                self.by_date[row.feed][getattr(row, row.dated_by)].append(row)

    def dates(self, feed):
        return sorted(self.by_date[feed])

    def dated(self, feed, date):
        return self.by_date[feed].get(date, ())

    def standing(self, feed):
        return list(self.latest[feed].values())


@dataclass
class History:
    funds: list  # their terms
    first: dt.date
    last: dt.date
    rows: list = field(default_factory=list)  # each with the day on which it arrives
    decisions: list = field(default_factory=list)
    taxes: bool = False

    def add(self, arrives, *rows):
        self.rows += [(arrives, row) for row in rows]

    def days(self):
        """For each date, the day of every fund that closes on it."""
        previous = {}
        for date in [self.first, *days_after(self.first, self.last)]:
            closing = [terms for terms in self.funds if terms.valuation.daily_income or CALENDAR.is_valuation(date)]
            arrived = [(arrives, row) for arrives, row in self.rows if arrives <= date]
            market = Market(date, Rows(row for _, row in arrived if not hasattr(row, "fund")))
            if closing:
                yield [self._day(terms, date, previous.get(terms.id), market, arrived) for terms in closing]
            previous |= {terms.id: date for terms in closing}

    def _day(self, terms, date, previous, market, arrived):
        rows = defaultdict(list)
        for arrives, row in arrived:
            counts = getattr(row, row.dated_by) if row.dated_by else arrives
            if getattr(row, "fund", None) == terms.id and (row.standing or (previous or dt.date.min) < counts <= date):
                rows[row.feed].append(row)
        decisions = [decision for decision in self.decisions if decision.fund == terms.id and decision.date <= date]
        return FundDay(terms, date, previous, CALENDAR, market, dict(rows), decisions, self.taxes)
