"""A close against the bank's, the depository's, the registrar's and the futures broker's statements."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import combinations

from fundops.cash.flows import forecast, moved, next_trading_day, total
from fundops.messages import Message, Text, msg
from fundops.model.cash import Difference, Flow, Reconciled, Reconciliation
from fundops.model.close import Close
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import market_of
from fundops.model.rows import Row
from fundops.model.rows.cash import BankBalance, DepositoryHolding, FuturesStatement, RegisteredShares
from fundops.model.rows.fund import CashMovement, Confirmation, Trade

STATEMENTS: Mapping[Reconciled, type[Row]] = {
    "cash": BankBalance,
    "holdings": DepositoryHolding,
    "shares": RegisteredShares,
    "futures": FuturesStatement,
}
_MOST_ITEMS = 4  # among more, some set would match by chance
_ADDS = ("buy", "open_long", "close_short")


def reconcile(day: FundDay, close: Close, previous: Close | None, rows: Sequence[Row]) -> Iterator[Reconciliation]:
    """One result for each kind of statement in `rows`, which are dated this day."""
    for bank in (row for row in rows if isinstance(row, BankBalance)):
        early = [flow for flow in forecast(day, close) if flow.date == next_trading_day(day)]
        yield _balance(day, "cash", close.bank, bank.balance, bank, moved(day, close), early)
    for futures in (row for row in rows if isinstance(row, FuturesStatement)):
        signs = {"to_futures": 1, "from_futures": -1}
        late = [
            Flow(row.date, row.type, "", row.amount * signs[row.type])
            for row in day.of(CashMovement)
            if row.type in signs
        ]
        yield _balance(day, "futures", close.futures_account, futures.equity, futures, late, [])
    if holdings := [row for row in rows if isinstance(row, DepositoryHolding)]:
        yield _holdings(day, close, previous, holdings)
    if register := [row for row in rows if isinstance(row, RegisteredShares)]:
        yield _shares(day, close, previous, register)


def _balance(
    day: FundDay, of: Reconciled, ours: Decimal, theirs: Decimal, row: Row, late: list[Flow], early: list[Flow]
) -> Reconciliation:
    """Compares a balance. It is a timing difference if some of today's or tomorrow's flows add up to it."""
    if ours == theirs:
        return Reconciliation(day.fund, day.date, of, [])
    timing: Text = ""
    if items := _adding_up_to(ours - theirs, late):
        of_registrar = any(flow.kind == "registrar" for flow in items)
        timing = msg("timing.late-registrar" if of_registrar else "timing.late-cash", flows=map(_describe, items))
    elif items := _adding_up_to(theirs - ours, early):
        timing = msg("timing.early-cash", flows=map(_describe, items))
    return Reconciliation(day.fund, day.date, of, [Difference("", ours, theirs, timing, row.file, row.row)])


def _adding_up_to(amount: Decimal, flows: list[Flow]) -> Sequence[Flow]:
    sizes = [*range(1, (_MOST_ITEMS if len(flows) <= 24 else 2) + 1), len(flows)]
    return next((subset for size in sizes for subset in combinations(flows, size) if total(subset) == amount), ())


def _describe(flow: Flow) -> Message:
    if flow.subject:
        return msg("timing.flow-of", kind=flow.kind, subject=flow.subject, amount=flow.amount)
    return msg("timing.flow", kind=flow.kind, amount=flow.amount)


def _holdings(day: FundDay, close: Close, previous: Close | None, rows: Sequence[DepositoryHolding]) -> Reconciliation:
    """A depository's file covers its own market, so only the markets that the rows name are compared."""
    theirs = {row.security: row for row in rows}
    first = {market_of(row.security): row for row in reversed(rows)}
    ours, before = _quantities(day, close, theirs), _quantities(day, previous, theirs) if previous else {}
    traded: dict[str, Decimal] = defaultdict(Decimal)
    for trade in day.of(Trade):
        traded[trade.security] += trade.quantity if trade.side in _ADDS else -trade.quantity
    differences = []
    for code in sorted(ours.keys() | theirs.keys()):
        booked, stated = ours.get(code, Decimal(0)), theirs[code].quantity if code in theirs else Decimal(0)
        if booked == stated or market_of(code) not in first:
            continue
        timing: Text = ""
        if previous and stated in (booked - traded[code], before.get(code, 0)):
            timing = msg("timing.late-trades" if stated == booked - traded[code] else "timing.late-movements")
        elif previous and stated == before.get(code, 0) + traded[code]:
            timing = msg("timing.late-action")
        row = theirs.get(code) or first[market_of(code)]
        differences.append(Difference(code, booked, stated, timing, row.file, row.row if code in theirs else 0))
    return Reconciliation(day.fund, day.date, "holdings", differences, sorted({*map(market_of, ours)} - first.keys()))


def _quantities(day: FundDay, close: Close, stated: Mapping[str, Row]) -> dict[str, Decimal]:
    """Quantities as a depository counts them: with side pockets, without lent stock, under the listed code."""
    held: dict[str, Decimal] = defaultdict(Decimal)
    for position in (*close.positions, *(position for pocket in close.pockets for position in pocket.positions)):
        code = position.security
        if code not in stated and (security := day.market.securities.get(code)) and security.type == "stock":
            code = security.underlying or code
        held[code] += position.quantity - (position.lent or 0)
    return held


def _shares(day: FundDay, close: Close, previous: Close | None, rows: Iterable[RegisteredShares]) -> Reconciliation:
    by_class: dict[str, list[RegisteredShares]] = defaultdict(list)
    for row in rows:
        by_class[row.share_class].append(row)
    ours = {nav.share_class: nav.shares for nav in close.classes}
    before = {nav.share_class: nav.shares for nav in previous.classes} if previous else {}
    differences = []
    for name, class_rows in sorted(by_class.items()):
        counted = [row for row in class_rows if not row.distributor] or class_rows  # a total is not added to its parts
        booked, stated = ours.get(name, Decimal(0)), sum((row.shares for row in counted), Decimal(0))
        if booked == stated:
            continue
        dealt = sum(
            row.shares if row.issues_shares else -row.shares for row in day.of(Confirmation) if row.share_class == name
        )
        timing: Text = ""
        if name in before and stated in (booked - dealt, before[name]):
            timing = msg("timing.late-confirmations" if stated == booked - dealt else "timing.late-movements")
        elif name in before and stated == before[name] + dealt:
            timing = msg("timing.late-income")
        differences.append(Difference(name, booked, stated, timing, counted[0].file, counted[0].row))
    uncovered = sorted(name for name, shares in ours.items() if shares and name not in by_class)
    return Reconciliation(day.fund, day.date, "shares", differences, uncovered)
