"""Compares the manager's close with the second book and the other party's statement, and grades each difference."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from msgspec.structs import replace

from fundops.messages import msg
from fundops.model.close import ClassNav, Close, Pocket, Position
from fundops.model.custodian_close import GRADES, Break, CustodianClose, CustodianHolding, CustodianPocket, Grade
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Statement, StatementLine
from fundops.review.details import detail_breaks
from fundops.terms.fees import STANDARD_FEES, fee_of_line

ZERO = Decimal(0)
TAIL = Decimal("1.00")
REPORT = Decimal("0.0025")
ANNOUNCE = Decimal("0.005")
_PUBLISHED = ("nav", "cumulative_nav", "income_per_10k", "yield_7d", "distributed")
_INTEREST = " interest"  # after a security's id, it names that security's accrued interest


def compare(day: FundDay, close: Close, custodian_close: CustodianClose, tail: Decimal = TAIL) -> list[Break]:
    """Every difference. A line takes the grade of the worst class, since it is the NAV that is graded.

    It is a tail only if it is within `tail` yuan itself, and no quantity differs: lines may differ and cancel out.
    """
    breaks = _against_book(day, close, custodian_close, tail)
    return breaks + detail_breaks(day, close, custodian_close, breaks, tail) + _against_statement(day, close, tail)


def error_grade(wrong: Decimal, right: Decimal) -> Grade:
    """The grade of a difference that is more than a tail."""
    gap = abs(wrong - right)
    if gap and gap >= ANNOUNCE * abs(right):
        return "announce"
    return "report" if gap and gap >= REPORT * abs(right) else "error"


def _against_book(day: FundDay, close: Close, custodian_close: CustodianClose, tail: Decimal) -> list[Break]:
    ours = {row.share_class: row for row in close.classes}
    theirs = {row.share_class: row for row in custodian_close.classes}
    breaks = [
        difference
        for name in ours | theirs
        for difference in _class_breaks(day, ours.get(name), theirs.get(name), _PUBLISHED, tail)
    ]
    total = sum((row.net_assets for row in custodian_close.classes), ZERO)
    worst = _worst(breaks)
    if worst == "tail" and abs(close.net_assets - total) > tail:  # tails of several classes can add up to more
        worst = error_grade(close.net_assets, total)
        breaks.append(Break("", "net_assets", close.net_assets, total, worst))
    breaks += _holding_breaks(close.positions, custodian_close.holdings, worst)
    for name in sorted(close.lines | custodian_close.lines):
        manager, custodian = close.lines.get(name, ZERO), custodian_close.lines.get(name, ZERO)
        if manager != custodian:
            breaks.append(Break("", name, manager, custodian, worst, msg("break.balance")))
    return _beyond_a_tail(breaks, tail) + _pocket_breaks(close.pockets, custodian_close.pockets)


def _beyond_a_tail(breaks: list[Break], tail: Decimal) -> list[Break]:
    """Grades as an error each line that differs by more than a tail, although the NAVs agree."""
    for difference in breaks:
        gap = abs((difference.manager or ZERO) - (difference.custodian or ZERO))
        if difference.severity == "tail" and difference.line != "nav" and gap > tail:
            difference.severity = "error"
    return breaks


def _pocket_breaks(pockets: Sequence[Pocket], custodian_pockets: Sequence[CustodianPocket]) -> list[Break]:
    """A side pocket publishes no NAV to grade, so any difference in its cash or quantities is an error."""
    ours: dict[str, Decimal] = defaultdict(Decimal)
    theirs: dict[str, Decimal] = defaultdict(Decimal)
    for pocket in pockets:
        ours[f"side pocket of {pocket.opened}: cash"] += pocket.bank + sum(due.amount for due in pocket.dues)
        ours.update({f"side pocket of {pocket.opened}: {row.security}": row.quantity for row in pocket.positions})
    for other in custodian_pockets:
        theirs[f"side pocket of {other.opened}: cash"] += other.cash
        theirs.update({f"side pocket of {other.opened}: {name}": held for name, held in other.quantities.items()})
    names = sorted(ours | theirs)
    return [Break("", name, ours[name], theirs[name], "error") for name in names if ours[name] != theirs[name]]


def _class_breaks(
    day: FundDay, ours: ClassNav | None, theirs: ClassNav | None, published: Sequence[str], tail: Decimal
) -> list[Break]:
    """A `nav` row whenever the class differs at all, then a row for each other figure that does."""
    if ours is None or theirs is None:
        only = ours or theirs
        if only is None or not (only.shares or only.net_assets):
            return []
        manager, custodian = (only.nav, None) if ours else (None, only.nav)
        return [Break(only.share_class, "nav", manager, custodian, "error", msg("break.one-side"))]
    differing = [name for name in (*published, "net_assets", "shares") if getattr(ours, name) != getattr(theirs, name)]
    if "cumulative_nav" in differing and ours.cumulative_nav - ours.nav == theirs.cumulative_nav - theirs.nav:
        differing.remove("cumulative_nav")  # it only repeats the difference in NAV
    if not differing:
        return []
    grade: Grade
    if all(name not in published and abs(getattr(ours, name) - getattr(theirs, name)) <= tail for name in differing):
        grade = "tail"
    elif day.terms.valuation.daily_income and ours.nav == theirs.nav:
        grade = error_grade(ours.net_assets, theirs.net_assets)
    else:
        grade = error_grade(ours.nav, theirs.nav)
    return [Break(ours.share_class, "nav", ours.nav, theirs.nav, grade, ", ".join(differing))] + [
        Break(ours.share_class, name, getattr(ours, name), getattr(theirs, name), grade)
        for name in differing
        if name != "nav"
    ]


def _holding_breaks(
    positions: Sequence[Position], holdings: Sequence[CustodianHolding], grade: Grade
) -> Iterator[Break]:
    theirs = {(holding.security, holding.quantity < 0): holding for holding in holdings}  # a future has two sides
    for ours in positions:
        other = theirs.pop((ours.security, ours.quantity < 0), None)
        if other is None:
            yield from _security_breaks(ours, ours.security, ZERO, None, ZERO, ZERO, grade)
        elif (
            ours.market_value != other.market_value
            or ours.interest != other.interest
            or ours.quantity != other.quantity
            or (not ours.market_value and ours.price != other.price)
        ):
            figures = other.quantity, other.price, other.market_value, other.interest
            yield from _security_breaks(ours, ours.security, *figures, grade)
    for other in theirs.values():
        figures = other.quantity, other.price, other.market_value, other.interest
        yield from _security_breaks(None, other.security, *figures, grade)


def _security_breaks(
    ours: Position | None,
    security: str,
    quantity: Decimal | None,
    price: Decimal | None,
    value: Decimal | None,
    interest: Decimal | None,
    grade: Grade,
) -> Iterator[Break]:
    """The differences in one security. The other party's figures are None where it does not state them."""
    held, worth, accrued = (ours.quantity, ours.market_value, ours.interest) if ours else (ZERO, ZERO, ZERO)
    causes = []
    if quantity is not None and quantity != held:
        causes.append(msg("break.quantity", ours=held, theirs=quantity))
        grade = "error" if grade == "tail" else grade
    if ours and price is not None and price != ours.price:
        causes.append(msg("break.price", ours=ours.price, theirs=price))
    # A price that is only printed shorter is no difference, except for a future, which has no value to compare.
    if value is not None and (value != worth or quantity not in (None, held) or (causes and not worth)):
        cause = msg("break.fx" if ours and ours.fx and price is not None else "break.market-value")
        yield Break("", security, worth, value, grade, msg("clauses", each=causes or [cause]))
    if interest is not None and interest != accrued:
        yield Break("", security + _INTEREST, accrued, interest, grade, msg("break.interest"))


