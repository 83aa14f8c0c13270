"""A fund's day as the lines that limits count: holdings, deals, balances, and the day's trades and bids."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from fundops.model.close import Close, OpenDeal
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.reference_prices import foreign_currency
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Security
from fundops.terms.instruments import FUTURES

ZERO = Decimal(0)


class Line(Struct, gc=False):
    """One item that a limit can count."""

    type: str
    id: str  # the security, or else the deal or the balance
    value: Decimal  # in yuan: a security with its interest, a deal at its principal, a future at its contract value
    quantity: Decimal = ZERO
    security: Security | None = None
    deal: OpenDeal | None = None
    trade: Trade | None = None
    short: bool = False
    reduces: bool = False  # a sale, or the closing of a future
    due: dt.date | None = None  # of a receivable or a payable
    offered: Decimal | None = None  # of a bid

    @property
    def name(self) -> str:
        return self.security.name if self.security else self.counterparty or ""

    @property
    def counterparty(self) -> str | None:
        return self.deal.counterparty if self.deal else self.trade.counterparty if self.trade else None

    @property
    def ref(self) -> str:
        return self.trade.trade_id if self.trade else self.deal.deal_id if self.deal else self.id

    @property
    def market(self) -> str | None:
        if self.security:
            return self.security.security.rpartition(".")[2]
        return self.deal.market.upper() if self.deal and self.deal.market else None

    @property
    def tags(self) -> tuple[str, ...]:
        return self.dated_by.tags if self.dated_by else ()

    @property
    def dated_by(self) -> Security | OpenDeal | None:
        """The record that gives the maturity. Lent securities and collateral have both a security and a deal."""
        return self.security if self.security and self.security.type == self.type else self.deal

    @property
    def maturity(self) -> dt.date | None:
        return self.dated_by.maturity if self.dated_by else self.due

    @property
    def start(self) -> dt.date | None:
        record = self.dated_by
        return record.interest_start if isinstance(record, Security) else record.start if record else None

    @property
    def issuer(self) -> str | None:
        """The issuer: for an ABS the originator, for a deal the counterparty, for an A-share by default its code."""
        if (security := self.security) is None:
            return self.counterparty
        if security.type == "abs":
            return security.originator
        a_share = security.type == "stock" and not security.security.endswith(".HK")
        return security.issuer or (security.security if a_share else None)


class Lines:
    """Lines by type, and what is missing for them to be complete."""

    def __init__(self) -> None:
        self.by_type: defaultdict[str, list[Line]] = defaultdict(list)
        self.missing: defaultdict[str, list[str]] = defaultdict(list)  # by the type that it affects; "" for all

    def add(self, line: Line) -> None:
        self.by_type[line.type].append(line)

    def __iter__(self) -> Iterator[Line]:
        return (line for lines in self.by_type.values() for line in lines)


def securities_of(market: Market) -> Mapping[str, Security]:
    """The securities by code. A restricted line counts as its listed share, but keeps its name and lock-up date."""

    def resolve() -> dict[str, Security]:
        securities = dict(market.securities)
        for code, restricted in market.securities.items():
            listed = market.securities.get(restricted.underlying or "") if restricted.type == "stock" else None
            if listed and listed.type == "stock":
                merged = {"issuer": restricted.issuer or listed.issuer, "tags": restricted.tags + listed.tags}
                securities[code] = replace(listed, name=restricted.name, lockup_end=restricted.lockup_end, **merged)
        return securities

    return market.memo("limits.securities", resolve)


def held(day: FundDay, close: Close) -> Lines:
    """The lines for the close's positions, open deals, balances and unsettled trades."""
    lines, securities = Lines(), securities_of(day.market)
    by_type, margin = lines.by_type, ZERO
    for position in close.positions:
        security = securities.get(code := position.security)
        if security is None:
            lines.missing[""].append(f"{code} in securities.csv")
        elif (kind := security.type) in FUTURES:
            lots = abs(position.quantity)
            value = lots * position.price * (security.multiplier or ZERO)
            lines.add(Line(kind, code, value, lots, security, short=position.quantity < 0))
            margin += value * (security.margin_rate or ZERO)
            if security.margin_rate is None:
                lines.missing["uncovered_margin"].append(f"margin_rate of {code} in securities.csv")
        else:
            by_type[kind].append(
                Line(kind, code, position.market_value + position.interest, position.quantity, security)
            )
    for deal in close.deals:
        lines.add(_deal_line(day, close, deal))
    balances = {
        "bank": close.bank,
        "futures_account": close.futures_account,
        "reserve": close.lines.get("reserve", ZERO) + close.lines.get("margin", ZERO),
        "uncovered_margin": max(ZERO, margin - close.futures_account),
    }
    for name, amount in balances.items():
        if amount:
            lines.add(Line(name, name, amount))
    for due in close.dues:
        if due.kind == "trades":
            line_type = "receivable" if due.amount > 0 else "payable"
            lines.add(Line(line_type, f"{due.subject} {due.date}", abs(due.amount), due=due.date))
    return lines


def traded(day: FundDay, close: Close) -> Lines:
    """The lines for the day's trades and new deals. The opening day has none."""
    lines = Lines()
    if day.previous is None:
        return lines
    for trade in day.of(Trade):
        if security := securities_of(day.market).get(trade.security):
            value, short, is_reduction = (
                consideration(day, trade, security),
                trade.side.endswith("short"),
                reduces(trade),
            )
            lines.add(
                Line(security.type, trade.security, value, trade.quantity, security, None, trade, short, is_reduction)
            )
    for deal in close.deals:
        if deal.start > day.previous:
            lines.add(_deal_line(day, close, deal))
    return lines


def reduces(trade: Trade) -> bool:
    """Whether the trade is a sale, or closes a future."""
    return trade.side == "sell" or trade.side.startswith("close")


def consideration(day: FundDay, trade: Trade, security: Security) -> Decimal:
    """The trade's value in yuan, with accrued interest and without fees. For a future, the contract value."""
    value = trade.quantity * trade.price
    if security.type in FUTURES:
        return value * (security.multiplier or ZERO)
    if trade.fx_rate:
        value *= trade.fx_rate
    elif (currency := foreign_currency(security)) and (fx := day.market.fx(currency)):
        value *= fx.rate
    return value + (trade.interest or ZERO)


def _deal_line(day: FundDay, close: Close, deal: OpenDeal) -> Line:
    if deal.type != "lending":
        return Line(deal.type, deal.deal_id, deal.principal, deal=deal)
    lent = deal.quantity or ZERO
    position = next((position for position in close.positions if position.security == deal.security), None)
    value = position.market_value * lent / position.quantity if position else deal.principal
    return Line(deal.type, deal.deal_id, value, lent, day.market.securities.get(deal.security or ""), deal)
