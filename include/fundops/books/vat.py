"""VAT (增值税) by the simplified method, and its surcharges, on the day's taxable interest and gains."""

from fundops.books.book import Book
from fundops.books.chart import ACCOUNTS
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.rows.market import Security
from fundops.terms.dated import in_force
from fundops.terms.taxes import Vat
from fundops.valuation.numbers import ZERO, fen


def accrue_vat(book: Book) -> None:
    """Posts the day's VAT and surcharges, if taxes are on."""
    day, carried = book.day, book.carried
    if book.after.year != day.date.year:
        carried.taxable_gains = ZERO
    elif book.after.month != day.date.month:  # a month's tax is final, and only a loss goes on to the next
        carried.taxable_gains = min(carried.taxable_gains, ZERO)
    vat = in_force(day.terms.taxes.vat, day.date) if day.taxes else None
    if vat is None:
        return
    interest = sum((amount for security, amount in book.earned if _interest_is_taxed(vat, security)), ZERO)
    before = carried.taxable_gains
    carried.taxable_gains += sum(
        amount
        for security, amount in book.gained
        if security.type in vat.gains_on and "tax_exempt" not in security.tags
    )
    taxable = interest + max(carried.taxable_gains, ZERO) - max(before, ZERO)
    tax = fen(taxable * vat.rate / (1 + vat.rate))
    surcharges = fen(tax * vat.surcharges)
    postings = [Posting("6111.vat", tax), Posting("6802", surcharges), Posting(ACCOUNTS["taxes"], -tax - surcharges)]
    book.post("fees", msg("memo.vat", taxable=taxable), postings, vat.clause or book.terms_file)


def _interest_is_taxed(vat: Vat, security: Security) -> bool:
    if "tax_exempt" in security.tags:
        return False
    is_new = security.interest_start is not None and security.interest_start >= vat.new_from
    return security.type in vat.interest_on or (is_new and security.type in vat.interest_on_new)
