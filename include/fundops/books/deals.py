"""Deposits, repos, margin loans and securities lent: principal, and interest by the day."""

import datetime as dt
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from fundops.books import chart
from fundops.books.book import Book
from fundops.calendar import DAY, Calendar
from fundops.messages import msg
from fundops.model.close import OpenDeal, Position, Posting
from fundops.model.findings import hold, lacking
from fundops.model.rows.fund import CashMovement, Deal
from fundops.valuation.bonds import bond_of
from fundops.valuation.numbers import ZERO, fen

PREPAID = "1601"


class Kind(NamedTuple):
    """How a type of deal is booked."""

    sign: int  # 1: the fund lends
    principal: str | None  # the account; none where no cash is lent
    interest: str
    result: str
    basis: int


KINDS = {
    "deposit": Kind(1, "1002.term", "1002.term_interest", "6011.deposits", 360),
    "reverse_repo": Kind(1, "1202", "1202.interest", "6011.reverse_repo", 365),
    "lending": Kind(1, None, "1221.lending", "6011.lending", 360),
    "repo": Kind(-1, "2202", "2202.interest", "6411", 365),
    "margin_loan": Kind(-1, "2001", "2001.interest", "6411", 360),
}


def interest_through(deal: OpenDeal, date: dt.date) -> Decimal:
    """The interest that has accrued through that date, and has not been paid."""
    days = (date - (deal.interest_from or deal.start)).days + 1
    return fen(deal.principal * deal.rate * max(days, 0) / deal.basis)


def is_of_a_deal(row: CashMovement) -> bool:
    """Whether the row ends a deal or pays its interest."""
    return row.type == "deal_end" or (row.type == "interest" and (row.subject or "bank") not in chart.ACCOUNT_INTEREST)


def comes_back(calendar: Calendar, deal: OpenDeal) -> dt.date:
    """The day on which the deal is repaid: the first day from its maturity on which its market is open."""
    interbank = deal.type in ("repo", "reverse_repo") and deal.market == "IB"
    return calendar.open_from("IB" if interbank else None, deal.maturity)


def register(book: Book, row: Deal) -> OpenDeal:
    """Adds the deal to the open deals, and posts nothing. Raises `Held` if the row is not valid."""
    if row.deal_id in book.deals:
        raise hold(msg("deal.already-open", deal=row.deal_id), row.deal_id, row, "deal_id")
    if row.maturity <= row.date:
        message = msg("deal.no-term", deal=row.deal_id, date=row.date, maturity=row.maturity)
        raise hold(message, row.deal_id, row, "maturity")
    if row.type == "lending" and not (row.security and row.quantity):
        raise lacking(row, row.deal_id, "quantity" if row.security else "security", msg("need.lending"))
    book.deals[row.deal_id] = deal = OpenDeal(
        row.deal_id, row.type, row.counterparty, row.date, row.maturity, fen(row.principal), row.rate,
        row.basis or KINDS[row.type].basis, ZERO, row.market, row.callable, row.tags, row.security, row.quantity,
        fen(row.fees) if row.fees else Decimal(0),
    )  # fmt: skip
    return deal


def post_deals(book: Book) -> None:
    """Posts the new deals, the interest on all deals, their cash movements, and the repayments at maturity."""
    today = book.day.date
    for row in book.day.of(Deal):
        deal, kind = register(book, row), KINDS[row.type]
        memo = msg("memo.start-deal", type=row.type, rate=row.rate)
        if kind.principal:
            book.move("trades", memo, kind.sign * deal.principal, kind.principal, chart.BANK, deal.deal_id, row.source)
        book.move("trades", msg("memo.deal-costs"), deal.fees, PREPAID, chart.BANK, deal.deal_id, row.source)
    for deal in list(book.deals.values()):
        kind, accrued = KINDS[deal.type], _accrued(book, deal)
        change, source = kind.sign * (accrued - deal.interest), _source(deal)
        book.move("income", msg("memo.deal-interest"), change, kind.interest, kind.result, deal.deal_id, source)
        spent = _fees_spent(deal, today) - _fees_spent(deal, book.after if deal.start <= book.after else None)
        book.move("income", msg("memo.spread-deal-costs"), spent, kind.result, PREPAID, deal.deal_id, source)
        deal.interest = accrued
    # Before the repayments: a row of the weekend may be for a deal that matures on Monday.
    for movement in sorted(filter(is_of_a_deal, book.day.of(CashMovement)), key=lambda movement: movement.date):
        (end_early if movement.type == "deal_end" else _pay_interest)(book, movement)
    for deal in list(book.deals.values()):
        if comes_back(book.day.calendar, deal) <= today:
            cash = (deal.principal if KINDS[deal.type].principal else ZERO) + deal.interest
            _end(book, deal, deal.principal, cash, _source(deal))


