"""The registrar's confirmations against the NAVs that were published."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from fundops.model.findings import Finding
from fundops.model.fund_rows import Confirmation
from fundops.model.inputs import FundDay
from fundops.model.tolerances import Tolerances
from fundops.quality.rules import at

# Every published version's NAV for a trade date and class: [] if there is none, None if before the opening.
Navs = Callable[[dt.date, str], Sequence[Decimal] | None]

_ASK = "Ask the registrar to confirm it again."


def check_confirmations(day: FundDay, navs: Navs, tolerances: Tolerances) -> Iterator[Finding]:
    for row in day.of(Confirmation):
        about = f"Confirmation {row.serial}"
        if row.share_class not in day.terms.classes:
            message = f"{about} is for class {row.share_class}, and the fund has {', '.join(day.terms.classes)}"
            yield at(row, "unknown-class", "hold", message, "Mend the row, or add the class to the terms.", "class")
            continue
        if row.fee_to_fund > max(tolerances.fee_floor, row.amount * tolerances.fee_share):
            message = f"{about} leaves a fee of {row.fee_to_fund} to the fund, out of {row.amount}"
            yield at(row, "confirmation-fee", "hold", message, _ASK, "fee_to_fund")
        published = navs(row.trade_date, row.share_class)
        if published is None or any(_fits(row, nav, tolerances) for nav in published):
            continue
        if published:
            at_nav = " or ".join(map(str, dict.fromkeys(published)))
            message = f"{about} gives {row.amount} for {row.shares} shares, which does not fit the NAV of {at_nav}"
            yield at(row, "confirmation-nav", "hold", f"{message} published for {row.trade_date}", _ASK, "amount")
        else:
            message = f"{about} was dealt on {row.trade_date}, for which class {row.share_class} has no published NAV"
            yield at(row, "confirmation-nav", "hold", message, "Mend its trade date.", "trade_date")


def _fits(row: Confirmation, nav: Decimal, tolerances: Tolerances) -> bool:
    return abs(row.shares * nav - row.amount) <= tolerances.confirmation_slack * (nav + 1)
