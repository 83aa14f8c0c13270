"""Distributions for different periods (报告期) that go ex together. They add up to one corporate action."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from msgspec.structs import replace

from fundops.messages import msg
from fundops.model.findings import Finding, finding
from fundops.model.rows.market import CorporateAction

_ADDED = ("cash_per_share", "bonus_per_share")


def added_up(actions: Sequence[CorporateAction]) -> list[CorporateAction]:
    """One action for each security, ex-date and kind. A row with no period states the whole; the later folder wins."""
    result = []
    for whole, parts in _grouped(actions):
        if whole is None or (parts and _folder(whole) < max(map(_folder, parts))):
            result.append(_sum(parts))
        else:
            of_parts = _sum(parts) if parts else whole
            blank = (field for field in (*_ADDED, "pay_date", "currency") if getattr(whole, field) is None)
            result.append(replace(whole, **{field: getattr(of_parts, field) for field in blank}))
    return result


def contradictions(actions: Sequence[CorporateAction]) -> Iterator[Finding]:
    """Holds where a row with no period is not the sum of those with one, or where the parts differ in currency."""
    for whole, parts in _grouped(actions):
        if not parts:
            continue
        total = _sum(parts)
        stated = ((field, getattr(whole, field)) for field in _ADDED if whole and getattr(whole, field) is not None)
        differing = [field for field, value in stated if value != (getattr(total, field) or 0)]
        differing += ["currency"] * (len({part.currency for part in parts}) > 1)
        for field in differing[:1]:
            row = whole or parts[-1]
            message = msg("contradiction.periods", security=row.security, column=field, source=parts[0].cited)
            yield finding("hold", message, row.security, row, field, remedy=msg("remedy.remove-row"))


def _grouped(actions: Iterable[CorporateAction]) -> Iterator[tuple[CorporateAction | None, list[CorporateAction]]]:
    groups = defaultdict(list)
    for action in actions:
        groups[action.security, action.ex_date, action.kind].append(action)
    for group in groups.values():
        yield next((row for row in group if not row.period), None), [row for row in group if row.period]


def _sum(parts: Sequence[CorporateAction]) -> CorporateAction:
    given = {field: [value for part in parts if (value := getattr(part, field)) is not None] for field in _ADDED}
    totals = {field: sum(values, Decimal(0)) for field, values in given.items() if len(values) > 0}
    paid = max((part.pay_date for part in parts if part.pay_date), default=None)
    return replace(parts[0], period=None, pay_date=paid, **totals)


def _folder(action: CorporateAction) -> str:
    return action.file.partition("/")[0]
