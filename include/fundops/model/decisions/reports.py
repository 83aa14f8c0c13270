"""Decisions that move a report along the calendar. Their `date` is the end of the report's period."""

from fundops.model.decisions import Decision
from fundops.terms.reporting import Report


class SignOff(Decision, kw_only=True, frozen=True, tag="sign-off"):
    """Record the custodian's review of a prepared report. The date is its period's end."""

    restates = False

    report: Report
    edition: int = 0  # the one that the person saw; by default the current one


class Publish(Decision, kw_only=True, frozen=True, tag="publish"):
    """Record that a report was published, or a holder register handed over. The date is its period's end."""

    restates = False

    report: Report
    edition: int = 0
    without_review: bool = False  # the parties could not agree in time, and the manager publishes its own
