"""The calendar of reports: which periods a fund owes, by when, and how far each has come."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import lru_cache

from msgspec import Struct

from fundops.calendar import DAY, Calendar
from fundops.messages import msg
from fundops.model.decisions.reports import Publish, SignOff
from fundops.model.findings import Finding, finding
from fundops.model.prepared import Prepared
from fundops.terms.dated import in_force
from fundops.terms.model import Terms
from fundops.terms.reporting import Register, Report, Timing
from fundops.valuation.numbers import add_months

# The months that a report covers, and the months in which a period ends.
PERIODS: dict[Report, tuple[int, Sequence[int]]] = {
    "monthly": (1, range(1, 13)),
    "quarterly": (3, (3, 6, 9, 12)),
    "interim": (6, (6,)),
    "annual": (12, (12,)),
}
EXEMPT_MONTHS = 2  # a younger fund owes only its monthly statements
NEAR = 2  # working days


class Period(Struct, frozen=True):
    """One period of one kind of report."""

    report: Report
    end: dt.date
    timing: Timing

    @property
    def start(self) -> dt.date:
        return month_end(self.end, -PERIODS[self.report][0]) + DAY


class Deadline(Struct, frozen=True):
    """A report's dates and progress: a row of `show deadlines`."""

    fund: str
    report: Report
    period_end: dt.date
    due: dt.date
    status: str  # due, prepared, reviewed, published or overdue
    waiting_for: str  # preparation, review or publication; "" when nothing more is owed
    next_by: dt.date | None  # the date for that step
    prepare_by: dt.date | None
    prepared_on: dt.date | None
    review_by: dt.date | None
    edition: int | None
    reviewed_by: str
    published_by: str
    provisional: bool
    clause: str
    note: str


def month_end(day: dt.date, months: int = 0) -> dt.date:
    """The last day of the month that is `months` after that of `day`."""
    return add_months(day.replace(day=1), months + 1) - DAY


@lru_cache(maxsize=4096)
def after(calendar: Calendar, day: dt.date, span: str) -> dt.date:
    """The date that is `span` after `day`. A deadline in days or months is not moved for a holiday."""
    number, unit = span.removesuffix("s").split(" ", 1)
    count = int(number)
    if unit == "working day":
        return calendar.add_working(day, count)
    if unit == "trading day":
        return calendar.add_trading(day, count)
    if unit == "month":
        return month_end(day, count) if day == month_end(day) else add_months(day, count)
    return day + DAY * count


def periods(terms: Terms, first: dt.date, last: dt.date) -> Iterator[Period]:
    """The periods that end between two dates, under the terms in force at their end."""
    end = month_end(first)
    while end <= last:
        young = terms.start is not None and end + DAY < add_months(terms.start, EXEMPT_MONTHS)
        for report, (_, months) in PERIODS.items():
            owed = end.month in months and (report == "monthly" or not young)
            if owed and (timing := in_force(getattr(terms.reports, report), end)):
                yield Period(report, end, timing)
        register = in_force(terms.reports.holder_register, end)
        if register and (register.every == "month" or end.month in (6, 12)):
            yield Period("holder-register", end, register)
        end = month_end(end, 1)


