"""What happened to a fund's breaches from one day to the next, and how to say it."""

import datetime as dt
from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal
from typing import Literal, NamedTuple

from fundops.compliance.portfolio import Portfolio
from fundops.model.findings import Finding
from fundops.model.scan import Result, Scan
from fundops.terms.describe import figure
from fundops.terms.limits import Limit
from fundops.terms.rules import in_force_on


class Event(NamedTuple):
    kind: Literal["new", "active", "overdue", "cured"]
    result: Result
    limit: Limit


def events(portfolio: Portfolio, before: Scan | None, today: Scan) -> Iterator[Event]:
    was_open, now_open = before.open if before else {}, today.open
    if not now_open and not today.cured:
        return
    limits = in_force_on(portfolio.day.terms.limits, portfolio.day.date)
    for key, result in now_open.items():
        old = was_open.get(key)
        if old is None or old.since != result.since:
            yield Event("new", result, limits[result.limit])
        elif result.overdue and not old.overdue:
            yield Event("overdue", result, limits[result.limit])
        elif result.cause != old.cause:
            yield Event("active", result, limits[result.limit])
    for result in today.cured:
        # A limit on the day's dealing starts afresh each day, which cures nothing.
        if (limit := limits.get(result.limit)) and not limit.is_about_dealing:
            yield Event("cured", result, limit)


def finding(fund: str, date: dt.date, event: Event) -> Finding:
    result, limit = event.result, event.limit
    subject = " ".join(filter(None, [result.limit, result.subject]))
    if event.kind == "cured":
        return Finding(
            "limit-cured", "warning", f"{subject}: the breach since {result.since} has ended", "", fund, subject
        )
    state = f"{subject} ({result.clause or 'assumed'}) {_standing(result, limit)}"
    look = f"See `fundops limits {fund} --date {date} --limit {limit.id}`."
    remedy = " ".join(filter(None, [limit.remedy or _remedy(result, limit), look]))
    if event.kind == "overdue":
        message = f"{state}. The breach began on {result.since}, and its cure date has passed"
        return Finding(
            "limit-overdue", "alert", message, f"The custodian reports it to the regulator. {remedy}", fund, subject
        )
    if event.kind == "active":
        return Finding("limit-active", "alert", f"{state}. A trade has made the breach active", remedy, fund, subject)
    cure = f"to be cured by {result.cure_by}" if result.cure_by else "with no cure period"
    return Finding("limit-breach", "alert", f"{state}. The breach is {result.cause}, {cure}", remedy, fund, subject)


def _standing(result: Result, limit: Limit) -> str:
    if limit.ban:
        return f"is not allowed: {limit.about or limit.id}" + (f" ({result.detail})" if result.detail else "")
    value, edge = figure(result.value, result.unit), figure(bound(result), result.unit)
    if limit.reaching_breaches:
        return f"is {value}, and may not reach {edge}"
    if result.value == bound(result):  # once rounded
        return f"is just {'over its maximum' if result.above else 'under its minimum'} of {edge}"
    return f"is {value}, and the {'most' if result.above else 'least'} allowed is {edge}"


def _remedy(result: Result, limit: Limit) -> str:
    if limit.is_about_dealing:
        return "Have the manager explain it."
    if result.to_cure is None:
        return ""
    amount = result.to_cure.quantize(Decimal(1), ROUND_CEILING)
    return f"{'Reduce' if result.above else 'Raise'} it by {amount:,} {result.headroom_in}."


def bound(result: Result) -> Decimal | None:
    """The one that is passed."""
    return result.max if result.above else result.min
