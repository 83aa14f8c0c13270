"""Corporate actions, and the rights that the fund elects to use."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from fundops.custodian import rights, taxes
from fundops.custodian.account import Account
from fundops.custodian.lookups import DAY, KINDS, events, fx, held_of, market_of
from fundops.custodian.pricing import coupons
from fundops.custodian.pricing.adjusted import cash_in_yuan
from fundops.custodian.trades import expect_settlement
from fundops.custodian.units import PER_FEN, scaled, whole, worth, yuan
from fundops.messages import msg
from fundops.model.findings import hold
from fundops.model.rows.fund import Election
from fundops.model.rows.market import CorporateAction, Security


def corporate_actions(account: Account) -> None:
    """Books the corporate actions whose ex-date is in this close, pays for rights, and drops expired warrants."""
    market = account.day.market
    for name in account.kept.prepaid_rights:  # it may have been sold out since
        account.put_in(name, 0, 0)
    touched = market.actions(account.since).keys() & account.held.keys()
    touched |= {line.security for line in held_of(account, "restricted")}
    arriving: list[tuple[str, int, int]] = []  # shares from a merger have no part in their own security's events
    for security in map(account.security, sorted(touched)):
        for actions in events(market, security, account.since):
            arriving += _go_ex(account, security, actions)
    for name, quantity, cost in arriving:
        account.put_in(name, quantity, cost)
    rights.pay_in_advance(account)
    for warrant in held_of(account, "warrants"):
        if warrant.maturity and warrant.maturity < account.day.date:
            del account.held[warrant.security]


def _go_ex(account: Account, security: Security, actions: Sequence[CorporateAction]) -> list[tuple[str, int, int]]:
    name, holding = security.security, account.held[security.security]
    entitled, arriving = holding.quantity, []
    for action in actions:
        due = action.pay_date or action.ex_date
        cash = cash_in_yuan(account.day.market, action)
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
            rights.receive_shares(account, security, action, entitled)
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


def elections(account: Account) -> None:
    """Books the day's conversions, puts, exercises and reinvestments."""
    for row in account.day.of(Election):
        if row.type == "waive_rights":
            continue
        security, quantity = account.security(row.security, row), scaled(row.quantity)
        if row.type == "reinvest":
            _reinvest(account, security, row)
            continue
        cost = account.surrender(row.security, quantity, row)
        face = coupons.face(account.day.market, security, account.day.date)
        if row.type == "put":
            interest = 0 if row.price else _interest_with_put(account, security, quantity, row.date)
            expect_settlement(account, row, worth(quantity, row.price or face) + interest)
            continue
        into, price = _security_received(account, row, row.into or security.underlying), _required(row, "price")
        if row.type == "convert":
            shares = whole(quantity, Fraction(face) / Fraction(price))
            cash = worth(1, quantity * Fraction(face) - shares * Fraction(price))
        else:
            shares = whole(quantity, row.ratio or 1)
            cash = -worth(shares, price)
        account.put_in(into.security, shares, max(cost - cash, 0))
        taxes.open_lot(account, into, row.date, shares)
        expect_settlement(account, row, cash)


def _interest_with_put(account: Account, bond: Security, quantity: int, date: dt.date) -> int:
    """What has accrued towards a coupon that is still to come."""
    today = account.day.date
    coming = coupons.payments(account.day.market, bond, date - DAY, bond.maturity or today + 366 * DAY)
    next_coupon = min((payment.date for payment in coming if payment.coupon), default=today)
    if next_coupon <= today or coupons.in_default(bond, today):
        return 0
    return worth(quantity, coupons.accrued(account, bond, date - DAY), taxes.kept_of_interest(account, bond))


def _reinvest(account: Account, fund: Security, row: Election) -> None:
    """Pays for the units out of the dividends that are due. A difference of a hundredth of a unit is dropped."""
    nav = Fraction(_required(row, "price")) * Fraction(fx(account.day.market, fund))
    unpaid = cost = worth(scaled(row.quantity), nav)
    account.put_in(row.security, scaled(row.quantity), cost)
    dividends = [due for due in account.kept.pending if due.line == "dividends" and due.subject == row.security]
    for due in sorted(dividends, key=account.due_on):
        due.amount, unpaid = max(due.amount - unpaid, 0), max(unpaid - due.amount, 0)
        if max(due.amount, unpaid) <= nav + 1:  # in fen
            due.amount = unpaid = 0
        if not unpaid:
            return
    message = msg(
        "election.no-dividend",
        election=row.ref,
        security=row.security,
        amount=yuan(cost),
        receivable=yuan(cost - unpaid),
    )
    raise hold(message, row.security, row, "quantity")


def _required(row: CorporateAction | Election, column: str) -> Decimal:
    value: Decimal | None = getattr(row, column)
    if value:
        return value
    raise hold(msg("incomplete-event.custodian", security=row.security, column=column), row.security, row)


def _security_received(account: Account, row: CorporateAction | Election, name: str | None) -> Security:
    if name:
        return account.security(name, row)
    raise hold(msg("incomplete-event.custodian-into", security=row.security), row.security, row)
