"""Tests a portfolio against its limits, and continues each open breach from the day before."""

import datetime as dt
from collections.abc import Mapping
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal

from msgspec.structs import replace

from fundops.compliance.lines import ZERO, Line
from fundops.compliance.maturity import days_left
from fundops.compliance.portfolio import Portfolio
from fundops.compliance.rule import Measure, Rule, rules_of
from fundops.compliance.spans import shift
from fundops.model.scan import Result, Scan, Status
from fundops.terms.limits import Limit

Open = Mapping[tuple[str, str], Result]
_PLACES = {"ratio": Decimal("0.000001"), "days": Decimal(1), "yuan": Decimal("0.01")}
_FEN = Decimal("0.01")
_MOST_NAMED = 3
_AFTER_SIDE_POCKET = 20  # trading days for the main pocket to get back within its limits


def scan(portfolio: Portfolio, before: Scan | None) -> Scan:
    """Tests every limit. `before` is the previous day's scan, which has the open breaches."""
    was_open = before.open if before else {}
    results = [result for rule in rules_of(portfolio.day) for result in _test_limit(rule, portfolio, was_open)]
    going_on = {result.key: result.since for result in results if result.since}
    return Scan(results, tuple(old for key, old in was_open.items() if going_on.get(key) != old.since))


def standing(rule: Rule, portfolio: Portfolio, subject: str) -> Result:
    """The result for a subject that has no row in the scan, because it is within the bound and not the worst."""
    nothing = Measure(subject, ZERO, ZERO)
    measure = next((measure for measure in rule.measure(portfolio).measures if measure.subject == subject), nothing)
    return _measured_result(rule.limit, measure, "warning" if _is_near(rule.limit, measure) else "ok")


def _test_limit(rule: Rule, portfolio: Portfolio, was_open: Open) -> list[Result]:
    """A row for each subject that is past the bound, or else for the worst."""
    limit = rule.limit
    why_not_applied, missing = _applicability(rule, portfolio)
    if why_not_applied:
        return [_empty_result(limit, "", "ok", f"does not apply: {why_not_applied}")]
    measured = rule.measure(portfolio)
    bound_known = not missing
    missing += measured.missing
    results: list[Result] = []
    worst = None
    for measure in measured.measures:
        worst = worst or measure
        above = _past_bound(limit, measure) if bound_known else None
        if above is None:
            break
        if limit.lifted_by_redemptions and portfolio.under_heavy_redemptions():
            return [_measured_result(limit, measure, "ok", "does not apply: redemptions are heavy")]
        results.append(_breach(rule, portfolio, measure, above, was_open.get((limit.id, measure.subject))))
    if missing:
        in_doubt = measured.in_doubt if bound_known else None
        open_breaches = () if limit.is_about_dealing else (old for old in was_open.values() if old.limit == limit.id)
        unsettled = [old for old in open_breaches if in_doubt is None or old.subject in in_doubt]
        return _incomplete_results(limit, results, worst, _missing_detail(missing), unsettled)
    if results:
        return results
    if worst is None:
        return [replace(_empty_result(limit, "", "ok"), value=_rounded(limit, ZERO))]
    return [_measured_result(limit, worst, "warning" if _is_near(limit, worst) else "ok")]


def _applicability(rule: Rule, portfolio: Portfolio) -> tuple[str, list[str]]:
    """Why the limit does not apply today ("" if it does), and the data that is missing to decide that."""
    limit, missing = rule.limit, []
    if rule.while_holding:
        held = rule.while_holding.pick(portfolio.sources, portfolio.parties)
        if not held.added and not held.missing:
            return f"no {' or '.join(kind for selector in limit.while_holding for kind in selector.type)} held", []
        missing += [] if held.added else held.missing
    if limit.while_top_ten_over is not None:
        if (top_ten := portfolio.top_ten) is None:
            missing.append("the ten largest holders' share, in holders.csv")
        elif top_ten <= limit.while_top_ten_over:
            return f"the ten largest holders have {top_ten:.2%}", []
    if limit.min is None and limit.max is None and not limit.ban:
        missing.append(f"{limit.awaits}, as `min` and `max` in the terms")
    return "", missing


