"""Distributions of profit (收益分配): the fund's rules, and the ex-date."""

from decimal import Decimal

from fundops.books.book import Book
from fundops.calendar import Calendar
from fundops.model.book_decisions import Distribute
from fundops.model.close import ClassNav, Posting
from fundops.terms.model import Terms
from fundops.valuation.numbers import ZERO, fen
from fundops.valuation.trouble import hold

ROUNDING_BY_HOLDER = Decimal("0.01")  # how far, as a fraction, the registrar's total may be from ours


def distributable(figures: ClassNav) -> Decimal:
    """可供分配利润: the lower of undistributed profit and its realised part."""
    return min(figures.undistributed or ZERO, figures.realised or ZERO)


def objections(
    proposal: Distribute, terms: Terms, calendar: Calendar, base: ClassNav | None, earlier_this_year: int
) -> list[str]:
    """Each rule that the proposal breaks. `base` is the class as published on the base date."""
    if base is None:
        return [f"class {proposal.share_class} has no published figures for the base date {proposal.base_date}"]
    rules, found = terms.distributions, []
    total, profit = fen(base.shares * proposal.per_share), distributable(base)
    if total > profit:
        found.append(f"{total} is more than the distributable profit of {profit}")
    elif rules.least_share and total < profit * rules.least_share:
        found.append(f"{total} is less than {rules.least_share:.0%} of the distributable profit of {profit}")
    if rules.not_below_par and base.nav - proposal.per_share < 1:
        found.append(f"it would take the NAV of {base.nav} below par")
    if rules.most_a_year is not None and earlier_this_year >= rules.most_a_year:
        found.append(f"the class has made {earlier_this_year} this year, and {rules.most_a_year} are allowed")
    if rules.paid_within and proposal.pay_date > (
        latest := calendar.add_working(proposal.base_date, rules.paid_within)
    ):
        found.append(f"it must be paid by {latest}, {rules.paid_within} working days after the base date")
    return found


def distribute(book: Book) -> None:
    """After the day's result is shared."""
    for proposal in book.decided_today(Distribute):
        letter, made = proposal.share_class, book.carried.distributions
        published = book.marks.published.get(proposal.base_date, ())
        base = next((figures for figures in published if figures.share_class == letter), None)
        found = objections(proposal, book.day.terms, book.day.calendar, base, made.get(letter, 0))
        found += _counted_twice(book, proposal)
        one = book.classes.get(letter)
        ours = fen(one.shares * proposal.per_share) if one else ZERO
        amount = ours if proposal.amount is None else fen(proposal.amount)
        if abs(amount - ours) > ours * ROUNDING_BY_HOLDER:
            found.append(f"its amount of {amount} is far from the {ours} that the class's shares give")
        if found or one is None:
            clause = book.day.terms.distributions.clause
            message = f"the distribution of {proposal.source} breaks the rules {clause}: {'; '.join(found)}"
            raise hold("distribution", letter, message, "Withdraw that decision, and record one that meets them.")
        one.net_assets -= amount
        one.paid_out += proposal.per_share
        one.distributed = (one.distributed or 0) + proposal.per_share
        made[letter] = made.get(letter, 0) + 1
        due = book.expect("distribution", letter, -amount, proposal.date, proposal.pay_date)
        postings = [Posting("4104.distributed", amount, letter), due]
        book.post("distribution", f"Distribute {proposal.per_share} a share", postings, proposal.source)


def _counted_twice(book: Book, proposal: Distribute) -> list[str]:
    """Profit measured before an earlier distribution went ex may already have been paid out."""
    return [
        f"its base date is before the ex-date of {other.source}, which paid from the same profit"
        for other in book.day.decided(Distribute)
        if other.share_class == proposal.share_class
        and proposal.base_date < other.date
        and (other.date, other.id) < (proposal.date, proposal.id)
    ]
