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

Verdict = int | str  # 1 counted, -1 subtracted, 0 left out, or a text that names the missing data


class Picked(Struct, gc=False):
    """The lines that some selectors match, and the data that was missing to decide on others."""

    added: list[Line]
    subtracted: list[Line]
    doubtful: list[Line]  # data is missing to decide whether they count
    missing: list[str]

    @property
    def total(self) -> Decimal:
        return worth(self.added) - worth(self.subtracted)


def worth(lines: Iterable[Line]) -> Decimal:
    return sum([line.value for line in lines], ZERO)


class _TypeSelectors:
    """The selectors for one type of line. The first that a line matches decides, so the line counts once."""

    def __init__(self, kind: str, selectors: Selectors, excepted: Selectors, conditions: Conditions) -> None:
        selectors, excepted = (
            tuple(selector for selector in group if kind in selector.types) for group in (selectors, excepted)
        )
        self._counts = [(conditions.tests(selector), -1 if selector.subtract else 1) for selector in selectors]
        self._excepts: list[list[Test]] = [conditions.tests(selector) for selector in excepted]
        self.takes_all = self._counts[0] == ([], 1) and not excepted
        flags = {flag for selector in (*selectors, *excepted) for flag in (*selector.flags, *selector.lacks)}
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
    """Applies selectors to lines. It is kept for one market day, and caches its decision for each security."""

    def __init__(self, selectors: Selectors, excepted: Selectors, conditions: Conditions) -> None:
        self.sources: dict[str, dict[str, _TypeSelectors]] = {}
        for source in dict.fromkeys(selector.of for selector in selectors):
            of_source = tuple(selector for selector in selectors if selector.of == source)
            kinds = sorted({kind for selector in of_source for kind in selector.types})
            self.sources[source] = {kind: _TypeSelectors(kind, of_source, excepted, conditions) for kind in kinds}
        self._needs_related = any("related" in (*selector.flags, *selector.lacks) for selector in selectors)

    def pick(self, sources: dict[str, Lines], parties: Parties) -> Picked:
        picked = Picked([], [], [], list(parties.missing_related_lists) if self._needs_related else [])
        for source, choices in self.sources.items():
            lines = sources[source]
            for kind, missing in lines.missing.items():
                if not kind or kind in choices:
                    picked.missing += missing
            for kind, of_type in lines.by_type.items():
                if (choice := choices.get(kind)) is None:
                    continue
                if choice.takes_all:
                    picked.added += of_type
                else:
                    _classify(of_type, choice, parties, picked)
        return picked

    def sign(self, line: Line, parties: Parties) -> int:
        """How a traded security or deal would count if it were held: 1, -1 or 0."""
        choice = self.sources.get("held", {}).get(line.type)
        verdict = choice.verdict(line, parties) if choice else 0
        return verdict if isinstance(verdict, int) else 0


def _classify(lines: list[Line], choice: _TypeSelectors, parties: Parties, picked: Picked) -> None:
    cached = choice.verdicts
    for line in lines:
        verdict = cached.get(line.id)
        if verdict is None:
            verdict = choice.verdict(line, parties)
            if choice.same_for_all_funds:
                cached[line.id] = verdict
        if not verdict:
            continue
        if verdict == 1:
            picked.added.append(line)
        elif isinstance(verdict, str):
            picked.doubtful.append(line)
            picked.missing.append(verdict)
        else:
            picked.subtracted.append(line)
