"""Rows that arrive after their day was closed, or that use an id again."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import cast

from msgspec.structs import replace

from fundops.calendar import DAY
from fundops.engine.inbox.row_selection import dated_rows, for_side
from fundops.engine.inputs import folders_since
from fundops.engine.job import Job
from fundops.engine.market import StoredRows, market
from fundops.engine.run import Run
from fundops.feeds.merge import merge
from fundops.messages import Message, msg
from fundops.model.close import Close, Position
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.reference_prices import foreign_currency, rights_ahead
from fundops.model.rows import Row, feeds
from fundops.model.rows.fund import Opening, Statement
from fundops.model.rows.market import CorporateAction, Fx, Price
from fundops.quality.quotes import quote_in
from fundops.store import parts
from fundops.store.deliveries import MANAGER
from fundops.terms.instruments import BONDS, FUTURES

_PRICE_DAYS = 10  # how far back a late price is compared with what was published
_QUOTES = ("close", "settle", "clean_price", "full_price", "nav")
_MATERIAL = Decimal("0.0025")  # of net assets: an error of this size must be reported


class LateRows:
    """Checks a shard's days for late and repeated rows."""

    def __init__(self, run: Run, jobs: Sequence[Job]) -> None:
        self._run = run
        self._earlier: dict[tuple[str, str], list[parts.Part]] = defaultdict(list)
        self._openings: dict[str, list[parts.Part]] = defaultdict(list)
        if not jobs:
            return
        funds, first = [job.fund for job in jobs], min(job.days[0].previous or job.days[0].date for job in jobs) + DAY
        with run.store.read() as db:
            sharing = run.once(("sharing", first), lambda: parts.sharing_keys(db, first, run.date))
            earlier = parts.of_deliveries(db, sharing, funds)
            openings = parts.dated(db, funds, [Opening.feed], first, run.date, run.date)
        for part in for_side(run, MANAGER, earlier):
            self._earlier[part.fund, part.feed].append(part)
        for part in for_side(run, MANAGER, openings):
            self._openings[part.fund].append(part)

    def of(self, job: Job, day: FundDay) -> Iterator[Finding]:
        """Yields the findings for one day of a job."""
        if day.previous is None:
            return
        for kind in feeds().values():
            if kind.booked and kind.belongs_to_fund():
                yield from self._booked(job, day, kind)
        yield from self._second_opening(job, day)
        yield from _statements(job, day)
        if folders := folders_since(job.fund_run.schedule, day.date):
            yield from self._actions(job, day, folders)
            yield from self._prepaid_rights(job, day, folders)
            yield from self._prices(job, day, folders)

    def _booked(self, job: Job, day: FundDay, kind: type[Row]) -> Iterator[Finding]:
        key = attrgetter(*kind.key)
        earlier = {key(row): row for row in dated_rows(self._earlier.get((day.fund, kind.feed), []))}
        for row in self._rows_as_sent(job, day, kind) if earlier else ():
            if (first := earlier.get(key(row))) and first.source != row.source:
                yield from merge([first, row])[1]
        for row in day.late(kind):
            if (first := earlier.get(key(row))) is None or first.source == row.source:
                date = getattr(row, str(kind.dated_by))
                message = msg("late-row", id=getattr(row, kind.key[-1]), date=date)
                remedy = msg("remedy.move-late-row", folder=day.calendar.trading_from(date), date=date)
                yield replace(_row_finding(row, "hold", message, str(kind.dated_by)), advises=remedy)

    def _rows_as_sent(self, job: Job, day: FundDay, kind: type[Row]) -> list[Row]:
        """Returns the rows that the day reads, folder by folder, with repeats.

        The day itself keeps only an id's first row.
        """
        schedule, previous = job.fund_run.schedule, cast(dt.date, day.previous)
        with self._run.store.read() as db:
            sent = parts.dated(db, [day.fund], [kind.feed], previous + DAY, day.date, schedule.run_date(day.date))
            sent += parts.backdated(db, [day.fund], [kind.feed], folders_since(schedule, day.date), previous)
        by_folder = groupby(sorted(for_side(self._run, MANAGER, sent), key=attrgetter("folder")), attrgetter("folder"))
        return [row for _, group in by_folder for row in dated_rows(list(group))]

    def _second_opening(self, job: Job, day: FundDay) -> Iterator[Finding]:
        opened = job.fund_run.schedule.opened
        for part in self._openings.get(job.fund, ()):
            if day.previous and day.previous < part.date <= day.date:
                with self._run.store.read() as db:
                    first = dated_rows(parts.dated(db, [job.fund], [Opening.feed], opened, opened, opened))
                if list(map(Row.unplaced, first)) != list(map(Row.unplaced, part.rows())):
                    yield _row_finding(part.rows()[0], "hold", msg("second-opening", opened=opened), "")

    def _actions(self, job: Job, day: FundDay, folders: list[dt.date]) -> Iterator[Finding]:
        schedule = job.fund_run.schedule
        for date, actions in self._late_market_rows(CorporateAction, day, folders).items():
            eve = schedule.before(date)
            close = job.earlier(eve) if eve else None
            for position in close.positions if close else ():
                security = day.market.securities.get(position.security)
                listed = security.underlying if security and security.type == "stock" else None
                for action in actions.get(position.security) or actions.get(listed or "") or ():
                    yield _row_finding(
                        action, "hold", msg("late-action", security=position.security, date=date), "ex_date"
                    )

    def _prepaid_rights(self, job: Job, day: FundDay, folders: list[dt.date]) -> Iterator[Finding]:
        """Holds if today's files change the terms of rights that an earlier day has paid for."""
        if not (previous := job.before(day)) or not previous.prepaid_rights:
            return
        markets = [market(self._run, previous.date, by) for by in (folders[0] - DAY, folders[-1])]
        for code in previous.prepaid_rights:
            then, now = (rights_ahead(known, day.market.securities[code]) for known in markets)
            if then and now and (then.ratio, then.price) != (now.ratio, now.price):
                yield _row_finding(now, "hold", msg("rights.restated", security=code, ex_date=now.ex_date), "ratio")

    def _prices(self, job: Job, day: FundDay, folders: list[dt.date]) -> Iterator[Finding]:
        late_prices, late_rates = (self._late_market_rows(kind, day, folders) for kind in (Price, Fx))
        for date in sorted(late_prices.keys() | late_rates.keys()):
            if (close := job.earlier(date)) is None:
                continue
            prices = late_prices.get(date, {})
            for position in close.positions:
                for row in prices.get(position.security, ()):
                    quotes = [quote for name in _QUOTES if (quote := getattr(row, name))]
                    if quotes and position.price not in quotes and position.method != "amortised-cost":
                        message = msg("late-price", security=position.security, price=position.price, date=date)
                        yield _row_finding(row, "warning", message, "date")
            yield from _material(day.market, close, prices | late_rates.get(date, {}))

    def _late_market_rows(
        self, kind: type[Row], day: FundDay, folders: list[dt.date]
    ) -> dict[dt.date, dict[str, list[Row]]]:
        """Returns the new or changed market rows for days already closed, by date and security."""
        run, until = self._run, cast(dt.date, day.previous)

        def load() -> dict[dt.date, dict[str, list[Row]]]:
            with run.store.read() as db:
                dates = {part.date for part in parts.backdated(db, [parts.MARKET], [kind.feed], folders, until)}
            then, now = (StoredRows(run, until, by, MANAGER) for by in (folders[0] - DAY, folders[-1]))
            changed: dict[dt.date, dict[str, list[Row]]] = {}
            for date in sorted(dates)[-_PRICE_DAYS:] if kind in (Price, Fx) else sorted(dates):
                key = attrgetter(*kind.key)
                known = {key(row): row.unplaced() for row in then.dated(kind.feed, date)}
                for row in now.dated(kind.feed, date):
                    if known.get(key(row)) != row.unplaced():
                        changed.setdefault(date, {}).setdefault(key(row)[0], []).append(row)
            return changed

        return run.once(("news", kind.feed, until, folders[0], folders[-1]), load)


