"""The proof (净值变动验证): is the day's change in each line what prices, time, dealing and reported income explain?

Both books follow one manual, so an event that the manual misses is wrong in both. The proof imports neither book, and
never reads a journal or an account. What is expected comes from the previous close, the feeds, the terms and the
decisions. The day's close gives the balances to be proved, and says which dues reached the bank.
"""

from fundops.model.close import Close
from fundops.model.inputs import FundDay
from fundops.model.proof import Proof
from fundops.review.proof import cash, charges, credit_loss, deals, futures, investors, securities, taxes
from fundops.review.proof.worksheet import Worksheet


def prove(day: FundDay, previous: Close, close: Close) -> Proof:
    """Each line's expected and actual result for the day."""
    sheet = Worksheet(day, previous, close)
    investors.explain_new_pocket(sheet)
    cash.explain_dues(sheet)
    results = securities.explain(sheet) + futures.explain(sheet)
    deals.explain(sheet)
    credit_loss.explain(sheet)
    cash.explain_movements(sheet)
    charges.explain(sheet)
    investors.explain_dealing(sheet)
    investors.explain_decisions(sheet)
    cash.explain_interest(sheet)
    investors.explain_payouts(sheet)
    taxes.explain(sheet, results)
    investors.explain_write_offs(sheet)
    return sheet.proof()
