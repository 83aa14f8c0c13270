"""Facts about issuers and counterparties, and the lists that restrict one fund's trading.

Where the data cannot answer a question, the answer is a text that names what is missing, in place of True or False.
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
    """The text that says that the line's issuer is missing."""
    return f"{'originator' if line.type == 'abs' else 'issuer'} of {line.id} in securities.csv"


def is_private(market: Market, line: Line) -> Answer:
    """Whether the counterparty is a private product. On an exchange it is the clearing house, so False."""
    if line.deal and "private" in line.deal.tags:
        return True
    if (line.deal.market if line.deal else line.market) in ("SH", "SZ", "BJ"):
        return False
    party = issuers(market).get(line.counterparty or "")
    return "private" in party.tags if party else f"{line.counterparty or f'counterparty of {line.ref}'} in issuers.csv"


class Parties:
    """One fund's related parties, consents and approved lists on one day."""

    def __init__(self, day: FundDay) -> None:
        self._day = day

    @cached_property
    def missing_related_lists(self) -> list[str]:
        terms = self._day.terms
        lacking = [party for party in (terms.manager, terms.custodian) if party not in self._related_to]
        return [f"related parties of {party} in related_parties.csv" for party in lacking]

    def is_related(self, line: Line) -> Answer:
        """Whether the line's security, issuer or counterparty is related to the manager or the custodian."""
        if self._related_names(line):
            return True
        has_company = line.type in GROUPS["company_paper"] or line.type == "abs"
        return no_issuer(line) if has_company and line.issuer is None else False

    def is_consented(self, line: Line) -> bool:
        """Whether the custodian consented to the security itself, or to every related party in the trade."""
        trade_date = self._trade_date(line)
        rows = self._day.of(Consent)
        consented = {row.related for row in rows if row.granted <= trade_date <= (row.until or dt.date.max)}
        return line.id in consented or (bool(consented) and self._related_names(line) <= consented)

    def is_listed(self, name: str, member: str | None, line: Line) -> Answer:
        """Whether `member` is on the fund's list `name`. True if the fund has no such list."""
        if (members := self._lists.get(name)) is None:
            return True
        if member is None:
            return f"counterparty of {line.ref}"
        return self._trade_date(line) <= members.get(member.upper(), dt.date.min)

    def _related_names(self, line: Line) -> set[str]:
        terms, trade_date = self._day.terms, self._trade_date(line)
        names = {
            name for name in (line.id, line.security and line.security.security, line.issuer, line.counterparty) if name
        }
        return {
            name
            for party in (terms.manager, terms.custodian)
            for name in names
            if name == party or trade_date <= self._related_to.get(party, {}).get(name, dt.date.min)
        }

    def _trade_date(self, line: Line) -> dt.date:
        return line.trade.date if line.trade else line.deal.start if line.deal else self._day.date

    @cached_property
    def _related_to(self) -> Mapping[str, Mapping[str, dt.date]]:
        def by_party() -> dict[str, dict[str, dt.date]]:
            related: dict[str, dict[str, dt.date]] = defaultdict(dict)
            for row in self._day.market.standing(RelatedParty):
                related[row.party][row.related] = row.until or dt.date.max
            return dict(related)

        return self._day.market.memo("limits.related", by_party)

    @cached_property
    def _lists(self) -> Mapping[str, Mapping[str, dt.date]]:
        lists: dict[str, dict[str, dt.date]] = defaultdict(dict)
        for row in self._day.of(Listed):
            lists[row.list][row.member.upper()] = row.until or dt.date.max
        return dict(lists)
