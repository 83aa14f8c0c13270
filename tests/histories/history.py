"""A history in memory, and both books run over it. No store and no file is involved."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from msgspec import json

from fundops.calendar import days_after, load_calendar
from fundops.custodian.book import calculate_closes
from fundops.model.custodian_close import CustodianClose
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.tolerances import Tolerances
from fundops.nav.calculate import calculate_nav
from fundops.review.compare import compare
from fundops.review.proof import prove
from fundops.review.proof.findings import findings_of
from fundops.valuation.marks import mark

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
    fees_paid: dict = field(default_factory=dict)  # by fund and date: what an earlier version of that day paid

    def add(self, arrives, *rows):
        self.rows += [(arrives, row) for row in rows]

    def dates(self):
        return [self.first, *days_after(self.first, self.last)]

    def on(self, date, previous):
        """The day of every fund that closes on that date. `previous` has each fund's last."""
        closing = [terms for terms in self.funds if terms.valuation.daily_income or CALENDAR.is_valuation(date)]
        arrived = self._arrived(date)
        market = self.market(date)
        return [self._day(terms, date, previous.get(terms.id), market, arrived) for terms in closing]

    def market(self, date):
        rows = (row for _, row in self._arrived(max(date, self.first)) if not hasattr(row, "fund"))
        return Market(date, Rows(rows), self.market)

    def _arrived(self, date):
        return sorted((entry for entry in self.rows if entry[0] <= date), key=lambda entry: entry[0])

    def _day(self, terms, date, previous, market, arrived):
        rows = defaultdict(dict)
        for arrives, row in arrived:
            counts = getattr(row, row.dated_by) if row.dated_by else arrives
            if getattr(row, "fund", None) == terms.id and (row.standing or (previous or dt.date.min) < counts <= date):
                rows[row.feed][tuple(getattr(row, name) for name in row.key)] = row
        rows = {feed: list(by_key.values()) for feed, by_key in rows.items()}
        decisions = [decision for decision in self.decisions if decision.fund == terms.id and decision.date <= date]
        paid = self.fees_paid.get((terms.id, date))
        return FundDay(terms, date, previous, CALENDAR, market, rows, decisions, self.taxes, paid)


@dataclass
class ClosedDay:
    day: FundDay
    close: object
    custodian_close: object
    previous: object = None

    @cached_property
    def proof(self):
        return self.previous and prove(self.day, self.previous, self.close)

    @property
    def proof_findings(self):
        return findings_of(self.day, self.previous, self.close, self.proof, Tolerances()) if self.previous else []

    @property
    def breaks(self):
        return compare(self.day, self.close, self.custodian_close)


def play(history, before=lambda date, closes: None):
    """Closes each day in both books. `before` may add to the history, knowing the last closes."""
    closes, custodian_closes, earlier = {}, {}, {}
    for date in history.dates():
        before(date, closes)
        days = history.on(date, {fund: close.date for fund, close in closes.items()})
        days = [day for day in days if not (day.fund in closes and closes[day.fund].wound_up)]
        second_book, held = calculate_closes(
            days,
            custodian_closes,
            {fund: close.classes for fund, close in closes.items()},
            earlier=lambda fund, date: earlier[fund][date].classes if date in earlier[fund] else (),
        )
        for day in days:
            previous, fund_closes = closes.get(day.fund), earlier.setdefault(day.fund, {})
            fund_closes[date] = closes[day.fund] = calculate_nav(day, mark(day, previous, fund_closes.get), previous)
            if day.fund in held:
                raise held[day.fund]
            yield ClosedDay(day, closes[day.fund], second_book[day.fund], previous)
        custodian_closes |= {
            fund: json.decode(json.encode(close), type=CustodianClose) for fund, close in second_book.items()
        }  # as if stored
