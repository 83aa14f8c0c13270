"""A limit prepared for one market day, and how it measures a portfolio."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from operator import attrgetter

from msgspec import Struct

from fundops.compliance.conditions import Conditions
from fundops.compliance.lines import ZERO, Line, Lines
from fundops.compliance.maturity import days_left, weigh
from fundops.compliance.parties import issuers, no_issuer
from fundops.compliance.picking import Picked, Picker, worth
from fundops.compliance.portfolio import Portfolio
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows.market import Security
from fundops.terms.limits import GROUPS, Limit, Selectors
from fundops.terms.rules import in_force_on

ONE = Decimal(1)
_COLUMNS = {"outstanding": "outstanding", "float_shares": "float_shares", "target_net_assets": "net_assets"}


class Measure(Struct, gc=False):
    """A limit's value for one subject: `amount` / `base`. The two are kept apart so that a bound is tested exactly."""

    subject: str
    amount: Decimal
    base: Decimal
    doubt: Decimal = ZERO  # how much the missing data could change the amount
    in_base: bool = False  # the amount is part of the base too, so a trade changes both


class Measured(Struct, gc=False):
    """A limit's measures for all subjects, and the data that is missing."""

    measures: Iterator[Measure]  # the worst first
    missing: list[str]
    in_doubt: set[str] | None = None  # the subjects that the missing data affects; None: any


class _Totals(Struct):
    amounts: dict[str, Decimal]
    bases: dict[str, Decimal]
    ratios: dict[str, Decimal]
    unknown: dict[str, str]  # what is missing for a subject's base
    missing: list[str]
    in_doubt: set[str] | None


def rules_of(day: FundDay) -> list["Rule"]:
    """A rule for each of the fund's limits that is in force on the day."""

    def prepare() -> list[Rule]:
        limits = in_force_on(day.terms.limits, day.date)
        conditions = Conditions(day.market, day.calendar)
        return [
            Rule(limit, limits.get(limit.except_like, limit).excepted, day.market, conditions)
            for limit in limits.values()
        ]

    return day.market.memo(("limits.rules", day.terms.limits), prepare)