def _material(known: Market, close: Close, late: dict[str, list[Row]]) -> Iterator[Finding]:
    """Alerts if the late prices and rates, by security and currency, together change the day by 0.25%."""
    effects = [effect for position in close.positions for effect in _effects(known, position, late)]
    total = sum((amount for amount, _ in effects), Decimal(0))
    if close.net_assets > 0 and abs(total) >= close.net_assets * _MATERIAL:
        share, largest = round(total / close.net_assets, 4), max(effects, key=lambda effect: abs(effect[0]))[1]
        message = msg("late-price.material", date=close.date, effect=round(total, 2), share=share)
        yield _row_finding(largest, "alert", message, "date")


def _effects(known: Market, position: Position, late: dict[str, list[Row]]) -> Iterator[tuple[Decimal, Row]]:
    """What each late row would have added to the position's worth."""
    security = known.securities[position.security]
    for row in late.get(foreign_currency(security) or "", ()) if position.fx else ():
        yield (position.market_value + position.interest) * (cast(Fx, row).rate / (position.fx or 1) - 1), row
    if position.method in ("amortised-cost", "fair-value", "par"):
        return
    is_line = position.method in ("lock-up", "underlying")
    for row in cast(list[Price], late.get(str(security.underlying) if is_line else position.security, ())):
        if (quote := quote_in(row, security)) is None:
            continue
        price = quote.price
        if security.type in BONDS:  # the fund takes one of them, as its terms say
            given = filter(None, (row.clean_price, row.full_price, price))
            price = min(given, key=lambda figure: abs(figure - position.price))
        elif position.method == "lock-up":  # it keeps its discount
            used = known.prices(position.price_date).get(row.security)
            price *= position.price / used.close if used and used.close else 1
        size = (security.multiplier or 1) if security.type in FUTURES else 1
        yield position.quantity * size * (price - position.price) * (position.fx or 1), row


def _statements(job: Job, day: FundDay) -> Iterator[Finding]:
    for row in day.late(Statement):
        close = job.earlier(row.date)
        for ours in close.classes if close else ():
            if ours.share_class == row.share_class and (
                ours.nav != row.nav or abs(ours.net_assets - row.net_assets) > 1
            ):
                message = msg(
                    "late-statement", share_class=row.share_class, date=row.date, their_nav=row.nav,
                    their_net_assets=row.net_assets, nav=ours.nav, net_assets=ours.net_assets,
                )  # fmt: skip
                yield _row_finding(row, "alert", message, "nav")


def _row_finding(row: Row, severity: Severity, message: Message, field: str) -> Finding:
    return finding(severity, message, getattr(row, "security", None) or "", row, field)
