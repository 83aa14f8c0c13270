"""Distributions of profit (收益分配): the fund's rules, and the ex-date."""

from decimal import Decimal

from fundops.books.book import Book
from fundops.calendar import Calendar
from fundops.messages import Message, msg
from fundops.model.close import ClassNav, Posting
from fundops.model.decisions.books import Distribute
from fundops.model.findings import hold
from fundops.terms.model import Terms
from fundops.valuation.numbers import ZERO, fen

ROUNDING_BY_HOLDER = Decimal("0.01")  # how far, as a fraction, the registrar's total may be from ours


def distributable(figures: ClassNav) -> Decimal:
    """可供分配利润: the lower of undistributed profit and its realised part."""
    return min(figures.undistributed or ZERO, figures.realised or ZERO)


def objections(
    proposal: Distribute, terms: Terms, calendar: Calendar, base: ClassNav | None, earlier_this_year: int
) -> list[Message]:
    """Each rule that the proposal breaks. `base` is the class as published on the base date."""
    if base is None:
        return [msg("objection.no-base", share_class=proposal.share_class, base_date=proposal.base_date)]
    rules, broken = terms.distributions, []
    total, profit = fen(base.shares * proposal.per_share), distributable(base)
    if total > profit:
        broken.append(msg("objection.too-much", total=total, profit=profit))
    elif rules.least_share and total < profit * rules.least_share:
        broken.append(msg("objection.too-little", total=total, least_share=rules.least_share, profit=profit))
    if rules.not_below_par and base.nav - proposal.per_share < 1:
        broken.append(msg("objection.below-par", nav=base.nav))
    if rules.most_a_year is not None and earlier_this_year >= rules.most_a_year:
        broken.append(msg("objection.too-many", count=earlier_this_year, allowed=rules.most_a_year))
    if rules.paid_within and proposal.pay_date > (
        latest := calendar.add_working(proposal.base_date, rules.paid_within)
    ):
        broken.append(msg("objection.paid-late", latest=latest, days=rules.paid_within))
    return broken


def distribute(book: Book) -> None:
    """Posts the distributions that go ex in this close. Call it after the day's result is shared."""
    for proposal in book.decided_today(Distribute):
        letter, this_year = proposal.share_class, book.carried.distributions
        published = book.marks.published.get(proposal.base_date, ())
        base = next((figures for figures in published if figures.share_class == letter), None)
        broken = objections(proposal, book.day.terms, book.day.calendar, base, this_year.get(letter, 0))
        broken += _counted_twice(book, proposal)
        share_class = book.classes.get(letter)
        ours = fen(share_class.shares * proposal.per_share) if share_class else ZERO
        amount = ours if proposal.amount is None else fen(proposal.amount)
        if abs(amount - ours) > ours * ROUNDING_BY_HOLDER:
            broken.append(msg("objection.amount", amount=amount, expected=ours))
        if broken or share_class is None:
            clause = book.day.terms.distributions.clause
            message = msg("distribution.breaks-rules", decision=proposal.cited, clause=clause, objections=broken)
            raise hold(message, letter)
        share_class.net_assets -= amount
        share_class.paid_out += proposal.per_share
        share_class.distributed = (share_class.distributed or 0) + proposal.per_share
        this_year[letter] = this_year.get(letter, 0) + 1
        due = book.expect("distribution", letter, -amount, proposal.date, proposal.pay_date)
        postings = [Posting("4104.distributed", amount, letter), due]
        book.post("distribution", msg("memo.distribute", per_share=proposal.per_share), postings, proposal.source)


def _counted_twice(book: Book, proposal: Distribute) -> list[Message]:
    """Profit measured before an earlier distribution went ex may already have been paid out."""
    return [
        msg("objection.same-profit", decision=other.cited)
        for other in book.day.decided(Distribute)
        if other.share_class == proposal.share_class
        and proposal.base_date < other.date
        and (other.date, other.id) < (proposal.date, proposal.id)
    ]