def _incomplete_results(
    limit: Limit, breaches: list[Result], worst: Measure | None, detail: str, unsettled: list[Result]
) -> list[Result]:
    """The results when data is missing.

    What is past the bound on the known data is a breach. No breach is cured on a day that cannot be checked.
    """
    results = [replace(breach, detail="; ".join(filter(None, [breach.detail, detail]))) for breach in breaches]
    shown = {breach.subject for breach in breaches}
    for old in unsettled:
        if old.subject not in shown:
            history = {name: getattr(old, name) for name in ("since", "cause", "cure_by", "overdue", "above")}
            same = worst is not None and worst.subject == old.subject
            row = _measured_result(limit, worst, "unchecked", detail) if worst and same else None
            results.append(replace(row or _empty_result(limit, old.subject, "unchecked", detail), **history))
    if results:
        return results
    return [
        _measured_result(limit, worst, "unchecked", detail) if worst else _empty_result(limit, "", "unchecked", detail)
    ]


def _missing_detail(missing: list[str]) -> str:
    distinct = list(dict.fromkeys(missing))
    more = f"; and {len(distinct) - _MOST_NAMED} more" if len(distinct) > _MOST_NAMED else ""
    return f"incomplete, missing: {'; '.join(distinct[:_MOST_NAMED])}{more}"


def _past_bound(limit: Limit, measure: Measure) -> bool | None:
    """True above the upper bound, False below the lower, None if it is not certainly past either."""
    if limit.ban:
        return True if measure.subject or measure.amount else None
    if not measure.base and not measure.amount:
        return None
    sure_to_be_over = measure.amount - (measure.doubt if measure.doubt.is_infinite() else 0)
    for bound, amount, sign in ((limit.max, sure_to_be_over, 1), (limit.min, measure.amount + measure.doubt, -1)):
        if bound is not None:
            excess = sign * (amount - bound * measure.base)
            if excess > 0 or (excess == 0 and limit.reaching_breaches):
                return sign > 0
    return None


def _is_near(limit: Limit, measure: Measure) -> bool:
    if measure.base <= 0:
        return False
    bounds = (bound for bound in (limit.min, limit.max) if bound)
    return any(abs(measure.amount - bound * measure.base) <= abs(bound) * limit.warn * measure.base for bound in bounds)


def _breach(rule: Rule, portfolio: Portfolio, measure: Measure, above: bool, old: Result | None) -> Result:
    limit, today = rule.limit, portfolio.day.date
    if portfolio.building and limit.build_up and not limit.ban:
        return _measured_result(limit, measure, "building")
    if old and old.above != above:
        old = None
    lines = _counted_lines(rule, portfolio, measure.subject)
    since = old.since if old and old.since else today
    active = (old is not None and old.cause == "active") or was_worsened(rule, portfolio, measure.subject, above)
    # A breach that was active from its start never had a cure date. One that turns active today still had one.
    was_passive = old.cause == "passive" if old else not active
    cure_by = _cure_date(limit, portfolio, since, lines, old) if was_passive else None
    overdue = (old is not None and old.overdue) or (cure_by is not None and today > cure_by)
    notes = [", ".join(dict.fromkeys(_label(line) for line in lines))] if limit.ban and limit.per else []
    if limit.unit == "days":
        notes.append(f"{measure.amount / measure.base:.2f} days" if measure.base else "")
    if cure_by and not active and portfolio.day.calendar.is_provisional(cure_by):
        notes.append(f"the cure date is provisional: the calendar lacks {cure_by.year}")
    row = _measured_result(limit, measure, "overdue" if overdue else "breach", "; ".join(filter(None, notes)))
    cause = "active" if active else "passive"
    return replace(row, since=since, cause=cause, cure_by=None if active else cure_by, overdue=overdue, above=above)


def _label(line: Line) -> str:
    with_whom = f"with {line.counterparty}" if line.security and line.counterparty else ""
    return " ".join(filter(None, [line.id, line.name, with_whom]))


