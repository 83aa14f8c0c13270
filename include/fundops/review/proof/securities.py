"""Each holding at its total return: its worth at the close, less its worth before, plus the cash that it brought."""

from collections.abc import Sequence
from decimal import Decimal

from fundops.model.close import Close, Position
from fundops.model.decisions.books import FairValue
from fundops.model.reference_prices import foreign_currency
from fundops.model.rows.fund import Election, Trade
from fundops.review.proof import bond_worth, events, prices
from fundops.review.proof.bonds import BondTerms
from fundops.review.proof.holding import Holding, Lot
from fundops.review.proof.worksheet import ZERO, Taxable, Worksheet, fen, total, within
from fundops.terms.instruments import BONDS, FUTURES


def explain(sheet: Worksheet) -> list[Taxable]:
    day, previous = sheet.day, sheet.previous
    securities = day.market.securities
    before = _by_security(sheet, previous.positions)
    after = _by_security(sheet, [*sheet.close.positions, *sheet.pocketed])
    holdings: dict[str, Holding] = {}

    def holding_of(code: str) -> Holding:
        if code not in holdings:
            holdings[code] = Holding(securities[code], before.get(code), after.get(code))
        return holdings[code]

    for sign, books in ((-1, previous), (1, sheet.close)):
        for trade in books.unsettled:
            sheet.show_apart(trade.security, sign * trade.outside, "coupons")
    for trade in previous.unsettled:
        holding_of(trade.security).lots.append(Lot(trade.quantity, trade.settles, trade.amount))
    _apply_events(sheet, holding_of, before)
    agreed, today = {decision.security for decision in day.decided(FairValue)}, day.market.prices(day.date)
    for code, position in before.items():
        security, row = securities[code], today.get(code)
        is_plain = security.type == "stock" and not (security.underlying or code in holdings or code in agreed)
        if is_plain and row and row.close and not row.suspended and not foreign_currency(security):
            sheet.expect(code, "prices", fen(position.quantity * row.close) - position.market_value)  # most holdings
        else:
            holding_of(code)
    return [_explain_holding(sheet, holding) for holding in holdings.values()]


def _by_security(sheet: Worksheet, positions: Sequence[Position]) -> dict[str, Position]:
    securities = sheet.day.market.securities
    return {position.security: position for position in positions if securities[position.security].type not in FUTURES}


def _apply_events(sheet: Worksheet, holding_of: events.Holdings, before: dict[str, Position]) -> None:
    day, securities = sheet.day, sheet.day.market.securities
    events.money_fund_income(sheet, holding_of, [code for code in before if securities[code].fund_type == "money"])
    acted_on = day.market.actions(sheet.previous.date)
    touched = [
        code
        for code in before
        if code in acted_on or securities[code].underlying in acted_on or securities[code].type == "warrant"
    ]
    touched += sorted(sheet.previous.prepaid_rights.keys() - before.keys())
    for code, arrivals in [(code, events.go_ex(sheet, holding_of(code))) for code in touched]:
        _receive(sheet, holding_of, code, arrivals)
    pocketed = {position.security for pocket in sheet.previous.pockets for position in pocket.positions} - before.keys()
    for trade in sorted(day.of(Trade), key=lambda trade: (trade.date, trade.side != "buy")):
        if trade.security not in pocketed and securities[trade.security].type not in FUTURES:
            events.trade(sheet, holding_of(trade.security), trade)
    for election in day.of(Election):
        if (code := election.security) not in pocketed:
            _receive(sheet, holding_of, code, events.elect(sheet, holding_of(code), election))


def _receive(sheet: Worksheet, holding_of: events.Holdings, given: str, arrivals: list[events.Arrival]) -> None:
    """An exchange moves the old holding's value to the new one, which then takes its own price."""
    for code, units, worth in arrivals:
        holding_of(code).add(units, worth := fen(worth))
        holding_of(code).cash -= worth
        holding_of(given).cash += worth
        sheet.transfer(worth, given, code)


def _explain_holding(sheet: Worksheet, holding: Holding) -> Taxable:
    security, code, before, after = holding.security, holding.security.security, holding.before, holding.after
    opening, booked = _worth(sheet.previous, code, before), _worth(sheet.close, code, after)
    bond = BondTerms(sheet.day, security, sheet.previous.date) if security.type in BONDS else None
    if bond:
        bond_worth.collect(sheet, holding, bond)
    if bond and bond_worth.is_amortised(sheet, bond):
        closing, sold = bond_worth.at_amortised_cost(sheet, holding, bond, opening)
        traded = holding.proceeds - sold
        result = fen(closing) - opening + holding.cash
        income = result - fen(traded)
    else:
        values = bond_worth.at_market(sheet, holding, bond) if bond else _unit_values(sheet, holding, booked)
        unit, interest = min(values, key=lambda value: abs(holding.quantity * value[0] + value[1] - booked))
        result = fen(holding.quantity * unit) + fen(interest) - opening + holding.cash
        traded = total(lot.quantity * (unit - lot.price) for lot in holding.lots if unit and lot.price is not None)
        income = holding.income + fen(interest) - (opening - before.market_value if before else opening)
    sheet.expect(code, "income", income := fen(income))
    sheet.expect(code, "trades", fen(traded) - holding.costs)
    sheet.expect(code, "prices", result - income - fen(traded))
    if holding.slack:
        sheet.allow(code, "income", -holding.slack, holding.slack)
    cost_taken_out = (before.cost if before else ZERO) - (after.cost if after else ZERO)
    accrued = booked - opening - (after.market_value if after else ZERO) + (before.market_value if before else ZERO)
    interest = accrued + holding.income + holding.taxed_apart if bond else ZERO
    return Taxable(security, interest, holding.cash - holding.income - cost_taken_out)


def _worth(close: Close, code: str, position: Position | None) -> Decimal:
    outside = total(trade.outside for trade in close.unsettled if trade.security == code)
    return position.market_value + position.interest + outside if position else outside


def _unit_values(sheet: Worksheet, holding: Holding, booked: Decimal) -> list[tuple[Decimal, Decimal]]:
    """What one unit of anything but a bond may be worth, in yuan, each with no interest."""
    security, quantity = holding.security, holding.quantity
    fx = prices.exchange_rate(sheet.day.market, security)
    if security.type == "stock" and security.underlying and not prices.agreed(sheet, security.security):
        bounds = prices.locked_up(sheet, security, holding.before)
        units = [within(booked / quantity if quantity else ZERO, fx * low, fx * high) for low, high in bounds]
    else:
        units = [quote.price * fx for quote in prices.quotes(sheet, security, holding.before)]
    return [(unit, ZERO) for unit in units + holding.unit_costs(bool(units))]
