"""Scans proposed trades against each fund's last published day. Nothing is stored."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from msgspec import structs
from sqlalchemy import Connection

from fundops.compliance import scanner
from fundops.compliance.house import House
from fundops.compliance.portfolio import Portfolio
from fundops.compliance.proposal import FEEDS, proposed
from fundops.compliance.rule import rules_of
from fundops.engine.run import Run
from fundops.errors import FundopsError
from fundops.feeds.merge import merged
from fundops.feeds.read import read
from fundops.feeds.reading import Context
from fundops.home import Home
from fundops.model.close import Close
from fundops.model.inputs import FundDay
from fundops.model.rows import Row
from fundops.model.rows.market import Security
from fundops.model.scan import Result
from fundops.services.limits import published_day
from fundops.steps.scan_compliance import portfolios
from fundops.store import days, scans
from fundops.store.database import Store

Effect = Literal["new breach", "worse", "unchecked", "eased", "cured", "changed", "unchanged"]


class Change(NamedTuple):
    """How a proposal changes one limit."""

    fund: str
    date: dt.date  # the published day that the proposal was applied to
    effect: Effect
    before: Result
    after: Result


def what_if(home: Home, store: Store, files: Mapping[str, bytes]) -> list[Change]:
    """Returns each limit before and after the trades, deals and bids in `files`."""
    by_fund, described = _read(home, files)
    with store.read() as db:
        dates = {fund: days.latest(db, fund) for fund in sorted(by_fund)}
    if unpublished := [fund for fund, date in dates.items() if date is None]:
        raise FundopsError(
            f"{unpublished[0]} has published no day to apply the proposal to. Run its opening day first."
        )
    run = Run(home, store, dt.date.max, rehearsal=True)
    published = [published_day(run, fund, date) for fund, date in dates.items() if date]
    for market in {latest.day.market for latest in published}:
        market.securities = {**described, **market.securities}
    after = {latest.day.fund: proposed(latest.day, latest.close, by_fund[latest.day.fund]) for latest in published}
    with store.read() as db:
        return [change for latest in published for change in _compare(db, next(portfolios(run, db, [latest])), after)]


def _read(home: Home, files: Mapping[str, bytes]) -> tuple[dict[str, list[Row]], dict[str, Security]]:
    from fundops.quality.suites import check_frames  # Great Expectations is slow to load

    context = Context(home.readable_terms, home.layouts, None, home.calendar, home.funds)
    by_fund: dict[str, list[Row]] = defaultdict(list)
    described = {}
    for name, data in files.items():
        reading = merged(read(name, data, context))
        faults = [fault for fault in (*reading.findings, *check_frames(reading.frames)) if fault.severity == "hold"]
        if faults:
            raise FundopsError("\n".join(map(str, faults[:10])))
        if not any(frame.feed == kind.feed for frame in reading.frames for kind in (*FEEDS, Security)):
            raise FundopsError(f"{name} holds no trades, deals or ipo_bids. `fundops inspect` says what it is.")
        for row in (row for frame in reading.frames for row in frame.rows):
            if isinstance(row, Security):
                described[row.security] = row
            elif isinstance(row, FEEDS):
                if row.fund not in home.funds:
                    raise FundopsError(f"{row.source}, field fund: {row.fund} is no fund of this home. Fix it.")
                by_fund[row.fund].append(row)
    if not by_fund:
        raise FundopsError("Nothing is proposed: the file has no rows.")
    return by_fund, described


def _compare(db: Connection, now: Portfolio, after: Mapping[str, tuple[FundDay, Close]]) -> Iterator[Change]:
    fund, date = now.day.fund, now.day.date
    members = [
        structs.replace(member, positions=after[member.name][1].positions, deals=after[member.name][1].deals)
        if member.name in after
        else member
        for member in now.house.funds
    ]
    stored = next((scan for _, _, scan in scans.load(db, [fund], date, date)), None)
    unchanged = Portfolio(*proposed(now.day, now.close, ()), now.close, now.house, now.past, bids_sent=True)
    changed = Portfolio(*after[fund], now.close, House(now.house.manager, members), now.past, bids_sent=True)
    old, new = scanner.scan(unchanged, stored), scanner.scan(changed, stored)
    old_rules, new_rules = (
        {rule.limit.id: rule for rule in rules_of(portfolio.day)} for portfolio in (unchanged, changed)
    )
    was = {result.key: result for result in old.results}
    for result in new.results:
        before = was.get(result.key) or scanner.standing(old_rules[result.limit], unchanged, result.subject)
        worsened = result.breached and scanner.was_worsened(
            new_rules[result.limit], changed, result.subject, result.above
        )
        yield Change(fund, date, _effect(before, result, worsened), before, result)
    for key in old.open.keys() - {result.key for result in new.results}:
        yield Change(fund, date, "cured", was[key], scanner.standing(new_rules[key[0]], changed, key[1]))


def _effect(before: Result, after: Result, worsened: bool) -> Effect:
    if after.breached:
        if not before.breached:
            return "new breach"
        if worsened:
            return "worse"
        return "eased" if (after.headroom or 0) > (before.headroom or 0) else "unchanged"
    if after.status == "unchecked":
        return "unchecked"
    if before.breached:
        return "cured"
    return "unchanged" if (before.value, before.status) == (after.value, after.status) else "changed"
