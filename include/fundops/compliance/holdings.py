"""The holdings behind a ratio, and how much of which to sell to get back within the limit."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from fundops.compliance.house import pool
from fundops.compliance.lines import ZERO, Line
from fundops.compliance.maturity import days_left
from fundops.compliance.picking import Picked
from fundops.compliance.portfolio import Portfolio
from fundops.compliance.rule import Measure, Rule, rules_of
from fundops.compliance.scanner import excess
from fundops.errors import FundopsError
from fundops.terms.mistakes import choose


class Part(NamedTuple):
    """One holding's contribution to a limit."""

    portfolio: str
    subject: str
    line: str
    name: str
    type: str
    quantity: Decimal | None
    value: Decimal  # negative where it is subtracted
    ratio: Decimal | None  # its part of the limit's value
    days: int | None
    sell: Decimal | None  # the quantity to sell, taking the fund's largest holdings first


def behind(portfolio: Portfolio, limit: str, subject: str | None = None) -> list[Part]:
    """The holdings that the limit counts, by subject and largest first. Raises `FundopsError` for an unknown limit."""
    rules = {rule.limit.id: rule for rule in rules_of(portfolio.day)}
    if limit not in rules:
        day = portfolio.day
        raise FundopsError(f"{day.fund} has no limit `{limit}` on {day.date}. {choose(limit, rules)}")
    rule = rules[limit]
    measures = {measure.subject: measure for measure in rule.measure(portfolio).measures}
    by_subject: dict[str, list[tuple[str, Line, int]]] = {name: [] for name in measures}
    for holder, picked in _picked_by_portfolio(rule, portfolio):
        for sign, lines in ((1, picked.added), (-1, picked.subtracted)):
            for line in lines:
                name = rule.subject_of(line) or ""
                if name in by_subject or holder == portfolio.day.fund:
                    by_subject.setdefault(name, []).append((holder, line, sign))
    chosen = (name for name in by_subject if not subject or name == subject)
    return [part for name in chosen for part in _parts(rule, portfolio, name, measures.get(name), by_subject[name])]


def _picked_by_portfolio(rule: Rule, portfolio: Portfolio) -> Iterator[tuple[str, Picked]]:
    day = portfolio.day
    yield day.fund, rule.picked(portfolio)
    for member in (
        portfolio.house.members(day.market, rule.limit.across, day.terms.custodian) if rule.limit.across else ()
    ):
        if member.name != day.fund:
            yield member.name, rule.counts.pick({"held": pool(day.market, [member])}, portfolio.parties)


def _parts(
    rule: Rule, portfolio: Portfolio, subject: str, measure: Measure | None, lines: list[tuple[str, Line, int]]
) -> Iterator[Part]:
    limit = rule.limit
    still_over = excess(limit, measure) if measure and limit.unit == "ratio" else ZERO
    for holder, line, sign in sorted(lines, key=lambda entry: -entry[2] * rule.size(entry[1])):
        size, sell, days, ratio = sign * rule.size(line), None, None, None
        is_own_holding = holder == portfolio.day.fund and line.security and not (line.deal or line.trade)
        locked = line.security and line.security.lockup_end and line.security.lockup_end >= portfolio.day.date
        if still_over > 0 and size > 0 and is_own_holding and not locked and "held" in rule.counts.sources:
            lot = 100 if line.type == "stock" else 1
            lots = (still_over * line.quantity / size / lot).to_integral_value(ROUND_CEILING)
            sell = min(line.quantity, lots * lot)
            still_over -= size * sell / line.quantity
        if limit.unit == "days":
            days = days_left(portfolio.day, line, limit.measure == "days_to_reset")
        elif measure and measure.base > 0:
            ratio = (size / measure.base).quantize(Decimal("0.000001"), ROUND_HALF_UP)
        value = (sign * line.value).quantize(Decimal("0.01"), ROUND_HALF_UP)
        yield Part(holder, subject, line.id, line.name, line.type, line.quantity or None, value, ratio, days, sell)
