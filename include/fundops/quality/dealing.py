"""The registrar's confirmations against the NAVs that were published."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from fundops.messages import msg
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Confirmation
from fundops.model.tolerances import Tolerances
from fundops.quality.rules import at

# Every published version's NAV for a trade date and class: [] if there is none, None if before the opening.
Navs = Callable[[dt.date, str], Sequence[Decimal] | None]

_CONFIRM_AGAIN = msg("remedy.confirm-again")


def check_confirmations(day: FundDay, navs: Navs, tolerances: Tolerances) -> Iterator[Finding]:
    """Checks each confirmation's class and fee, and that its amount matches a published NAV."""
    for row in day.of(Confirmation):
        if row.share_class not in day.terms.classes:
            message = msg(
                "unknown-class.confirmed", serial=row.serial, share_class=row.share_class, classes=day.terms.classes
            )
            yield at(row, "hold", message, "class")
            continue
        if row.fee_to_fund > max(tolerances.fee_floor, row.amount * tolerances.fee_share):
            message = msg("confirmation-fee", serial=row.serial, fee=row.fee_to_fund, amount=row.amount)
            yield at(row, "hold", message, "fee_to_fund", remedy=_CONFIRM_AGAIN)
        published = navs(row.trade_date, row.share_class)
        if published is None or any(_matches_nav(day, row, nav, tolerances) for nav in published):
            continue
        if published:
            message = msg(
                "confirmation-nav",
                serial=row.serial,
                amount=row.amount,
                shares=row.shares,
                navs=dict.fromkeys(published),
                trade_date=row.trade_date,
            )
            yield at(row, "hold", message, "amount", remedy=_CONFIRM_AGAIN)
        else:
            message = msg(
                "confirmation-nav.unpublished",
                serial=row.serial,
                trade_date=row.trade_date,
                share_class=row.share_class,
            )
            yield at(row, "hold", message, "trade_date")


def _matches_nav(day: FundDay, row: Confirmation, nav: Decimal, tolerances: Tolerances) -> bool:
    """A row that sums many orders has the rounding of each, so it need only give the NAV to its last decimal."""
    value = row.amount - row.unpaid_income
    if abs(row.shares * nav - value) <= tolerances.confirmation_slack * (nav + 1):
        return True
    last_digit = Decimal(1).scaleb(-day.terms.valuation.decimals_on(row.trade_date))
    return bool(row.shares) and (value / row.shares).quantize(last_digit, ROUND_HALF_UP) == nav
