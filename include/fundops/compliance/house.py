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
    name: str
    kind: str | None  # None: not known, so it may belong to any sum
    custodian: str | None
    positions: Sequence[Holding] = ()
    deals: Sequence[OpenDeal] = ()
    missing: str = ""  # why its holdings are not known


class _Outside(Struct):
    security: str
    quantity: Decimal
    market_value: Decimal
    interest: Decimal = ZERO


class House:
    def __init__(self, manager: str, funds: Sequence[Member]) -> None:
        self.manager, self.funds = manager, funds
        self._memo: dict[Any, Any] = {}

    @cached_property
    def digest(self) -> str:
        """Changes with what the funds hold, and not with a stock's price: most corrections leave it alone."""
        digest = blake2b(digest_size=8)
        for fund in self.funds:
            by_value = fund.kind in ("fof", "money")
            held = [(one.security, one.market_value if by_value else one.quantity) for one in fund.positions]
            deals = [(deal.counterparty, deal.principal) for deal in fund.deals]
            digest.update(msgspec.json.encode((fund.name, fund.kind, fund.custodian, fund.missing, held, deals)))
        return digest.hexdigest()

    def members(self, market: Market, across: Across, custodian: str) -> list[Member]:
        everyone = [*self.funds, *self._outside(market)]
        chosen = [one for one in everyone if one.kind is None or one.kind in across.kinds]
        if across.same == "manager":
            return chosen
        return [one for one in chosen if one.custodian in (custodian, None)]

    def pooled(self, market: Market, across: Across, custodian: str, key: Any, work: Callable[[Lines], T]) -> T:
        """`work` on the members' holdings added up, done once for all the funds that ask the same."""
        scope = (market, across, custodian if across.same != "manager" else None)
        if (scope, key) not in self._memo:
            members = self.members(market, across, custodian)
            same = (market, *(one.name for one in members))
            if same not in self._memo:
                self._memo[same] = pool(market, members)
            if (same, key) not in self._memo:
                self._memo[same, key] = work(self._memo[same])
            self._memo[scope, key] = self._memo[same, key]
        return cast(T, self._memo[scope, key])

    def _outside(self, market: Market) -> list[Member]:
        own = {fund.name for fund in self.funds}
        supplied = market.memo(("limits.portfolios", self.manager), lambda: list(_supplied(market, self.manager)))
        return [one for one in supplied if one.name not in own]


def pool(market: Market, members: Sequence[Member]) -> Lines:
    quantities: dict[str, Decimal] = defaultdict(Decimal)
    values: dict[str, Decimal] = defaultdict(Decimal)
    lines = Lines()
    for member in members:
        if member.missing:
            lines.missing[""].append(member.missing)
        for one in member.positions:
            quantities[one.security] += one.quantity
            values[one.security] += one.market_value + one.interest
        for deal in member.deals:
            lines.add(Line(deal.type, deal.deal_id, deal.principal, deal=deal))
    securities = securities_of(market)
    for code, quantity in quantities.items():
        if security := securities.get(code):
            lines.add(Line(security.type, code, values[code], quantity, security))
    return lines


def _supplied(market: Market, manager: str) -> Iterator[Member]:
    by_portfolio: dict[str, list[OutsideHolding]] = defaultdict(list)
    for row in market.standing(OutsideHolding):
        if row.manager == manager:
            by_portfolio[row.portfolio].append(row)
    for name, rows in sorted(by_portfolio.items()):
        latest = max(row.date for row in rows)
        rows = [row for row in rows if row.date == latest]
        positions = [_Outside(row.security, row.quantity or ZERO, row.value or ZERO) for row in rows if row.security]
        deposits = [_deposit(row) for row in rows if row.bank and not row.security]
        missing = next(filter(None, map(_lacking, rows)), "")
        yield Member(name, rows[0].kind, rows[0].custodian, positions, deposits, missing)


def _lacking(row: OutsideHolding) -> str:
    if row.security and row.quantity is None:
        return f"quantity in {row.source}"
    needs_value = row.bank or (row.security and row.kind in ("fof", "money"))
    return f"value in {row.source}" if needs_value and row.value is None else ""


def _deposit(row: OutsideHolding) -> OpenDeal:
    return OpenDeal(row.portfolio, "deposit", row.bank, row.date, dt.date.max, row.value or ZERO, ZERO, 360, ZERO)
