"""Whether tomorrow's payments are covered by the bank, and exchange repos by the bonds pledged."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from fundops.cash.flows import on_exchange, total
from fundops.messages import msg
from fundops.model.cash import Flow
from fundops.model.close import Close
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.rows.cash import Pledge, PledgeRate


def check_cash(day: FundDay, bank: Decimal, forecast: Sequence[Flow]) -> Iterator[Finding]:
    """Reports if the bank cannot pay the next exchange settlement, or if the forecast goes below zero."""
    tomorrow, cover = day.calendar.add_trading(day.date, day.terms.valuation.lag + 1), day.terms.cash.cover
    due = [flow for flow in forecast if flow.date == tomorrow]
    left = bank + total(flow for flow in forecast if flow.date < tomorrow)  # what has moved, but is not yet booked
    exchange = total(filter(on_exchange, due))
    # Money that need only arrive in the afternoon cannot meet the morning's settlement.
    in_by = day.terms.settlement.in_by
    early = total(flow for flow in due if flow.kind == "registrar" and flow.amount > 0 and "" < in_by <= cover.by)
    short = -(left + early + exchange) if exchange < 0 else 0
    if short > 0:
        message = msg("settlement-shortfall", bank=left, short=short, settlement=-exchange, date=tomorrow)
        remedy = msg("remedy.bring-money", time=cover.by)
        if cover.pledge:
            remedy = msg("remedy.bring-money-or-collateral", time=cover.by, collateral=short * cover.pledge)
        yield finding("alert", message, remedy=remedy, fund=day.fund)
    balance = left
    for date, flows in groupby((flow for flow in forecast if flow.date >= tomorrow), lambda flow: flow.date):
        balance += (net := total(flows))
        if net < 0 and -balance > max(short, 0):
            severity: Severity = "alert" if date == tomorrow else "warning"
            yield finding(severity, msg("cash-shortfall", date=date, short=-balance), fund=day.fund)
            return


def check_collateral(day: FundDay, close: Close) -> Iterator[Finding]:
    """Checks each exchange's pledge pool. Tonight's rates apply from T+2, which leaves time to pledge more."""
    repos = [deal for deal in close.deals if deal.type == "repo"]
    for market in ("SH", "SZ", "BJ") if repos else ():
        borrowed = sum(deal.principal for deal in repos if (deal.market or "").upper() == market)
        if not borrowed:
            continue
        pledges = [row for row in day.of(Pledge) if row.security.endswith(f".{market}")]
        if not pledges:
            yield finding("alert", msg("collateral-unchecked", repos=borrowed, market=market), market, fund=day.fund)
            continue
        rates = day.market.memo("cash.pledge_rates", lambda: _rates(day))
        held = {position.security: position.quantity for position in close.positions}
        worth = sum(min(row.pledged, held.get(row.security, 0)) * 100 * rates.get(row.security, 0) for row in pledges)
        if worth < borrowed:
            message = msg("collateral-shortfall", market=market, worth=worth, short=borrowed - worth)
            if unrated := [row.security for row in pledges if row.pledged and row.security not in rates]:
                message = msg("collateral-shortfall.unrated", shortfall=message, securities=unrated)
            remedy = msg("remedy.pledge-more", date=day.calendar.add_trading(day.date, 2))
            yield finding("alert", message, market, remedy=remedy, fund=day.fund)


def _rates(day: FundDay) -> dict[str, Decimal]:
    """A rate given in percent would cover anything, so it counts as none."""
    return {
        row.security: row.conversion_rate for row in day.market.standing(PledgeRate) if 0 <= row.conversion_rate < 2
    }
