"""What is known of issuers and counterparties, and the lists that one fund has to keep to.

A question that the data cannot answer gets a text that names what is missing, in place of True or False.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from fundops.compliance.lines import Line
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows.supervision import Consent, Issuer, Listed, RelatedParty
from fundops.terms.limits import GROUPS

Answer = bool | str


def issuers(market: Market) -> Mapping[str, Issuer]:
    return market.memo("limits.issuers", lambda: {row.issuer: row for row in market.standing(Issuer)})


def no_issuer(line: Line) -> str:
    return f"{'originator' if line.type == 'abs' else 'issuer'} of {line.id} in securities.csv"


def is_private(market: Market, line: Line) -> Answer:
    """Whether the counterparty is a private product. On an exchange it is the clearing house."""
    if line.deal and "private" in line.deal.tags:
        return True
    if (line.deal.market if line.deal else line.market) in ("SH", "SZ", "BJ"):
        return False
    party = issuers(market).get(line.counterparty or "")
    return "private" in party.tags if party else f"{line.counterparty or f'counterparty of {line.ref}'} in issuers.csv"


class Parties:
    def __init__(self, day: FundDay) -> None:
        self._day = day

    @cached_property
    def missing_related_lists(self) -> list[str]:
        terms = self._day.terms
        lacking = [party for party in (terms.manager, terms.custodian) if party not in self._related_to]
        return [f"related parties of {party} in related_parties.csv" for party in lacking]

    def is_related(self, line: Line) -> Answer:
        if self._related_names(line):
            return True
        has_company = line.type in GROUPS["company_paper"] or line.type == "abs"
        return no_issuer(line) if has_company and line.issuer is None else False

    def is_consented(self, line: Line) -> bool:
        """Consent for the security covers it; otherwise each related party in the trade needs its own."""
        dealt = self._dealt(line)
        rows = self._day.of(Consent)
        given = {row.related for row in rows if row.granted <= dealt <= (row.until or dt.date.max)}
        return line.id in given or (bool(given) and self._related_names(line) <= given)

    def is_listed(self, name: str, member: str | None, line: Line) -> Answer:
        """With no list there is no restriction."""
        if (members := self._lists.get(name)) is None:
            return True
        if member is None:
            return f"counterparty of {line.ref}"
        return self._dealt(line) <= members.get(member.upper(), dt.date.min)

    def _related_names(self, line: Line) -> set[str]:
        terms, dealt = self._day.terms, self._dealt(line)
        names = {
            name for name in (line.id, line.security and line.security.security, line.issuer, line.counterparty) if name
        }
        return {
            name
            for party in (terms.manager, terms.custodian)
            for name in names
            if name == party or dealt <= self._related_to.get(party, {}).get(name, dt.date.min)
        }

    def _dealt(self, line: Line) -> dt.date:
        return line.trade.date if line.trade else line.deal.start if line.deal else self._day.date

    @cached_property
    def _related_to(self) -> Mapping[str, Mapping[str, dt.date]]:
        def by_party() -> dict[str, dict[str, dt.date]]:
            found: dict[str, dict[str, dt.date]] = defaultdict(dict)
            for row in self._day.market.standing(RelatedParty):
                found[row.party][row.related] = row.until or dt.date.max
            return dict(found)

        return self._day.market.memo("limits.related", by_party)

    @cached_property
    def _lists(self) -> Mapping[str, Mapping[str, dt.date]]:
        found: dict[str, dict[str, dt.date]] = defaultdict(dict)
        for row in self._day.of(Listed):
            found[row.list][row.member.upper()] = row.until or dt.date.max
        return dict(found)
