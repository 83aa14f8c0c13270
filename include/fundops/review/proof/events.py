"""The day's events that change a holding's quantity or bring cash. All but income only move value."""

import datetime as dt
from collections.abc import Callable, Sequence
from decimal import ROUND_FLOOR, Decimal
from itertools import groupby

from msgspec import Struct, json

from fundops.calendar import DAY
from fundops.model.reference_prices import face, market_of, schedule_of
from fundops.model.rows.fund import Election, Trade
from fundops.model.rows.market import CorporateAction, Security
from fundops.review.proof import prices
from fundops.review.proof.bonds import BondTerms
from fundops.review.proof.holding import Holding, Lot
from fundops.review.proof.worksheet import ONE, ZERO, Worksheet, fen, total, within
from fundops.terms.dated import in_force
from fundops.terms.instruments import BONDS, CONVERTIBLES

Holdings = Callable[[str], Holding]
Arrival = tuple[str, Decimal, Decimal]  # a security, its units, and the value given up for them

_ORDER = ("distribution", "rights", "split", "merger", "redemption")


class _Waiting(Struct):
    """The units of target money funds that the previous close left waiting: security, date and units."""

    not_earning: list[tuple[str, dt.date, Decimal]] = []  # traded, and counted from that date
    unearned: list[tuple[str, dt.date, Decimal]] = []  # their income of that date had not come


def money_fund_income(sheet: Worksheet, holding_of: Holdings, held: Sequence[str]) -> None:
    """A target money fund's published income becomes units."""
    market = sheet.day.market
    waiting = json.decode(sheet.previous.carried, type=_Waiting | None) or _Waiting()
    for code in sorted({*held, *(code for code, _, _ in (*waiting.not_earning, *waiting.unearned))}):
        holding = holding_of(code)
        late = [(date, units) for fund, date, units in waiting.unearned if fund == code]
        for date, units in (*late, *((date, None) for date in sheet.dates)):
            if (row := market.prices(date).get(code)) and row.income_per_10k is not None:
                idle = total(change for fund, start, change in waiting.not_earning if fund == code and date < start)
                earned = fen((holding.quantity - idle if units is None else units) * row.income_per_10k / 10000)
                earned = max(earned, -holding.quantity)
                worth = earned * (100 if holding.security.listing == "etf" else 1)
                holding.add(earned, worth)
                holding.income += worth


def go_ex(sheet: Worksheet, holding: Holding) -> list[Arrival]:
    """Applies the corporate actions. Returns what a merger brings."""
    market, security, arrivals = sheet.day.market, holding.security, []
    for _, actions in groupby(prices.actions_of(market, security, sheet.previous.date), lambda action: action.ex_date):
        entitled = holding.quantity
        for action in sorted(actions, key=lambda action: _ORDER.index(action.kind) if action.kind in _ORDER else 0):
            if action.kind == "distribution":
                dividend = fen(entitled * _dividend(sheet, security, action))
                holding.cash += dividend
                holding.income += dividend
                holding.quantity += _whole(entitled * (action.bonus_per_share or ZERO))
            elif action.kind == "rights":
                _take_up_rights(sheet, holding, action, entitled)
            elif action.kind == "split":
                holding.quantity = _units(security.security, holding.quantity * (action.ratio or ONE))
            else:
                quantity, cash = holding.quantity, fen(holding.quantity * _cash_in_yuan(sheet, action))
                given_up = holding.give_up(quantity) - cash
                _settle(sheet, holding, cash)
                if action.into:
                    arrivals.append((action.into, _units(action.into, quantity * (action.ratio or ONE)), given_up))
    if security.type == "warrant" and (security.maturity or dt.date.max) < market.date:
        holding.remove(holding.quantity)
    return arrivals


def _take_up_rights(sheet: Worksheet, holding: Holding, rights: CorporateAction, entitled: Decimal) -> None:
    """Rights that were paid for ahead bring the shares that the payment bought."""
    security, paid = holding.security, sheet.previous.prepaid_rights.get(holding.security.security)
    fx = prices.exchange_rate(sheet.day.market, security, None if paid is None else rights.pay_date)
    price = (rights.price or ZERO) * fx
    offered = _whole(entitled * (rights.ratio or ZERO)) if paid is None else Decimal(round(paid / price))
    waivers = (row for row in sheet.day.of(Election) if (row.type, row.security) == ("waive_rights", security.security))
    in_time = (rights.ex_date, min(rights.pay_date or rights.ex_date, rights.ex_date))
    shares = offered - total(row.quantity for row in waivers if row.date in in_time)
    holding.add(shares, cost := fen(shares * price))
    _settle(sheet, holding, -cost)


