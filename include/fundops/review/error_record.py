"""The size of the error in a restated NAV, and what is owed for dealing at the wrong NAV."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from fundops.model.close import ClassNav
from fundops.model.corrections import Owed
from fundops.model.custodian_close import GRADES, Grade
from fundops.model.rows.fund import Confirmation
from fundops.review.compare import error_grade

_PUBLISHED = ("nav", "cumulative_nav", "income_per_10k", "yield_7d")


def worst(earlier: Iterable[ClassNav], right: ClassNav) -> tuple[ClassNav, Decimal, Grade]:
    """The earlier version that was furthest out, with its error and grade."""
    graded = [(wrong, *_graded(wrong, right)) for wrong in earlier]
    return max(graded, key=lambda version: (GRADES.index(version[2]), version[1]))


def owed(confirmations: Iterable[Confirmation], earlier: Sequence[ClassNav], right: ClassNav) -> Iterator[Owed]:
    """What each confirmation at a wrong NAV is owed, or owes. Its NAV is the version that fits it best."""
    navs = [right.nav, *(version.nav for version in earlier)]
    for row in confirmations:
        _, _, dealt_at = min((abs(row.shares * nav - row.amount), index, nav) for index, nav in enumerate(navs))
        if dealt_at != right.nav:
            amount = (row.shares * abs(dealt_at - right.nav)).quantize(Decimal("0.01"), ROUND_HALF_UP)
            lost = (dealt_at > right.nav) == row.issues_shares  # bought too dear, or sold too cheap
            yield Owed(row.serial, row.type, row.shares, dealt_at, "investors" if lost else "fund", amount, row.source)


def _graded(wrong: ClassNav, right: ClassNav) -> tuple[Decimal, Grade]:
    measure = "nav" if right.income_per_10k is None else "net_assets"  # a money fund's NAV never moves
    was, now = getattr(wrong, measure), getattr(right, measure)
    error = abs(was - now) / abs(now) if now else Decimal(was != now)
    agree = all(getattr(wrong, name) == getattr(right, name) for name in _PUBLISHED)
    grade = error_grade(was, now)
    return error.quantize(Decimal("0.000001"), ROUND_HALF_UP), "tail" if agree and grade == "error" else grade