def deadline(
    fund: str,
    period: Period,
    calendar: Calendar,
    today: dt.date,
    prepared: Prepared | None,
    decided: Sequence[SignOff | Publish],
) -> Deadline:
    """A report's status today. `decided` are its decisions; one on an earlier edition does not count."""
    report, timing = period.report, period.timing
    due = after(calendar, period.end, timing.within)
    edition = prepared.edition if prepared else 0
    reviewed_by = next(
        (decision.by for decision in decided if isinstance(decision, SignOff) and decision.edition == edition), ""
    )
    published_by = next(
        (decision.by for decision in decided if isinstance(decision, Publish) and decision.edition == edition), ""
    )
    prepare_by = after(calendar, period.end, timing.prepared_within) if timing.prepared_within else due
    review_by = _review_by(period, calendar, due, prepared)

    next_by: dt.date | None
    if published_by or (reviewed_by and report == "monthly"):  # monthly statements are not made public
        waiting_for, next_by = "", None
    elif reviewed_by or report not in PERIODS:
        waiting_for, next_by = "publication", due
    elif prepared:
        waiting_for, next_by = "review", review_by
    else:
        waiting_for, next_by = "preparation", prepare_by

    notes = [prepared.note] if prepared else []
    last_day = review_by if waiting_for == "review" and timing.review_follows else due
    sent = [
        decision.edition
        for decision in decided
        if decision.edition < edition and (isinstance(decision, Publish) or report == "monthly")
    ]
    if sent:  # the deadline was met, and the agreements set none for a restatement
        notes.insert(0, f"restates edition {max(sent)}")
        last_day = next_by = review_by = None
    status = "published" if published_by else "reviewed" if reviewed_by else "prepared" if prepared else "due"
    if waiting_for and last_day and today > last_day:
        status = "overdue"
    elif next_by and today > next_by:
        notes.append(f"the {waiting_for} is late")
    if isinstance(timing, Register) and timing.as_at == "last_trading_day":
        notes.append(f"holders as at {calendar.add_trading(period.end + DAY, -1)}")
    return Deadline(
        fund=fund,
        report=report,
        period_end=period.end,
        due=due,
        status=status,
        waiting_for=waiting_for,
        next_by=next_by,
        prepare_by=prepare_by if report in PERIODS else None,
        prepared_on=prepared.prepared_on if prepared else None,
        review_by=review_by,
        edition=edition or None,
        reviewed_by=reviewed_by,
        published_by=published_by,
        provisional=_provisional(calendar, timing.within, due)
        or _provisional(calendar, timing.prepared_within, prepare_by)
        or _provisional(calendar, timing.review_within, review_by),
        clause=timing.clause + " (assumed)" * timing.assumed,
        note="; ".join(filter(None, notes)),
    )


def warning(deadline: Deadline, calendar: Calendar, since: dt.date, today: dt.date) -> Finding | None:
    """An alert if the next step came near, or was missed, after `since`."""
    if deadline.next_by is None:
        return None
    fund, report, end = deadline.fund, deadline.report, deadline.period_end
    if deadline.waiting_for == "preparation":
        step = msg("deadline.preparation", report=report, period_end=end)
        remedy = msg("remedy.prepare-report", fund=fund)
    elif deadline.waiting_for == "review":
        step = msg("deadline.review", report=report, period_end=end)
        remedy = msg("remedy.sign-off-report", fund=fund, period_end=end, report=report)
    else:
        step = msg("deadline.publication", report=report, period_end=end)
        remedy = msg("remedy.publish-report", fund=fund, period_end=end, report=report)
    if report == "holder-register":
        step = msg("deadline.holder-register", period_end=end)
    near = max(calendar.add_working(deadline.next_by, -NEAR), deadline.period_end)
    if any(since <= day < today for day in (deadline.next_by, max(deadline.next_by, deadline.due))):
        message = msg("deadline-missed", step=step, date=deadline.next_by)
        if deadline.next_by < deadline.due < today:
            message = msg("deadline-missed.report-too", step=step, date=deadline.next_by, report_due=deadline.due)
    elif since < near <= today:
        message = msg("deadline-near", step=step, date=deadline.next_by)
    else:
        return None
    return finding("alert", message, f"{report} {end}", remedy=remedy, fund=fund)


def _review_by(period: Period, calendar: Calendar, due: dt.date, prepared: Prepared | None) -> dt.date | None:
    """The custodian's time runs from receipt, but not past the day of publication."""
    timing = period.timing
    if prepared is None or period.report not in PERIODS:
        return None
    from_receipt = after(calendar, prepared.prepared_on, timing.review_within) if timing.review_within else None
    return from_receipt if timing.review_follows else min(from_receipt or due, due)


def _provisional(calendar: Calendar, span: str | None, day: dt.date | None) -> bool:
    """Only a count of working or trading days can move when the year's holidays are announced."""
    return bool(span and day and ("working" in span or "trading" in span) and calendar.is_provisional(day))
