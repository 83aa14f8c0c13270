"""Checks that a fund's new securities are known, and that its trades are close to the day's market."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from fundops.messages import msg
from fundops.model.close import Close
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import schedule_of
from fundops.model.rows import Row
from fundops.model.rows.fund import CashMovement, Opening, Trade
from fundops.model.rows.market import Security
from fundops.model.tolerances import Tolerances
from fundops.quality.quotes import RECENT, Quote, actions_between, ex_price, quotes
from fundops.quality.rules import at, recheck
from fundops.terms.instruments import BONDS
from fundops.terms.parties import same_party

_MULTIPLIERS = {"IF": 300, "IH": 300, "IC": 200, "IM": 200, "TS": 20_000, "TF": 10_000, "T": 10_000, "TL": 10_000}
_MOST_BROKERAGE = Decimal("0.003")  # of the consideration
_LEAST_BROKERAGE = Decimal(5)  # yuan


def check_new_holdings(day: FundDay, previous: Close | None) -> Iterator[Finding]:
    """Checks the reference data of each security that the fund trades or opens with, and did not hold before."""
    new: dict[str, Row] = {trade.security: trade for trade in reversed(day.of(Trade))}
    if previous is None:
        new |= {row.id: row for row in day.of(Opening) if row.item == "position"}
    elif new:
        for position in previous.positions:
            new.pop(position.security, None)
    for code, row in sorted(new.items()):
        field = "security" if isinstance(row, Trade) else "id"
        if (security := day.market.securities.get(code)) is None:
            unknown = at(row, "hold", msg("unknown-security.new-holding", security=code), field)
            yield replace(unknown, subject=code, firm=True)
        else:
            yield from recheck(security)
            stated, listed = security.multiplier, _MULTIPLIERS.get(re.sub(r"\d{4}\.CFE$", "", code))
            if stated and listed and stated != listed:
                message = msg("multiplier", security=code, multiplier=stated, listed=listed)
                yield at(security, "alert", message, "multiplier")
            for period in schedule_of(day.market, code):
                yield from recheck(period)
            # Valuation reports a missing price only for what is still held at the close.
            if previous and not _net_quantity(day, code) and not any(quotes(day.market, security)):
                yield at(row, "hold", msg("no-price.traded", security=code), field)


def _net_quantity(day: FundDay, code: str) -> Decimal:
    trades = (trade for trade in day.of(Trade) if trade.security == code)
    return sum(
        (trade.quantity if trade.side.startswith(("buy", "open")) else -trade.quantity for trade in trades), Decimal(0)
    )


def check_trade_figures(day: FundDay, tolerances: Tolerances) -> Iterator[Finding]:
    """Checks each trade's price, fees, exchange rate and interest."""
    for trade in day.of(Trade):
        if (security := day.market.securities.get(trade.security)) is None or trade.quantity <= 0:
            continue
        trade_id, code = trade.trade_id, trade.security
        recent = quotes(day.market, security, trade.date - RECENT)
        quote = next((quote for quote in recent if quote.date <= trade.date), None)
        if quote and _is_off_market(
            day, trade, security, quote, tolerances.trade_price_factor, quoted_before=any(recent)
        ):
            message = msg(
                "trade-price", trade=trade_id, security=code, price=trade.price, quote=quote.price, date=quote.date
            )
            yield at(trade, "hold", message, "price")
        worth = trade.quantity * trade.price * (security.multiplier or 1)
        costs = (trade.fees or 0) + (trade.commission or 0)
        if costs > max(tolerances.fee_floor, worth * tolerances.fee_share):
            message = msg("trade-fees", trade=trade_id, security=code, fees=costs, consideration=worth)
            yield at(trade, "hold", message, "fees")
        parity = day.market.fx(security.currency or "HKD", trade.date) if trade.fx_rate else None
        if trade.fx_rate and parity and abs(trade.fx_rate - parity.rate) > parity.rate * tolerances.trade_fx:
            message = msg("trade-fx", trade=trade_id, security=code, rate=trade.fx_rate, parity=parity.rate)
            yield at(trade, "hold", message, "fx_rate", remedy=msg("remedy.yuan-per-unit"))
        if trade.interest and trade.interest > trade.quantity * _max_interest(security):
            message = msg(
                "trade-interest", trade=trade_id, security=code, interest=trade.interest, quantity=trade.quantity
            )
            yield at(trade, "hold", message, "interest")


def check_own_fund_fees(day: FundDay) -> Iterator[Finding]:
    """Holds on a subscription fee for a fund of the same manager, ETFs aside."""
    for trade in day.of(Trade):
        fund, fees = day.market.securities.get(trade.security), (trade.fees or 0) + (trade.commission or 0)
        if not (fees and trade.side == "buy" and fund and fund.type == "fund" and fund.listing != "etf"):
            continue
        # A purchase on an exchange pays a broker, which is no subscription fee.
        is_listed = fund.listing in ("lof", "closed") and not trade.security.endswith(".OF")
        is_brokerage = is_listed and fees <= max(trade.quantity * trade.price * _MOST_BROKERAGE, _LEAST_BROKERAGE)
        if same_party(fund.manager, day.terms.manager) and not is_brokerage:
            message = msg("own-fund-fee", trade=trade.trade_id, security=trade.security, fees=fees)
            yield at(trade, "hold", message, "fees" if trade.fees else "commission")


def check_cash_movements(day: FundDay, previous: Close, tolerances: Tolerances) -> Iterator[Finding]:
    """Alerts on a large income or expense. Nothing else checks these amounts, and they change the NAV directly."""
    for row in day.of(CashMovement):
        if row.type in ("income", "expense") and row.amount > previous.net_assets * tolerances.cash_alert:
            limit = tolerances.cash_alert.normalize()
            message = msg("large-movement", type=row.type, ref=row.ref, amount=row.amount, limit=limit)
            yield at(row, "alert", message, "amount")


def _is_off_market(
    day: FundDay, trade: Trade, security: Security, quote: Quote, factor: Decimal, *, quoted_before: bool
) -> bool:
    price = quote.price
    if quote.date < trade.date:
        price = ex_price(
            day.market, security, price, actions_between(day.market, trade.security, quote.date, trade.date), 4
        )
    # A listing's first pre_close is the issue price, so an allotment is not far below that.
    before = (quote.row.pre_close if quote.row else None) or 0
    debut = security.type == "stock" and not quoted_before and trade.price * factor >= before
    cheap = trade.price * factor < price and not _is_allotment(trade, security, debut=debut)
    return cheap or trade.price > price * factor


def _is_allotment(trade: Trade, security: Security, *, debut: bool) -> bool:
    """Whether it was bought from the issuer: in a placement, or in an offering before the market has priced it."""
    if trade.side != "buy":
        return False
    if "unlisted" in security.tags or (security.lockup_end and security.lockup_end >= trade.date):
        return True
    return security.list_date >= trade.date if security.list_date else debut


def _max_interest(security: Security) -> Decimal:
    """The most accrued interest for one unit: twice a year's coupon, to allow for a rate that has stepped up."""
    if security.type not in BONDS:
        return Decimal(0)
    return max(security.coupon_rate * 200, Decimal(5)) if security.coupon_rate and security.frequency else Decimal(100)