def _cure_date(
    limit: Limit, portfolio: Portfolio, since: dt.date, lines: list[Line], old: Result | None
) -> dt.date | None:
    calendar = portfolio.day.calendar
    for pocket in () if limit.ban or limit.figure else portfolio.close.pockets:
        if pocket.opened <= since <= calendar.add_valuation(pocket.opened, 1):
            return calendar.add_trading(pocket.opened, _AFTER_SIDE_POCKET)
    if limit.cure == "none":
        return None
    if limit.cure_from == "breach":
        return shift(calendar, since, limit.cure)
    rated = [line.security.rating_date for line in lines if line.security and line.security.rating_date]
    cure_by = shift(calendar, min([since, *rated]), limit.cure)
    return min(cure_by, (old and old.cure_by) or cure_by)  # a second downgrade does not start the period again


def _counted_lines(rule: Rule, portfolio: Portfolio, subject: str) -> list[Line]:
    return [line for line in rule.picked(portfolio).added if rule.subject_of(line) == subject]


def was_worsened(rule: Rule, portfolio: Portfolio, subject: str, above: bool) -> bool:
    """Whether the fund traded what the limit counts, in the direction of the bound that it is past."""
    day, limit = portfolio.day, rule.limit
    if rule.worsened_by:
        return bool(rule.worsened_by.pick(portfolio.sources, portfolio.parties).added)
    if "collateral" in rule.counts.sources:
        lines = _counted_lines(rule, portfolio, subject)
        return any(line.deal and day.previous and line.deal.start > day.previous for line in lines)
    if rule.counts.sources.keys() - {"held"}:
        return True
    for line in portfolio.sources["traded"]:
        direction = rule.counts.sign(line, portfolio.parties) * (-1 if line.reduces else 1)
        if not direction or rule.subject_of(line) != subject:
            continue
        if limit.unit == "days":
            days = days_left(day, line, limit.measure == "days_to_reset")
            bound = (limit.max if above else limit.min) or ZERO
            if direction > 0 and days is not None and (days > bound) == above:
                return True
        elif (direction > 0) == above:
            return True
    return False


def _empty_result(limit: Limit, subject: str, status: Status, detail: str = "") -> Result:
    most = ZERO if limit.ban else limit.max
    return Result(limit.id, subject, status, limit.clause, limit.unit, limit.min, most, detail=detail)


def _measured_result(limit: Limit, measure: Measure, status: Status, detail: str = "") -> Result:
    row = _empty_result(limit, measure.subject, status, detail)
    if measure.base > 0 or not measure.amount:
        row.value = _rounded(limit, measure.amount / measure.base if measure.amount else ZERO)
    rooms = [
        sign * _distance_to_bound(measure, bound) for bound, sign in ((row.max, 1), (row.min, -1)) if bound is not None
    ]
    if rooms and status != "unchecked" and (measure.base > 0 or (measure.amount and limit.unit != "days")):
        room = min(rooms) / measure.base if limit.unit == "days" else min(rooms)
        row.headroom = room.quantize(Decimal(1) if limit.measure == "quantity" else _FEN, ROUND_FLOOR) + 0
        row.headroom_in = "days" if limit.unit == "days" else "units" if limit.measure == "quantity" else "yuan"
    return row


def excess(limit: Limit, measure: Measure) -> Decimal:
    """The amount to remove to get back to the upper bound."""
    most = ZERO if limit.ban else limit.max
    return ZERO if most is None else max(ZERO, -_distance_to_bound(measure, most))


def _distance_to_bound(measure: Measure, bound: Decimal) -> Decimal:
    """The amount to add to reach the bound. It is larger where the addition increases the base too."""
    return (bound * measure.base - measure.amount) / (1 - bound if measure.in_base and bound < 1 else 1)


def _rounded(limit: Limit, value: Decimal) -> Decimal:
    return value.quantize(_PLACES[limit.unit], ROUND_HALF_UP) + 0