def trade(sheet: Worksheet, holding: Holding, row: Trade) -> None:
    """The cash is the row's. The interest in it only moves value, as far as that much had accrued."""
    day, security = sheet.day, holding.security
    sign, fees, commission = 1 if row.side == "buy" else -1, fen(row.fees or ZERO), fen(row.commission or ZERO)
    fx = row.fx_rate or prices.exchange_rate(day.market, security, row.date)
    quantity, amount, paid_interest = row.quantity, fen(row.quantity * row.price * fx), fen(row.interest or ZERO)
    if row.amount:  # a subscription by amount
        quoted = day.market.prices(row.date).get(row.security)
        amount = fen(row.amount) - fees
        quantity = fen(amount / (quoted.nav if quoted and quoted.nav else ONE))
    interest, settles = paid_interest, _settles(sheet, row)
    cash = amount + paid_interest
    if security.type in BONDS and (bond := BondTerms(day, security, sheet.previous.date)).has_coupon:
        accrued = [bond.bought_with(settles)] if market_of(row.security) == "IB" else [bond.accrued(row.date)]
        accrued += filter(None, [bond.stated(row.date)] if market_of(row.security) != "IB" else [])
        slack = bond.a_day(row.date)
        least, most = quantity * (min(accrued) - slack) * fx, quantity * (max(accrued) + slack) / bond.kept * fx
        if row.interest is None and security.type in CONVERTIBLES and "clean_quoted" not in security.tags:
            interest = fen(quantity * accrued[-1] / bond.kept)
            amount -= interest
        elif not paid_interest and _is_full_price(sheet, holding, row.price, accrued[-1]):
            interest = fen(quantity * accrued[-1] * fx)
            amount -= interest
            holding.taxed_apart += sign * interest
        else:
            interest = fen(within(paid_interest, least, most))
        holding.taxed_apart += sign * interest * (1 - bond.kept)  # it changes hands before tax
    if sign > 0:
        holding.add(quantity, amount)
    else:
        holding.remove(quantity)
        holding.proceeds += amount + interest
    holding.lots.append(Lot(sign * quantity, settles, cash if sign > 0 else None, amount / quantity, row.date))
    holding.cash -= sign * (amount + interest)
    holding.income -= sign * interest
    holding.costs += fees + commission
    sheet.transfer(sign * cash + fees, "settlement", row.security)
    sheet.transfer(commission, "commission", row.security)


def _is_full_price(sheet: Worksheet, holding: Holding, price: Decimal, accrued: Decimal) -> bool:
    """Whether a trade's price is nearer to the market's full price than to its clean one."""
    quotes = prices.quotes(sheet, holding.security, holding.before)
    return bool(quotes) and price > quotes[0].price + (-accrued if quotes[0].full_on else accrued) / 2


def elect(sheet: Worksheet, holding: Holding, row: Election) -> list[Arrival]:
    """Applies a conversion, a put or an exercise. Returns the shares that it brings."""
    if row.type == "waive_rights":
        return []
    security, price = holding.security, row.price or ZERO
    if row.type == "reinvest":  # the dividend that was due buys the units
        holding.add(row.quantity, cost := fen(row.quantity * price * prices.exchange_rate(sheet.day.market, security)))
        holding.cash -= cost
        return []
    left = face(schedule_of(sheet.day.market, row.security), security, row.date)
    given_up = holding.give_up(row.quantity)
    holding.lots.append(Lot(-row.quantity, row.date, None, dealt=sheet.day.date))
    if row.type == "put":
        _settle(sheet, holding, fen(row.quantity * (price or left + _interest_with_put(sheet, security, row.date))))
        return []
    if row.type == "convert":
        shares = _whole(row.quantity * left / price)
        cash = fen(row.quantity * left - shares * price)
    else:
        shares = _whole(row.quantity * (row.ratio or ONE))
        cash = -fen(shares * price)
    _settle(sheet, holding, cash)
    return [(row.into or security.underlying or "", shares, given_up - cash)]


def _settle(sheet: Worksheet, holding: Holding, cash: Decimal) -> None:
    """Cash that the holding gets, or pays if negative, through the settlement line."""
    holding.cash += cash
    holding.proceeds += cash
    sheet.transfer(cash, holding.security.security, "settlement")


def _settles(sheet: Worksheet, row: Trade) -> dt.date:
    if market_of(row.security) == "IB":
        return row.settle_date or row.date
    return (row.settle_date or sheet.day.calendar.trading_from(row.date + DAY)) if row.side == "buy" else row.date


def _dividend(sheet: Worksheet, security: Security, action: CorporateAction) -> Decimal:
    """In yuan for one share, after the tax that is withheld."""
    day = sheet.day
    is_taxed = day.taxes and security.type == "stock" and security.security.endswith(".HK")
    withheld = in_force(day.terms.taxes.hk_dividends, action.ex_date) if is_taxed else None
    kept = ONE - withheld.rate if withheld and "tax_exempt" not in security.tags else ONE
    return _cash_in_yuan(sheet, action) * kept


def _cash_in_yuan(sheet: Worksheet, action: CorporateAction) -> Decimal:
    return (action.cash_per_share or ZERO) * prices.rate_of(sheet.day.market, action.currency, action.ex_date)


def _interest_with_put(sheet: Worksheet, security: Security, date: dt.date) -> Decimal:
    """What one unit had accrued, unless that has been paid as a coupon or is lost in a default."""
    bond, today = BondTerms(sheet.day, security, date - DAY), sheet.day.date
    if not bond.has_coupon or bond.in_default(today) or any(payment.coupon for payment in bond.payments(today)):
        return ZERO
    return bond.stated(date - DAY) or bond.accrued(date - DAY)


def _units(code: str, quantity: Decimal) -> Decimal:
    return fen(quantity) if code.endswith(".OF") else _whole(quantity)


def _whole(quantity: Decimal) -> Decimal:
    return quantity.to_integral_value(ROUND_FLOOR)
