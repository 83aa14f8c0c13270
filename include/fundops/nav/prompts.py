"""Asks a person to look at a price: a suspended stock, an old discount, or a decision that prices nothing."""

from decimal import Decimal

from fundops.books.book import Book
from fundops.calendar import DAY
from fundops.messages import msg
from fundops.model.close import Position
from fundops.model.decisions.books import FairValue, IndexReturn
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import market_of
from fundops.model.rows.market import Security
from fundops.terms.dated import in_force
from fundops.valuation.index_return import indexed_price
from fundops.valuation.lockup import valuers_row
from fundops.valuation.numbers import ONE, fen

MATERIAL = Decimal("0.0025")  # of the previous net assets


def notice_idle_decisions(book: Book) -> None:
    """Alerts on a decision that prices a security which the fund does not hold."""
    decisions: list[FairValue | IndexReturn] = [*book.decided_today(FairValue), *book.decided_today(IndexReturn)]
    for decision in decisions:
        code = decision.security
        if code not in book.marks.prices and all(
            holding.security.underlying != code for holding in book.holdings.values()
        ):
            book.tell("alert", msg("idle-decision", decision=decision.cited, security=code), code)


def prompt_for_suspended(book: Book, positions: list[Position], net_assets: Decimal) -> None:
    """Asks for a decision on each suspended stock whose index has moved enough to matter. Notes old discounts."""
    day = book.day
    for position in positions:
        if position.method not in ("last-close", "lock-up", "underlying"):
            continue
        security = book.holdings[position.security].security
        if position.method == "lock-up":
            _notice_old_discount(book, security)
        if security.type != "stock":
            continue
        share = day.market.securities[security.underlying or position.security]
        code, index = share.security, share.index or day.terms.valuation.index or _benchmark_index(day)
        if index is None or not _stands_at_old_close(day, share, position):
            continue
        price = indexed_price(day.market, index, position.price, position.price_date)
        if price is None:
            message = msg("no-index.suspended", security=code, index=index)
            book.tell("warning", message, code, remedy=msg("remedy.deliver-index-closes", date=position.price_date))
            continue
        effect = fen(position.quantity * (price - position.price) * (position.fx or ONE))
        if net_assets > 0 and abs(effect) >= net_assets * MATERIAL:
            message = msg(
                "suspended-stock",
                security=code,
                price_date=position.price_date,
                index=index,
                indexed_price=price,
                price=position.price,
                effect=effect,
                share=round(effect / net_assets, 4),
            )
            remedy = msg("remedy.agree-index-return", fund=day.fund, date=day.date, security=code, index=index)
            book.tell("alert", message, code, remedy=remedy)


def _benchmark_index(day: FundDay) -> str | None:
    """The index with the largest weight in the fund's benchmark."""
    benchmark = in_force(day.terms.reports.benchmark, day.date)
    parts = [part for part in benchmark.parts if part.index] if benchmark else []
    return max(parts, key=lambda part: part.weight).index if parts else None


def _stands_at_old_close(day: FundDay, share: Security, position: Position) -> bool:
    """False on its market's holiday, and for a restricted line whose share a decision already prices."""
    market = "HK" if market_of(share.security) == "HK" else None
    if position.price_date >= day.calendar.add_open(market, day.date + DAY, -1):
        return False
    decisions: list[FairValue | IndexReturn] = [*day.decided(IndexReturn)]
    decisions += (agreed for agreed in day.decided(FairValue) if day.date <= (agreed.until or agreed.date))
    return not any(
        decision.security == share.security and decision.date >= position.price_date for decision in decisions
    )


def _notice_old_discount(book: Book, line: Security) -> None:
    row = valuers_row(book.day.market, line)
    if row and row.date < book.day.calendar.add_trading(book.day.date + DAY, -1):
        message = msg("stale-discount", security=line.security, discount=row.discount, date=row.date)
        book.tell("warning", message, line.security, row)
