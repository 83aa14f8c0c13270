"""Picks the lines that a list of selectors counts."""

from collections.abc import Iterable
from decimal import Decimal
from typing import get_args

from msgspec import Struct

from fundops.compliance.conditions import FUND_FLAGS, Conditions, Test, meets
from fundops.compliance.lines import ZERO, Line, Lines
from fundops.compliance.parties import Parties
from fundops.terms.instruments import SecurityType
from fundops.terms.limits import Selectors

Verdict = int | str  # 1 counted, -1 subtracted, 0 left out, or what is missing to tell


class Picked(Struct, gc=False):
    added: list[Line]
    subtracted: list[Line]
    doubtful: list[Line]  # they may count, or may not
    missing: list[str]

    @property
    def total(self) -> Decimal:
        return worth(self.added) - worth(self.subtracted)


def worth(lines: Iterable[Line]) -> Decimal:
    return sum([line.value for line in lines], ZERO)


class _Choice:
    """The selectors that bear on one type of line. The first that a line meets decides, so it counts once."""

    def __init__(self, kind: str, selectors: Selectors, excepted: Selectors, conditions: Conditions) -> None:
        selectors, excepted = (tuple(one for one in some if kind in one.types) for some in (selectors, excepted))
        self._counts = [(conditions.tests(one), -1 if one.subtract else 1) for one in selectors]
        self._excepts: list[list[Test]] = [conditions.tests(one) for one in excepted]
        self.takes_all = self._counts[0] == ([], 1) and not excepted
        flags = {flag for one in (*selectors, *excepted) for flag in (*one.flags, *one.lacks)}
        self.same_for_all_funds = kind in get_args(SecurityType) and not flags & FUND_FLAGS
        self.verdicts: dict[str, Verdict] = {}

    def verdict(self, line: Line, parties: Parties) -> Verdict:
        verdict: Verdict = 0
        for tests, sign in self._counts:
            answer = meets(tests, line, parties)
            if answer is True:
                verdict = sign
                break
            verdict = verdict or answer or 0
        if verdict:
            answers = [meets(tests, line, parties) for tests in self._excepts]
            verdict = 0 if True in answers else next(filter(None, answers), verdict)
        return verdict


class Picker:
    """Lives as long as a market day, and remembers what it decided for each security."""

    def __init__(self, selectors: Selectors, excepted: Selectors, conditions: Conditions) -> None:
        self.sources: dict[str, dict[str, _Choice]] = {}
        for source in dict.fromkeys(one.of for one in selectors):
            own = tuple(one for one in selectors if one.of == source)
            kinds = sorted({kind for one in own for kind in one.types})
            self.sources[source] = {kind: _Choice(kind, own, excepted, conditions) for kind in kinds}
        self._needs_related = any("related" in (*one.flags, *one.lacks) for one in selectors)

    def pick(self, sources: dict[str, Lines], parties: Parties) -> Picked:
        picked = Picked([], [], [], list(parties.missing_related_lists) if self._needs_related else [])
        for source, choices in self.sources.items():
            lines = sources[source]
            for kind, missing in lines.missing.items():
                if not kind or kind in choices:
                    picked.missing += missing
            for kind, some in lines.by_type.items():
                if (choice := choices.get(kind)) is None:
                    continue
                if choice.takes_all:
                    picked.added += some
                else:
                    _sort(some, choice, parties, picked)
        return picked

    def sign(self, line: Line, parties: Parties) -> int:
        """How a trade's security or deal would count, were it held."""
        choice = self.sources.get("held", {}).get(line.type)
        verdict = choice.verdict(line, parties) if choice else 0
        return verdict if isinstance(verdict, int) else 0


def _sort(lines: list[Line], choice: _Choice, parties: Parties, picked: Picked) -> None:
    known = choice.verdicts
    for line in lines:
        verdict = known.get(line.id)
        if verdict is None:
            verdict = choice.verdict(line, parties)
            if choice.same_for_all_funds:
                known[line.id] = verdict
        if not verdict:
            continue
        if verdict == 1:
            picked.added.append(line)
        elif isinstance(verdict, str):
            picked.doubtful.append(line)
            picked.missing.append(verdict)
        else:
            picked.subtracted.append(line)
