"""What needs a person: open holds, with their findings and the decisions already taken on them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

from sqlalchemy import Connection

from fundops.model.custodian_close import Break
from fundops.model.decisions import Accept, ManagerStands
from fundops.model.findings import Finding
from fundops.store import decisions, findings
from fundops.store.decisions import Recorded
from fundops.store.holds import HOUSE, Hold

LogFinder = Callable[[dt.date], Callable[[str, str], str | None]]  # a run's date -> (step, fund) -> the task's address


@dataclass
class Problem:
    """A finding that holds funds, and who has accepted it."""

    id: str
    finding: Finding
    acceptable: bool
    undecided: list[str] = field(default_factory=list)  # the funds for which nobody has accepted it
    decided: list[Recorded] = field(default_factory=list)


@dataclass
class Trouble:
    """One card on the page. Funds that are held for the same reason share it: a bad price may hold hundreds."""

    date: dt.date
    run_date: dt.date
    step: str
    reason: str
    log: str | None
    problems: list[Problem]
    breaks: list[Break]
    figure: str
    funds: list[str] = field(default_factory=list)
    stands: list[Recorded] = field(default_factory=list)

    @property
    def cleared(self) -> bool:
        """Whether every problem has been decided, so that only the run is left to do."""
        taken = [*self.stands, *(recorded for problem in self.problems for recorded in problem.decided)]
        settled = bool(taken) and all(recorded.status == "in force" for recorded in taken)
        return settled and not any(problem.undecided for problem in self.problems)


def first_holds(holds: Sequence[Hold]) -> list[Hold]:
    """Returns each fund's holds of its earliest run. Its later days only wait for that one."""
    earliest: dict[str, dt.date] = {}
    for hold in holds:
        earliest[hold.fund] = min(hold.run_date, earliest.get(hold.fund, hold.run_date))
    return [hold for hold in holds if hold.fund == HOUSE or hold.run_date == earliest[hold.fund]]


def troubles(db: Connection, holds: Sequence[Hold], logs: LogFinder) -> list[Trouble]:
    """Groups the holds by reason, each with its findings, breaks and decisions."""
    blocking: dict[tuple[str, dt.date, str], list[Finding]] = defaultdict(list)
    comparisons: dict[findings.FundDate, findings.Comparison] = {}
    for date in {hold.date for hold in holds}:
        comparisons |= findings.load_comparisons(db, None, date)
        for fund, _, step, finding in findings.load_findings(db, None, date):
            if finding.severity == "hold":
                blocking[fund or HOUSE, date, step].append(finding)
    taken: dict[tuple[str, dt.date, str], Recorded] = {}
    for recorded in decisions.load(db, {hold.fund for hold in holds}):
        decision = recorded.decision
        if recorded.status != "withdrawn" and isinstance(decision, Accept | ManagerStands):
            about = decision.finding if isinstance(decision, Accept) else decision.figure
            taken[decision.fund, decision.date, about] = recorded
    logs = cache(logs)
    cards: dict[object, Trouble] = {}
    for hold in holds:
        hold_findings = blocking[hold.fund, hold.date, hold.step]
        if (
            hold_findings and hold_findings[0].id not in hold.findings and str(hold_findings[0]) not in hold.reason
        ):  # left by an earlier run
            hold_findings = []
        # A day with only a tail, or whose break was decided, may still be held by its proof.
        is_break = hold.step == "compare_nav" and all(finding.rule == "nav-break" for finding in hold_findings)
        comparison = comparisons.get((hold.fund, hold.date)) if is_break else None
        group = hold.fund if comparison else tuple(finding.id for finding in hold_findings) or hold.reason
        if (key := (hold.run_date, hold.date, hold.step, group)) not in cards:
            cards[key] = Trouble(
                hold.date,
                hold.run_date,
                hold.step,
                hold.reason,
                logs(hold.run_date)(hold.step, hold.fund),
                []
                if comparison
                else [
                    Problem(finding.id, finding, hold.fund != HOUSE and not finding.firm) for finding in hold_findings
                ],
                comparison.breaks if comparison else [],
                comparison.figure if comparison else "",
            )
        trouble = cards[key]
        trouble.funds += [hold.fund] if hold.fund != HOUSE else []
        if stands := taken.get((hold.fund, hold.date, trouble.figure)):
            trouble.stands.append(stands)
        for problem in trouble.problems:
            if accepted := taken.get((hold.fund, hold.date, problem.id)):
                problem.decided.append(accepted)
            else:
                problem.undecided.append(hold.fund)
    return sorted(cards.values(), key=lambda trouble: (trouble.run_date, -len(trouble.funds)))
