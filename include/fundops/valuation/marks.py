"""The day's price of everything that a fund holds or comes to hold."""

import datetime as dt
from collections.abc import Callable, Iterator

from msgspec import Struct

from fundops.messages import msg
from fundops.model.close import ClassNav, Close
from fundops.model.decisions.books import Distribute, ResumeValuation, SuspendValuation
from fundops.model.findings import Finding, Held, hold
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Confirmation, Election, Opening, Trade
from fundops.model.rows.market import Security
from fundops.valuation.bonds import bond_of
from fundops.valuation.defaults import late_defaults
from fundops.valuation.pricing import Mark, Pricer
from fundops.valuation.quotes import actions_on, security_of


class Marks(Struct, omit_defaults=True):
    """The result of the `value` step for one fund."""

    prices: dict[str, Mark]
    unpriced: dict[str, tuple[Finding, ...]] = {}  # these hold the fund only if it still owns them at the close
    published: dict[dt.date, list[ClassNav]] = {}  # earlier days at which investors dealt, or a profit was measured
    notes: tuple[Finding, ...] = ()  # about bonds that the fund may no longer hold


def mark(day: FundDay, previous: Close | None, earlier: Callable[[dt.date], Close | None]) -> Marks:
    """Prices all that the fund holds or may receive today. `earlier` loads the close of an earlier date."""
    _require_valuation(day)
    held = {position.security: position for position in previous.positions} if previous else {}
    pricer = Pricer(day, held)
    common = _common_marks(day, pricer)
    marks = Marks({})
    sold = [trade.security for trade in previous.unsettled] if previous else []
    for code in (*held, *sold, *_securities_received(day, [*held])):
        if unit_mark := common.get(code):
            marks.prices[code] = unit_mark
            continue
        security = security_of(day.market, code)
        try:
            marks.prices[code] = unit_mark = pricer.mark(security)
        except Held as trouble:
            marks.unpriced[code] = trouble.findings
        else:
            if _is_common(day, security, unit_mark):
                common[code] = unit_mark
    if previous:
        dates = {row.trade_date for row in day.of(Confirmation)}
        dates |= {decision.base_date for decision in day.decided(Distribute) if decision.date > previous.date}
        closes = (previous if date == previous.date else earlier(date) for date in sorted(dates) if date < day.date)
        marks.published = {close.date: close.classes for close in closes if close}
        marks.notes = tuple(late_defaults(day, previous, earlier))
    return marks


def _require_valuation(day: FundDay) -> None:
    decisions = [decision for decision in day.decisions if isinstance(decision, SuspendValuation | ResumeValuation)]
    last = max(decisions, key=lambda decision: (decision.date, decision.id), default=None)
    if isinstance(last, SuspendValuation):
        message = msg("valuation-suspended.decided", decision=last.cited, reason=last.reason)
        raise hold(message, remedy=msg("remedy.resume-valuation", fund=day.fund, date=last.date))


def _securities_received(day: FundDay, held: list[str]) -> Iterator[str]:
    """The securities that the day's events may bring."""
    market = day.market
    if day.previous is None:
        rows = [row for row in day.of(Opening) if row.item in ("position", "short")]
        yield from (security_of(market, row.id, row, "id").security for row in rows)
        return
    yield from (security_of(market, trade.security, trade).security for trade in day.of(Trade))
    for election in day.of(Election):
        into = election.into or security_of(market, election.security, election).underlying
        if into and election.type in ("convert", "exercise"):
            yield security_of(market, into, election, "into").security
    if any(action.into for actions in market.actions(day.previous).values() for action in actions):
        for code in held:
            for action in actions_on(market, security_of(market, code), day.previous):
                if action.into:
                    yield security_of(market, action.into, action, "into").security


def _common_marks(day: FundDay, pricer: Pricer) -> dict[str, Mark]:
    """The marks that other funds with the same methods have already worked out today."""
    carries = any(position.method == "carried" or position.set_aside for position in pricer.held.values())
    if pricer.agreed or pricer.indexed or pricer.taken_on or carries:
        return {}
    valuation = day.terms.valuation
    methods = (
        valuation.bond_price,
        valuation.full_price_less,
        valuation.exchangeable_price,
        day.taxes and day.terms.taxes,
    )
    return day.market.memo(("books.marks", methods), dict)


def _is_common(day: FundDay, security: Security, mark: Mark) -> bool:
    """Whether other funds can use the mark: it does not depend on what this fund held yesterday."""
    if mark.date != day.date or mark.method == "cost":
        return False
    if mark.accrued is None or bond_of(day.market, security).has_coupon:
        return True
    row = day.market.prices(day.date).get(security.security)
    return bool(row and row.accrued)
