"""Corporate actions, and the rights that the fund elects to use."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from fundops.custodian import taxes
from fundops.custodian.account import Account
from fundops.custodian.lookups import KINDS, events, fx, held_of, market_of
from fundops.custodian.pricing.coupons import FACE
from fundops.custodian.trades import expect_settlement
from fundops.custodian.units import PER_FEN, scaled, whole, worth
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.rows.fund import Election
from fundops.model.rows.market import CorporateAction, Security


def corporate_actions(account: Account) -> None:
    """Books the corporate actions whose ex-date is in this close, and drops expired warrants."""
    market = account.day.market
    touched = market.actions(account.since).keys() & account.held.keys()
    touched |= {line.security for line in held_of(account, "restricted")}
    arriving: list[tuple[str, int, int]] = []  # shares from a merger have no part in their own security's events
    for security in map(account.security, sorted(touched)):
        for actions in events(market, security, account.since):
            arriving += _go_ex(account, security, actions)
    for name, quantity, cost in arriving:
        account.put_in(name, quantity, cost)
    for warrant in held_of(account, "warrants"):
        if warrant.maturity and warrant.maturity < account.day.date:
            del account.held[warrant.security]


def _go_ex(account: Account, security: Security, actions: Sequence[CorporateAction]) -> list[tuple[str, int, int]]:
    name, holding = security.security, account.held[security.security]
    entitled, arriving = holding.quantity, []
    for action in actions:
        due = action.pay_date or action.ex_date
        cash = action.cash_per_share or Decimal(0)
        if action.kind not in KINDS:
            message = msg("unknown-event.custodian", security=name, kind=repr(action.kind))
            raise hold(message, name, action, remedy=msg("remedy.restate-event", kinds=KINDS))
        if action.kind == "distribution":
            after_tax = taxes.kept_of_dividend(account, security, action.ex_date)
            account.expect("dividends", worth(entitled, cash, after_tax), due, 0, name)
            taxes.collect_dividend(account, name, cash)
            holding.quantity += whole(entitled, action.bonus_per_share or 0)
            taxes.scale_lots(account, name, 1 + (action.bonus_per_share or 0))
        elif action.kind == "rights":
            shares = max(whole(entitled, _required(action, "ratio")) - _waived(account, name, action), 0)
            price = worth(shares, _required(action, "price"), fx(account.day.market, security))
            account.put_in(name, shares, price)
            account.expect("settlement", -price, due, 0, market_of(name))
            taxes.open_lot(account, security, action.ex_date, shares)
        elif action.kind == "split":
            holding.quantity = _exchanged(name, holding.quantity, _required(action, "ratio"))
            taxes.scale_lots(account, name, _required(action, "ratio"))
        else:
            quantity, received = holding.quantity, worth(holding.quantity, cash)
            cost = account.surrender(name, quantity, action)
            account.expect("settlement", received, due, 0, market_of(name))
            account.kept.lots.pop(name, None)
            if action.kind == "merger":
                into = _security_received(account, action, action.into)
                shares = _exchanged(into.security, quantity, action.ratio or Decimal(1))
                arriving.append((into.security, shares, max(cost - received, 0)))
    return arriving


def _exchanged(name: str, quantity: int, ratio: Decimal) -> int:
    return worth(quantity, ratio) * PER_FEN if name.endswith(".OF") else whole(quantity, ratio)


def _waived(account: Account, name: str, rights: CorporateAction) -> int:
    waivers = [row for row in account.day.of(Election) if row.type == "waive_rights" and row.security == name]
    return sum(scaled(row.quantity) for row in waivers if row.date == rights.ex_date)


def elections(account: Account) -> None:
    """Books the day's conversions, puts and exercises."""
    for row in account.day.of(Election):
        if row.type == "waive_rights":
            continue
        security, quantity = account.security(row.security, row), scaled(row.quantity)
        cost = account.surrender(row.security, quantity, row)
        if row.type == "put":
            expect_settlement(account, row, worth(quantity, row.price or FACE))
            continue
        into, price = _security_received(account, row, row.into or security.underlying), _required(row, "price")
        if row.type == "convert":
            shares = whole(quantity, Fraction(FACE) / Fraction(price))
            cash = worth(quantity, FACE) - worth(shares, price)
        else:
            shares = whole(quantity, row.ratio or 1)
            cash = -worth(shares, price)
        account.put_in(into.security, shares, max(cost - cash, 0))
        taxes.open_lot(account, into, row.date, shares)
        expect_settlement(account, row, cash)


def _required(row: CorporateAction | Election, column: str) -> Decimal:
    value: Decimal | None = getattr(row, column)
    if value:
        return value
    raise hold(msg("incomplete-event.custodian", security=row.security, column=column), row.security, row)


def _security_received(account: Account, row: CorporateAction | Election, name: str | None) -> Security:
    if name:
        return account.security(name, row)
    raise hold(msg("incomplete-event.custodian-into", security=row.security), row.security, row)
