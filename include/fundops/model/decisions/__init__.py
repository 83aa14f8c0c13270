"""A named person's decisions. They are inputs: stored, shown and replayed.

A subclass declares a kind. Its tag is the `fundops decide` subcommand, its fields are the options, and its docstring
is the help.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar

from msgspec import Struct

from fundops.messages import Message, msg

if TYPE_CHECKING:
    from fundops.terms.model import Terms

_DECLARED_IN = ("books", "cash", "reports")


class Decision(Struct, kw_only=True, frozen=True, omit_defaults=True, tag_field="kind"):
    restates: ClassVar[bool] = True  # it can change the books, so days already published from its date are run again

    fund: str
    date: dt.date  # the valuation day that it applies to, or from
    by: str
    reason: str
    id: int = 0

    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)

    @property
    def source(self) -> str:
        """How a journal entry or a price names this decision."""
        return f"decision {self.id} by {self.by}"

    @property
    def cited(self) -> Message:
        """`source`, as a figure of a message."""
        return msg("decision.source", id=self.id, by=self.by)

    def refusal(self, terms: Terms) -> str | None:
        """Why the fund cannot take this decision, or None if it can."""
        return None


class Accept(Decision, kw_only=True, frozen=True, tag="accept"):
    """Accept a finding that holds the fund. `fundops show findings` gives its id."""

    restates = False

    finding: str


class ManagerStands(Decision, kw_only=True, frozen=True, tag="manager-stands"):
    """Let the manager's figure stand in spite of the day's NAV break."""

    restates = False

    figure: str = ""  # identifies the figures that the person saw; filled in from the open break


class FundLeft(Decision, kw_only=True, frozen=True, tag="fund-left"):
    """Record that a fund has left the house, so that its terms file may be removed. The date is its last day here."""

    restates = False


@cache
def kinds() -> Mapping[str, type[Decision]]:
    """Every decision's class, by its subcommand."""
    for module in _DECLARED_IN:
        import_module(f"{__name__}.{module}")
    return {str(kind.__struct_config__.tag): kind for kind in Decision.__subclasses__()}
