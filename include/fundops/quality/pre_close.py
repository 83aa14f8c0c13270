"""The exchange's previous close (前收盘价) against the last close and the corporate actions that the books know."""

from decimal import Decimal

from fundops.calendar import days_after
from fundops.messages import msg
from fundops.model.findings import Finding, Severity
from fundops.model.inputs import FundDay
from fundops.model.rows.market import Price, Security
from fundops.model.tolerances import Tolerances
from fundops.quality.quotes import actions_between, ex_price
from fundops.quality.rules import at

_HONG_KONG_TICK = Decimal("0.002")  # of the price: its ticks widen as the price rises


def check_pre_close(
    day: FundDay, security: Security, last: Price, row: Price, tolerances: Tolerances, limit: Decimal
) -> Finding | None:
    """Checks a stock or a listed fund. `limit` is how far it may move in a day for which the feed has no row."""
    code, stated, close = security.security, row.pre_close, last.close
    if not (stated and close):
        return None
    is_fund, in_hong_kong = security.type == "fund", code.endswith(".HK")
    is_lof = is_fund and security.listing == "lof"  # it may go ex on the exchange a day after its NAV does
    actions = actions_between(
        day.market, code, day.calendar.add_trading(last.date, -1) if is_lof else last.date, row.date
    )
    reference = ex_price(day.market, security, close, actions, 3 if is_fund or in_hong_kong else 2)
    tick = tolerances.limit_slack / (10 if is_fund else 1)
    tick = max(tick, close * _HONG_KONG_TICK) if in_hong_kong else tick
    gap, is_below = abs(stated - reference), stated < reference
    if not gap or (gap <= tick and (actions or is_fund or in_hong_kong)) or (is_lof and not is_below):
        return None
    severity: Severity = "hold" if gap > tick else "warning"
    if actions and not is_below:
        # A company's own shares earn nothing, so its price may drop by a little less than it pays.
        cash = Decimal(sum(action.cash_per_share or 0 for action in actions))
        given_per_ten = (
            gap > 4 * tick and stated < close and abs((close - stated) * 10 - cash) <= max(10 * tick, cash / 10)
        )
        is_far = given_per_ten or gap > stated * tolerances.pre_close_gap
        is_unadjusted = in_hong_kong and stated == close  # as some sources give it
        severity = "hold" if is_far and not is_unadjusted else "warning"
    missed = _missed_days(day, last, row)
    if missed and gap <= reference * limit * missed + tick and (missed == 1 or not is_below):
        # A close that the feed left out is an equally likely cause.
        severity = "warning" if actions and severity == "warning" else "alert"
    if actions:
        message = msg(
            "pre-close.action", security=code, pre_close=stated, date=row.date, last_close=close, ex_price=reference
        )
        return at(row, severity, message, "pre_close")
    if is_fund and is_below:
        message = msg("pre-close.fund", security=code, pre_close=stated, date=row.date, last_close=close)
        return at(row, severity, message, "pre_close")
    message = msg("pre-close.no-action", security=code, pre_close=stated, date=row.date, last_close=close)
    return at(row, severity, message, "pre_close", remedy=msg("remedy.action-or-last-close", date=last.date))


def _missed_days(day: FundDay, last: Price, row: Price) -> int:
    """Its market's days between the two for which the feed has no row, not even one that shows a suspension."""
    market = "HK" if row.security.endswith(".HK") else None
    between = [
        date for date in days_after(last.date, row.date) if date < row.date and day.calendar.is_open(market, date)
    ]
    return sum(row.security not in day.market.prices(date) for date in between)