class Rule:
    """A limit with its selectors prepared. Funds with the same limits share it."""

    def __init__(self, limit: Limit, excepted: Selectors, market: Market, conditions: Conditions) -> None:
        def picker(selectors: Selectors, excepted: Selectors = ()) -> Picker:
            return market.memo(("limits.picker", selectors, excepted), lambda: Picker(selectors, excepted, conditions))

        self.limit, self._market = limit, market
        self.counts = picker(limit.count, excepted)
        self.over = None if isinstance(limit.over, str) else picker(limit.over)
        self.while_holding = picker(limit.while_holding) if limit.while_holding else None
        self.worsened_by = picker(limit.worsened_by) if limit.worsened_by else None
        self.subject_of: Callable[[Line], str | None] = _SUBJECTS[limit.per]
        if limit.per == "security" and all(selector.types <= GROUPS["securities"] for selector in limit.count):
            self.subject_of = attrgetter("security.security")  # the same, and quicker
        self.size: Callable[[Line], Decimal] = attrgetter("quantity" if limit.measure == "quantity" else "value")

    def picked(self, portfolio: Portfolio) -> Picked:
        """The lines that the limit counts."""
        return self.counts.pick(portfolio.sources, portfolio.parties)

    def measure(self, portfolio: Portfolio) -> Measured:
        limit = self.limit
        if limit.figure:
            amount, missing = portfolio.figure(limit.figure)
            base = ONE if limit.unit == "yuan" else self._base(portfolio)[0]
            doubt = Decimal("Infinity") if missing else ZERO
            measures = [] if amount is None else [Measure("", amount, base, doubt)]
            return Measured(iter(measures), [missing] if missing else [])
        picked = self.picked(portfolio)
        if limit.unit == "days":
            return self._average_days(portfolio, picked)
        if limit.has_own_base:
            return self._over_own_bases(portfolio, picked)
        base, of_base = self._base(portfolio)
        if of_base and of_base.missing:
            return Measured(iter(()), picked.missing + of_base.missing)
        in_base = limit.over == "non_cash_assets" or self._counts_its_base()
        if not limit.per:
            return Measured(iter([Measure("", picked.total, base, worth(picked.doubtful), in_base)]), picked.missing)
        amounts = self._amounts(picked)
        measures_ = (Measure(subject, amounts[subject], base, ZERO, in_base) for subject in _worst_first(amounts))
        return Measured(measures_, picked.missing, self._subjects_in_doubt(picked))

    def _base(self, portfolio: Portfolio) -> tuple[Decimal, Picked | None]:
        if self.over is None:
            return portfolio.base(str(self.limit.over)), None
        picked = self.over.pick(portfolio.sources, portfolio.parties)
        return picked.total, picked

    def _counts_its_base(self) -> bool:
        if self.over is None:
            return False
        return self.counts.sources.get("held", {}).keys() <= self.over.sources.get("held", {}).keys()

    def _average_days(self, portfolio: Portfolio, picked: Picked) -> Measured:
        to_reset, values = self.limit.measure == "days_to_reset", []
        for sign, lines in ((1, picked.added), (-1, picked.subtracted)):
            for line in lines:
                days = days_left(portfolio.day, line, to_reset)
                values.append((sign * line.value, days))
                if days is None:
                    picked.missing.append(f"maturity of {line.id} in securities.csv")
        doubt = Decimal("Infinity") if picked.missing else ZERO
        return Measured(iter([Measure("", *weigh(values), doubt)]), picked.missing)

    def _amounts(self, picked: Picked) -> dict[str, Decimal]:
        amounts: dict[str, Decimal] = {}
        subject_of, size = self.subject_of, self.size
        for line in picked.added:
            if (subject := subject_of(line)) is None:
                picked.missing.append(no_issuer(line))
            elif subject in amounts:
                amounts[subject] += size(line)
            else:
                amounts[subject] = size(line)
        for line in picked.subtracted:
            if (subject := subject_of(line)) in amounts:
                amounts[subject] -= size(line)
        return amounts

    def _subjects_in_doubt(self, picked: Picked) -> set[str] | None:
        subjects = [subject for line in picked.doubtful if (subject := self.subject_of(line))]
        return set(subjects) if len(subjects) == len(picked.missing) else None

    def _over_own_bases(self, portfolio: Portfolio, picked: Picked) -> Measured:
        """Measures each subject against its own base. Across funds, only the subjects that this fund holds count."""
        limit, terms = self.limit, portfolio.day.terms
        if limit.across and picked.added:

            def add_up(lines: Lines) -> _Totals:
                return self._totals(portfolio, self.counts.pick({"held": lines}, portfolio.parties))

            cache_key = (self.counts, limit.measure, limit.per, limit.over)
            totals = portfolio.house.pooled(self._market, limit.across, terms.custodian, cache_key, add_up)
        else:
            totals = self._totals(portfolio, picked)
        known, unknown = totals.ratios, totals.unknown
        subjects = list(map(self.subject_of, picked.added))
        ratios = {subject: known[subject] for subject in subjects if subject in known}
        missing = [unknown[subject] for subject in subjects if subject in unknown] if unknown else []
        measures = (
            Measure(subject, totals.amounts[subject], totals.bases[subject]) for subject in _worst_first(ratios)
        )
        in_doubt = None if totals.in_doubt is None else totals.in_doubt.union(unknown if missing else ())
        return Measured(measures, totals.missing + missing, in_doubt)

    def _totals(self, portfolio: Portfolio, picked: Picked) -> _Totals:
        totals = _Totals(self._amounts(picked), {}, {}, {}, picked.missing, self._subjects_in_doubt(picked))
        column = _COLUMNS.get(str(self.limit.over))
        for line in picked.added:
            if (subject := self.subject_of(line)) is not None and subject not in totals.bases:
                base = getattr(line.security, column, None) if column and subject == line.id else None
                base, missing = (base, "") if base else self._own_base(portfolio, subject, line)
                if base:
                    totals.bases[subject], totals.ratios[subject] = base, totals.amounts[subject] / base
                else:
                    totals.unknown[subject] = missing
        return totals

    def _own_base(self, portfolio: Portfolio, subject: str, line: Line) -> tuple[Decimal | None, str]:
        over = str(self.limit.over)
        if over in ("originator_issues", "bank_net_assets"):
            column = "abs_outstanding" if over == "originator_issues" else "net_assets"
            return getattr(issuers(self._market).get(subject), column, None), f"{column} of {subject} in issuers.csv"
        if over == "offered":
            return line.offered, f"offered of {subject} in ipo_bids.csv"
        if over == "holding":
            held = (position.quantity for position in portfolio.close.positions if position.security == subject)
            return next(held, None), f"the holding of {subject}"
        column = _COLUMNS[over]
        classes = [line.security] if line.security else []
        if self.limit.per == "security_with_h_shares" and subject != _security_code(line):
            classes = self._market.memo("limits.share_classes", lambda: _share_classes(self._market)).get(
                subject, classes
            )
        sizes = [(getattr(security, column, None), getattr(security, "security", line.id)) for security in classes]
        lacking = next((code for size, code in sizes if not size), None)
        total = None if lacking else sum((size for size, _ in sizes if size), ZERO)
        return total, f"{column} of {lacking} in securities.csv"


def _worst_first(sizes: dict[str, Decimal]) -> Iterator[str]:
    """The subjects, largest first.

    The first is nearly always within the bound, so the rest are sorted only if needed.
    """
    if sizes:
        yield max(sizes, key=sizes.__getitem__)
        yield from sorted(sizes, key=sizes.__getitem__, reverse=True)[1:]


def _share_classes(market: Market) -> dict[str, list[Security]]:
    by_issuer: dict[str, list[Security]] = {}
    for security in market.securities.values():
        if security.type == "stock" and security.issuer and not security.underlying:
            by_issuer.setdefault(security.issuer, []).append(security)
    return by_issuer


def _security_code(line: Line) -> str:
    return line.security.security if line.security else line.id


def _company_or_security(line: Line) -> str:
    return (line.type == "stock" and line.security and line.security.issuer) or _security_code(line)


_SUBJECTS: dict[str | None, Callable[[Line], str | None]] = {
    None: lambda line: "",
    "security": _security_code,
    "security_with_h_shares": _company_or_security,
    "issuer": attrgetter("issuer"),
    "deal": attrgetter("ref"),
}