def _against_statement(day: FundDay, close: Close, tail: Decimal) -> list[Break]:
    """Compares only what the statement has: a class or a line that it leaves out is no difference."""
    stated = [row for row in day.of(Statement) if row.date == day.date]
    lines = {row.line: row for row in day.of(StatementLine) if row.date == day.date}
    breaks = []
    for row in stated:
        breaks += _from_file(row.file, _stated_class_breaks(day, close, row, tail))
    if not lines:
        return breaks
    totals = [row.net_assets for row in stated if not row.share_class] or [row.net_assets for row in stated]
    whole = bool(stated) and sum(row.amount for row in lines.values()) == sum(totals)
    differing = list(_stated_line_breaks(close, lines, whole))
    grade = _worst(breaks)
    gap = sum(((difference.custodian or ZERO) - (difference.manager or ZERO) for difference in differing), ZERO)
    if not stated and abs(gap) > tail:  # there is no NAV, so grade the lines' effect on net assets
        grade = error_grade(close.net_assets, close.net_assets + gap)
    for difference in differing:
        difference.severity = max(grade, difference.severity, key=GRADES.index)
    return breaks + _from_file(next(iter(lines.values())).file, _beyond_a_tail(differing, tail))


def _stated_class_breaks(day: FundDay, close: Close, row: Statement, tail: Decimal) -> list[Break]:
    theirs = ClassNav(row.share_class, row.net_assets, row.shares, row.nav, row.nav)
    ours = next((figures for figures in close.classes if figures.share_class == row.share_class), None)
    if not row.share_class:  # the fund as a whole, which has a NAV of its own only if it has one class
        live = [figures for figures in close.classes if figures.shares]
        nav = live[0].nav if len(live) == 1 else row.nav
        ours = ClassNav("", close.net_assets, sum((figures.shares for figures in live), ZERO), nav, nav)
    return _class_breaks(day, ours, theirs, ("nav",) if row.shares else (), tail)


