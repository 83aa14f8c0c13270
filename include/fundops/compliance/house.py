"""A manager's portfolios on one day, for the limits that add them up."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from hashlib import blake2b
from typing import Any, Protocol, TypeVar, cast

import msgspec
from msgspec import Struct

from fundops.compliance.lines import ZERO, Line, Lines, securities_of
from fundops.model.close import OpenDeal
from fundops.model.market import Market
from fundops.model.rows.supervision import OutsideHolding
from fundops.terms.limits import Across

T = TypeVar("T")


class Holding(Protocol):
    security: str
    quantity: Decimal
    market_value: Decimal
    interest: Decimal


class Member(Struct):
    """One of the manager's portfolios: a fund in this home, or a portfolio from portfolios.csv."""

    name: str
    kind: str | None  # None: not known, so it may belong to any sum
    custodian: str | None
    positions: Sequence[Holding] = ()
    deals: Sequence[OpenDeal] = ()
    missing: str = ""  # why its holdings are not known


class _OutsidePosition(Struct):
    security: str
    quantity: Decimal
    market_value: Decimal
    interest: Decimal = ZERO


class House:
    """All the funds of one manager on one day."""

    def __init__(self, manager: str, funds: Sequence[Member]) -> None:
        self.manager, self.funds = manager, funds
        self._memo: dict[Any, Any] = {}

    @cached_property
    def digest(self) -> str:
        """A hash of the funds' holdings. Stock prices are left out, so most corrections do not change it."""
        digest = blake2b(digest_size=8)
        for fund in self.funds:
            by_value = fund.kind in ("fof", "money")
            held = [
                (position.security, position.market_value if by_value else position.quantity)
                for position in fund.positions
            ]
            deals = [(deal.counterparty, deal.principal) for deal in fund.deals]
            digest.update(msgspec.json.encode((fund.name, fund.kind, fund.custodian, fund.missing, held, deals)))
        return digest.hexdigest()

    def members(self, market: Market, across: Across, custodian: str) -> list[Member]:
        """The portfolios that a limit with this `across` adds up."""
        everyone = [*self.funds, *self._outside_members(market)]
        chosen = [member for member in everyone if member.kind is None or member.kind in across.kinds]
        if across.same == "manager":
            return chosen
        return [member for member in chosen if member.custodian in (custodian, None)]

    def pooled(self, market: Market, across: Across, custodian: str, key: Any, work: Callable[[Lines], T]) -> T:
        """Calls `work` on the members' combined holdings. The result is cached by `key`, and shared between funds."""
        scope = (market, across, custodian if across.same != "manager" else None)
        if (scope, key) not in self._memo:
            members = self.members(market, across, custodian)
            same = (market, *(member.name for member in members))
            if same not in self._memo:
                self._memo[same] = pool(market, members)
            if (same, key) not in self._memo:
                self._memo[same, key] = work(self._memo[same])
            self._memo[scope, key] = self._memo[same, key]
        return cast(T, self._memo[scope, key])

    def _outside_members(self, market: Market) -> list[Member]:
        in_home = {fund.name for fund in self.funds}
        supplied = market.memo(
            ("limits.portfolios", self.manager), lambda: list(_members_from_file(market, self.manager))
        )
        return [member for member in supplied if member.name not in in_home]


def pool(market: Market, members: Sequence[Member]) -> Lines:
    """Adds up the members' positions by security, and lists their deals."""
    quantities: dict[str, Decimal] = defaultdict(Decimal)
    values: dict[str, Decimal] = defaultdict(Decimal)
    lines = Lines()
    for member in members:
        if member.missing:
            lines.missing[""].append(member.missing)
        for position in member.positions:
            quantities[position.security] += position.quantity
            values[position.security] += position.market_value + position.interest
        for deal in member.deals:
            lines.add(Line(deal.type, deal.deal_id, deal.principal, deal=deal))
    securities = securities_of(market)
    for code, quantity in quantities.items():
        if security := securities.get(code):
            lines.add(Line(security.type, code, values[code], quantity, security))
    return lines


def _members_from_file(market: Market, manager: str) -> Iterator[Member]:
    by_portfolio: dict[str, list[OutsideHolding]] = defaultdict(list)
    for row in market.standing(OutsideHolding):
        if row.manager == manager:
            by_portfolio[row.portfolio].append(row)
    for name, rows in sorted(by_portfolio.items()):
        latest = max(row.date for row in rows)
        rows = [row for row in rows if row.date == latest]
        positions = [
            _OutsidePosition(row.security, row.quantity or ZERO, row.value or ZERO) for row in rows if row.security
        ]
        deposits = [_deposit(row) for row in rows if row.bank and not row.security]
        missing = next(filter(None, map(_missing_column, rows)), "")
        yield Member(name, rows[0].kind, rows[0].custodian, positions, deposits, missing)


def _missing_column(row: OutsideHolding) -> str:
    if row.security and row.quantity is None:
        return f"quantity in {row.source}"
    needs_value = row.bank or (row.security and row.kind in ("fof", "money"))
    return f"value in {row.source}" if needs_value and row.value is None else ""


def _deposit(row: OutsideHolding) -> OpenDeal:
    return OpenDeal(row.portfolio, "deposit", row.bank, row.date, dt.date.max, row.value or ZERO, ZERO, 360, ZERO)
