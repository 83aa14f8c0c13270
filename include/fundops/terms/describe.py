"""A fund's limits in words, to be read beside its agreement."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from fundops.terms.limits import Limit
from fundops.terms.model import Terms
from fundops.terms.rules import in_force_on

COLUMNS = ("clause", "limit", "bounds", "cure", "from", "title", "about")


def describe(terms: Terms, day: dt.date | None) -> Iterator[dict[str, Any]]:
    """The limits in force on a day, or every dated entry. Then the items that have no limit, each with the reason."""
    for limit in in_force_on(terms.limits, day).values() if day else terms.limits:
        yield {
            "clause": f"{limit.clause} (assumed)".strip() if limit.assumed else limit.clause,
            "limit": limit.id,
            "bounds": _bounds(limit),
            "cure": "" if limit.lifted else limit.cure,
            "from": None if limit.start == dt.date.min else limit.start,
            "title": limit.title,
            "about": "; ".join(filter(None, [limit.about, *_conditions(limit)])),
        }
    for item in terms.not_checked:
        yield {"clause": item.clause, "bounds": "not checked", "about": f"{item.about}. {item.why}"}


def figure(value: Decimal | None, unit: str, days: str = " days", yuan: str = " yuan") -> str:
    """A limit's value as text, with its unit."""
    if value is None:
        return "—"
    if unit == "ratio":
        return f"{(value * 100).normalize():f}%"
    return f"{value:,f}{days if unit == 'days' else yuan}"


def _bounds(limit: Limit) -> str:
    if limit.lifted or limit.ban:
        return "lifted" if limit.lifted else "ban"
    signs = (">", "<") if limit.reaching_breaches else ("≥", "≤")
    sides = zip(signs, (limit.min, limit.max), strict=True)
    return ", ".join(sign + figure(bound, limit.unit) for sign, bound in sides if bound is not None) or "not known"


def _conditions(limit: Limit) -> Iterator[str]:
    if limit.min is None and limit.max is None and limit.awaits:
        yield f"awaits {limit.awaits}"
    if limit.excepted and limit.ban:
        yield f"allowed: {', '.join(dict.fromkeys(kind for selector in limit.excepted for kind in selector.type))}"
    if limit.across:
        yield f"{', '.join(limit.across.kinds)} portfolios of the same {limit.across.same.replace('_', ' ')}"
    if limit.while_holding:
        yield f"while it has {' or '.join(kind for selector in limit.while_holding for kind in selector.type)}"
    if limit.while_top_ten_over is not None:
        yield f"while the ten largest holders have over {figure(limit.while_top_ten_over, 'ratio')}"