def end_early(book: Book, row: CashMovement) -> None:
    """Ends the deal that a `deal_end` row names, or the row's `principal` of it, for the row's amount."""
    deal = book.deals.get(row.subject or "")
    if deal is None:
        raise hold(msg("deal.not-open", ref=row.ref, deal=row.subject or ""), row.ref, row, "subject")
    part = deal.principal if row.principal is None else fen(row.principal)
    if not 0 < part <= deal.principal:
        message = msg("deal.part-ended", ref=row.ref, part=part, deal=deal.deal_id, principal=deal.principal)
        raise hold(message, row.ref, row, "principal")
    _end(book, deal, part, fen(row.amount), row.source)


def _pay_interest(book: Book, row: CashMovement) -> None:
    """Clears what the deal had accrued through the day before the row's date. The difference is a result."""
    deal = book.deals.get(row.subject or "")
    if deal is None:
        raise hold(msg("cash-subject.interest", ref=row.ref, subject=row.subject), row.ref, row, "subject")
    kind, name, before = KINDS[deal.type], deal.deal_id, deal.interest
    deal.interest_from = max(row.date, deal.start)
    deal.interest = _accrued(book, deal)
    cash, cleared = kind.sign * fen(row.amount), kind.sign * (before - deal.interest)
    postings = [
        Posting(chart.BANK, cash, name),
        Posting(kind.interest, -cleared, name),
        Posting(kind.result, cleared - cash, name),
    ]
    memo = msg("memo.deal-interest-paid", type=deal.type)
    book.post("settlement" if cash == cleared else "income", memo, postings, row.source)


def check_collateral(book: Book) -> None:
    """Holds when a bond that changed owner in an outright repo (买断式回购) pays. The books do not pass that on."""
    for deal in book.deals.values():
        bond = book.day.market.securities.get(deal.security or "") if "outright" in deal.tags else None
        if bond and (paid := bond_of(book.day.market, bond).payments(max(book.after, deal.start), book.day.date)):
            message = msg("outright-payment", security=bond.security, date=paid[0].date, deal=deal.deal_id)
            book.tell("hold", message, deal.deal_id)


def require_rates(book: Book) -> None:
    """Holds the fund while it has a deposit or repo that was taken on as a plain figure, and so accrues nothing."""
    for name, line in (("deposit", "deposits"), ("reverse_repo", "reverse_repo"), ("repo", "repo")):
        with_terms = sum(deal.principal for deal in book.deals.values() if deal.type == name)
        if amount := KINDS[name].sign * book.balances[chart.ACCOUNTS[line]] - with_terms:
            book.tell("hold", msg("deal-without-rate", line=line, amount=amount), line)


def note_encumbered(book: Book, positions: list[Position]) -> None:
    """Sets the quantity of each position that is lent, or was bought with a margin loan."""
    pledged = [deal for deal in book.deals.values() if deal.security and deal.quantity]
    held = {position.security: position for position in positions} if pledged else {}
    for deal in pledged:
        position, quantity = held.get(deal.security or ""), deal.quantity or ZERO
        if deal.type == "margin_loan" and position:
            position.on_margin = min(position.quantity, (position.on_margin or 0) + quantity)
        elif deal.type == "lending":
            if position is None or position.quantity < (position.lent or 0) + quantity:
                message = msg("oversold.on-loan", deal=deal.deal_id, quantity=quantity, security=deal.security)
                raise hold(message, deal.security or "")
            position.lent = (position.lent or 0) + quantity


def _fees_spent(deal: OpenDeal, through: dt.date | None) -> Decimal:
    if through is None or not deal.fees:
        return ZERO
    return min(deal.fees, fen(deal.fees * ((through - deal.start).days + 1) / (deal.maturity - deal.start).days))


def _accrued(book: Book, deal: OpenDeal) -> Decimal:
    return interest_through(deal, min(book.day.date, comes_back(book.day.calendar, deal) - DAY))


def _source(deal: OpenDeal) -> str:
    return f"deal {deal.deal_id} of {deal.start}"


def _end(book: Book, deal: OpenDeal, part: Decimal, cash: Decimal, source: str) -> None:
    """Takes out a part of the principal with its interest. The deal's costs stay with the rest, if there is one."""
    kind, name, accrued = KINDS[deal.type], deal.deal_id, deal.interest
    if deal.quantity and part < deal.principal:
        deal.quantity = (deal.quantity * (deal.principal - part) / deal.principal).to_integral_value(ROUND_FLOOR)
    deal.principal -= part
    deal.interest = _accrued(book, deal)
    principal, interest = part if kind.principal else ZERO, accrued - deal.interest
    prepaid = ZERO if deal.principal else deal.fees - _fees_spent(deal, book.day.date)
    shortfall = kind.sign * (principal + interest - cash) + prepaid
    postings = [
        Posting(chart.BANK, kind.sign * cash, name),
        Posting(kind.principal or kind.interest, -kind.sign * principal, name),
        Posting(kind.interest, -kind.sign * interest, name),
        Posting(PREPAID, -prepaid, name),
        Posting(kind.result, shortfall, name),
    ]
    memo = msg("memo.end-part", part=part, type=deal.type) if deal.principal else msg("memo.end-deal", type=deal.type)
    book.post("income" if shortfall else "settlement", memo, postings, source)
    book.note_settled(deal.type, name, kind.sign * cash, deal.start)
    if not deal.principal:
        del book.deals[name]
