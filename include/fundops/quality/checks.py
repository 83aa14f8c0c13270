"""The checks that need a fund's own holdings: one set before its NAV is calculated, and one after."""

from msgspec.structs import replace

from fundops.messages import msg
from fundops.model.close import ClassNav, Close
from fundops.model.decisions.books import FairValue
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.tolerances import Tolerances
from fundops.quality.dealing import Navs, check_confirmations
from fundops.quality.exchanges import check_elections, check_exchanges
from fundops.quality.prices import check_money_funds, check_prices
from fundops.quality.scope import securities_of
from fundops.quality.trades import check_cash_movements, check_new_holdings, check_own_fund_fees, check_trade_figures


def check_fund(day: FundDay, previous: Close | None, navs: Navs, tolerances: Tolerances) -> list[Finding]:
    """Checks the day's new holdings, prices, trades, elections, cash and confirmations, before the NAV."""
    fair_valued = {value.security for value in day.decided(FairValue) if day.date <= (value.until or value.date)}
    findings = list(check_new_holdings(day, previous))
    findings += check_money_funds(day, securities_of(day, previous) - fair_valued, tolerances)
    if previous is not None:  # the opening books nothing, and its own check is that it adds up
        findings += check_prices(day, previous, fair_valued, tolerances)
        findings += check_trade_figures(day, tolerances)
        findings += check_own_fund_fees(day)
        findings += check_elections(day, previous, tolerances)
        findings += check_exchanges(day, previous, tolerances)
        findings += check_cash_movements(day, previous, tolerances)
        findings += check_confirmations(day, navs, tolerances)
    return [replace(problem, fund=day.fund) for problem in findings]


def check_nav(day: FundDay, close: Close, previous: Close | None, tolerances: Tolerances) -> list[Finding]:
    """Checks that no class's NAV or daily income has moved too far."""
    if close.payouts or any(pocket.opened == close.date for pocket in close.pockets):
        return []  # a decision has taken assets out of the NAV
    before = {nav.share_class: nav for nav in previous.classes} if previous else {}
    findings = (_check_class(day, nav, before.get(nav.share_class), tolerances) for nav in close.classes if nav.shares)
    return list(filter(None, findings))


def _check_class(day: FundDay, now: ClassNav, last: ClassNav | None, tolerances: Tolerances) -> Finding | None:
    name = now.share_class
    remedy = msg("remedy.look-for-wrong-figure")
    if now.income_per_10k is not None and abs(now.income_per_10k) > tolerances.income_alert:
        severity: Severity = "hold" if abs(now.income_per_10k) > tolerances.income_hold else "alert"
        message = msg("income-move", share_class=name, income=now.income_per_10k, date=day.date)
        return finding(severity, message, name, remedy=remedy, fund=day.fund)
    if last and abs(now.nav + (now.distributed or 0) - last.nav) > last.nav * tolerances.nav_move:
        message = msg(
            "nav-move", share_class=name, last_nav=last.nav, nav=now.nav, limit=tolerances.nav_move.normalize()
        )
        return finding("hold", message, name, remedy=remedy, fund=day.fund)
    return None
