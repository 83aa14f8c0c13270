"""Writes the demo's input files into a home's inbox, day by day."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from fundops.calendar import days_after
from fundops.demo import parties, plain, story, universe
from fundops.demo.mandates import MANDATES
from fundops.demo.quotes import Quotes
from fundops.demo.tape import Tape
from fundops.demo.trading import Manager
from fundops.home import Home
from fundops.model.close import Close
from fundops.model.decisions.books import Distribute
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows import Row
from fundops.model.rows.market import CorporateAction, Security
from fundops.nav.calculate import calculate_nav
from fundops.store import decisions
from fundops.store.database import Store
from fundops.store.schema import now
from fundops.terms.model import Terms
from fundops.valuation.marks import mark

Writer = Callable[[dt.date, Mapping[str, Sequence[Row]], Mapping[str, Terms], Mapping[str, Security]], dict[str, bytes]]
ALWAYS_SENT = ("trades", "confirmations", "ipo_bids")


class Supplier:
    """Generates each day's files. The same seed gives the same files, and a fund's rows do not depend on other funds.

    Confirmations need the NAV, and statements must match the books. So the supplier calculates each day's close
    itself, in memory, with the home's terms and settings. It can run any number of days ahead of the real close.

    Everything goes in the inbox except the one distribution, which is a decision and goes in the store.
    """

    def __init__(
        self,
        home: Home,
        seed: int = 1,
        first: dt.date = story.FIRST_DAY,
        funds: Sequence[str] | None = None,
        write: Writer = plain.write,
    ) -> None:
        self._home, self._seed, self._write = home, seed, write
        self._terms = {fund: home.terms(fund) for fund in funds or MANDATES}
        self._first = home.calendar.trading_from(first)
        self._securities = universe.securities(self._first)
        self._quotes = Quotes(self._securities, seed)
        self._managers = {
            fund: Manager(terms, MANDATES[fund], self._securities, self._quotes, seed)
            for fund, terms in self._terms.items()
        }
        self._tape = Tape()
        self._closes: dict[str, dict[dt.date, Close]] = {fund: {} for fund in self._terms}
        self._decisions: list[Distribute] = []
        self._sent: list[dt.date] = []

    def deliver(self, day: dt.date) -> None:
        """Writes that day's folder, and any earlier one that is not yet written. A non-trading day has no files."""
        after = self._sent[-1] if self._sent else self._first - dt.timedelta(days=1)
        for date in filter(self._home.calendar.is_trading, days_after(after, day)):
            rows = list(self._market_rows(date, after))
            self._tape.add(rows)
            for fund in self._terms:
                rows += self._fund_rows(fund, date, after)
            files = self._write(date, _by_feed(rows, ALWAYS_SENT), self._terms, self._securities)
            for name, data in files.items():
                self._home.inbox.write(f"{date}/{name}", data)
            self._sent.append(after := date)

    def _market_rows(self, day: dt.date, previous: dt.date) -> Iterator[Row]:
        number = len(self._sent)
        if number == 0:
            yield from self._securities.values()
            yield from universe.parties(
                name for terms in self._terms.values() for name in (terms.manager, terms.custodian)
            )
        prices, fx = self._quotes.move(day, number, previous)
        yield from (*prices, fx)
        if number == story.DIVIDEND_DAY:
            yield CorporateAction(security=universe.DIVIDEND_PAYER, ex_date=day, cash_per_share=story.DIVIDEND)

    def _fund_rows(self, fund: str, day: dt.date, previous: dt.date) -> list[Row]:
        terms, manager, closes = self._terms[fund], self._managers[fund], self._closes[fund]
        calendar, number = self._home.calendar, len(self._sent)
        rows: list[Row] = []
        if number == 0:
            rows += manager.opening()
        else:
            for date in days_after(previous, day - dt.timedelta(days=1)):
                if terms.valuation.daily_income or calendar.is_valuation(date):
                    self._calculate_close(terms, date, [])
            if (fund, number) == (story.DISTRIBUTING_FUND, story.DISTRIBUTION_DAY):
                self._declare_distribution(fund, day, previous)
            rows += manager.trades(day, number, closes[previous])
            rows += manager.deals(day, closes[previous], calendar)
            if trade_date_close := closes.get(calendar.add_trading(day, -1 - terms.valuation.lag)):
                rows += parties.confirmations(terms, day, trade_date_close, self._seed)
        return [*rows, *parties.statements(self._calculate_close(terms, day, rows), number)]

    def _declare_distribution(self, fund: str, day: dt.date, base_date: dt.date) -> None:
        """Saves the decision directly: `fundops decide` needs the base date closed first. The books still check it."""
        decision = Distribute(
            fund=fund,
            date=day,
            share_class="A",
            per_share=story.DISTRIBUTION,
            base_date=base_date,
            pay_date=self._home.calendar.add_trading(day, 2),
            by="demo",
            reason="a synthetic distribution",
        )
        self._decisions.append(decision)
        with Store.open(self._home.database_url) as store, store.write() as db:
            if decision not in [replace(recorded.decision, id=0) for recorded in decisions.load(db, [fund])]:
                decisions.save(db, decisions.Recorded(replace(decision, id=decisions.next_id(db)), now()))

    def _calculate_close(self, terms: Terms, date: dt.date, rows: Sequence[Row]) -> Close:
        closes = self._closes[terms.id]
        before = next(reversed(closes.values()), None)
        day = FundDay(
            terms=terms,
            date=date,
            previous=before.date if before else None,
            calendar=self._home.calendar,
            market=Market(date, self._tape),
            rows=_by_feed(rows),
            decisions=[decision for decision in self._decisions if decision.fund == terms.id],
            taxes=self._home.settings.taxes,
        )
        closes[date] = calculate_nav(day, mark(day, before, closes.get), before)
        return closes[date]


def build(
    path: Path | str,
    days: Sequence[dt.date] = story.DAYS,
    funds: Sequence[str] | None = None,
    seed: int = 1,
    write: Writer = plain.write,
) -> Home:
    """Creates a home with the example funds, and fills its inbox from the first of `days` to the last.

    Closes no day.
    """
    home = Home.create(path, with_examples=True)
    Supplier(home, seed, days[0], funds, write).deliver(days[-1])
    return home


def _by_feed(rows: Iterable[Row], even_if_empty: Iterable[str] = ()) -> dict[str, list[Row]]:
    by_feed: dict[str, list[Row]] = {feed: [] for feed in even_if_empty}
    for row in rows:
        by_feed.setdefault(row.feed, []).append(row)
    return by_feed
