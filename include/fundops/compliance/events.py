"""The changes in a fund's breaches from one day to the next, and the finding for each change."""

import datetime as dt
from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal
from typing import Literal, NamedTuple

from fundops.compliance.portfolio import Portfolio
from fundops.messages import Message, Text, msg
from fundops.model import findings
from fundops.model.findings import Finding
from fundops.model.scan import Result, Scan
from fundops.terms.limits import Limit
from fundops.terms.rules import in_force_on


class Event(NamedTuple):
    kind: Literal["new", "active", "overdue", "cured"]
    result: Result
    limit: Limit


def events(portfolio: Portfolio, before: Scan | None, today: Scan) -> Iterator[Event]:
    """Yields each breach that began, became active, became overdue or was cured since the previous scan."""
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
        # A limit on the day's trading starts from zero each day. That does not count as a cure.
        if (limit := limits.get(result.limit)) and not limit.is_about_dealing:
            yield Event("cured", result, limit)


def finding(fund: str, date: dt.date, event: Event) -> Finding:
    """The alert for the event, or a warning if the breach was cured."""
    result, limit = event.result, event.limit
    subject = " ".join(filter(None, [result.limit, result.subject]))
    if event.kind == "cured":
        return findings.finding("warning", msg("limit-cured", subject=subject, since=result.since), subject, fund=fund)
    standing = _describe(subject, result, limit)
    steps = [limit.remedy or _remedy(result, limit), msg("remedy.see-limit", fund=fund, date=date, limit=limit.id)]
    if event.kind == "overdue":
        message = msg("limit-overdue", standing=standing, since=result.since)
        steps.insert(0, msg("remedy.report-to-regulator"))
    elif event.kind == "active":
        message = msg("limit-active", standing=standing)
    elif result.cause == "active":
        message = msg("limit-breach.active", standing=standing)
    elif result.cure_by:
        message = msg("limit-breach.passive", standing=standing, cure_by=result.cure_by)
    else:
        message = msg("limit-breach.passive-no-cure", standing=standing)
    remedy = msg("remedy.limit-steps", steps=filter(None, steps))
    return findings.finding("alert", message, subject, remedy=remedy, fund=fund)


def _describe(subject: str, result: Result, limit: Limit) -> Message:
    clause = result.clause or msg("limit.assumed")
    if limit.ban:
        banned = msg("limit.banned", subject=subject, clause=clause, about=limit.about or limit.id)
        return msg("limit.with-detail", standing=banned, detail=result.detail) if result.detail else banned
    value, edge = _with_unit(result.value, result.unit), _with_unit(bound(result), result.unit)
    if limit.reaching_breaches:
        return msg("limit.reached", subject=subject, clause=clause, value=value, bound=edge)
    if result.value == bound(result):  # equal only after rounding
        return msg(
            "limit.just-over" if result.above else "limit.just-under", subject=subject, clause=clause, bound=edge
        )
    return msg("limit.over" if result.above else "limit.under", subject=subject, clause=clause, value=value, bound=edge)


def _remedy(result: Result, limit: Limit) -> Message | None:
    if limit.is_about_dealing:
        return msg("remedy.manager-explains")
    if result.to_cure is None:
        return None
    amount = _with_unit(result.to_cure.quantize(Decimal(1), ROUND_CEILING), result.headroom_in)
    return msg("remedy.reduce-by" if result.above else "remedy.raise-by", amount=amount)


def _with_unit(value: Decimal | None, unit: str) -> Text:
    if value is None:
        return "—"
    if unit == "ratio":
        return msg("measure.ratio", value=value.normalize())
    if unit == "days":
        return msg("measure.days", value=value)
    return msg("measure.units" if unit == "units" else "measure.yuan", value=value)


def bound(result: Result) -> Decimal | None:
    """The bound that the result is past: the maximum or the minimum."""
    return result.max if result.above else result.min