def _stated_line_breaks(close: Close, lines: Mapping[str, StatementLine], whole: bool) -> Iterator[Break]:
    """`whole`: the lines add up to the stated net assets, so one that is absent stands at zero."""
    positions: dict[str, Position] = {}
    for position in close.positions:  # a table's line for a future is its long lots less its short ones
        other = positions.get(position.security)
        positions[position.security] = (
            replace(other, quantity=other.quantity + position.quantity) if other else position
        )
    absent, balances = ZERO if whole else None, _grouped_as_stated(close.lines, lines)
    names = [name.removesuffix(_INTEREST) for name in lines]
    for name in dict.fromkeys([*names, *positions, *balances]):
        row, accrued = lines.get(name), lines.get(name + _INTEREST)
        amount = row.amount if row else absent
        if "." in name:  # CODE.MARKET
            quantity, price = (row.quantity, row.price) if row else (absent, None)
            interest = accrued.amount if accrued else absent
            yield from _security_breaks(positions.get(name), name, quantity, price, amount, interest, "tail")
        elif amount is not None and amount != balances.get(name, ZERO):
            yield Break("", name, balances.get(name, ZERO), amount, "tail", msg("break.balance"))


def _grouped_as_stated(ours: Mapping[str, Decimal], stated: Mapping[str, StatementLine]) -> Mapping[str, Decimal]:
    """Our lines. Fees under `fees.other` that the table does not name join the general line that has their amount."""
    unnamed = [line for line in ours if line not in stated and fee_of_line(line) not in (None, *STANDARD_FEES)]
    for general in ("accrued_expenses", "other_liabilities"):
        total = sum((ours[line] for line in unnamed), ours.get(general, ZERO))
        if general in stated and stated[general].amount == total:
            return {line: amount for line, amount in ours.items() if line not in unnamed} | {general: total}
    return ours


def _from_file(file: str, breaks: list[Break]) -> list[Break]:
    for difference in breaks:
        difference.against = file or "statement"
    return breaks


def _worst(breaks: Iterable[Break]) -> Grade:
    return max((difference.severity for difference in breaks), key=GRADES.index, default="tail")
