"""Dealing, and the fund's net assets shared out between its classes."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal, localcontext
from fractions import Fraction
from math import prod

from fundops.custodian.account import Account, Register, stop
from fundops.custodian.units import PER_FEN, fen, nearest, scaled, to_places, unscaled, yuan
from fundops.model.close import ClassNav
from fundops.model.fund_rows import Confirmation

PAR = Decimal("1.0000")
WEEK = 7


def confirm(account: Account) -> None:
    """After this, each class's net assets are its base."""
    day = account.day
    lags = day.terms.settlement
    for row in day.of(Confirmation):
        if row.share_class not in day.terms.classes:
            message = f"the fund has no class {row.share_class}"
            raise stop("unknown-class", message, "Mend the row, or add the class to the terms.", row.share_class, row)
        register = account.kept.classes.setdefault(row.share_class, Register())
        coming = row.type in ("subscribe", "switch_in")
        lag = getattr(lags, row.type)
        if lag is None:
            lag = lags.subscribe if coming else lags.redeem
        line, sign = ("subscriptions", 1) if coming else ("redemptions", -1)
        register.shares += sign * scaled(row.shares)
        register.net_assets += sign * fen(row.amount)
        account.flows[line] += sign * fen(row.amount)
        cash = fen(row.amount) if coming else fen(row.fee_to_fund) - fen(row.amount)
        account.expect(line, day.calendar.add_trading(row.trade_date, lag), cash)
    for name, register in account.kept.classes.items():
        if register.shares < 0:
            message = f"class {name} is left with {unscaled(register.shares):f} shares"
            raise stop("over-redeemed", message, "Ask the registrar to mend the confirmations.", name)


def share_out(account: Account, net_assets: int, own_fees: Counter[str], shadow: int) -> list[ClassNav]:
    """`shadow` is what market prices would add to amortised cost."""
    terms = account.day.terms
    registers = {name: account.kept.classes[name] for name in terms.classes if name in account.kept.classes}
    live = {name: register for name, register in registers.items() if register.shares}
    if account.before:
        _allocate(account, live, net_assets, own_fees)
    deviation = None
    if terms.valuation.method == "amortised_cost" and net_assets:
        deviation = to_places(Fraction(shadow, net_assets), 6)
    rows = []
    for name, register in registers.items():
        if not register.shares:
            register.net_assets, register.incomes = 0, []
        elif terms.valuation.daily_income:
            register.nav = PAR
        else:
            exact = Fraction(register.net_assets * PER_FEN, register.shares)
            register.nav = to_places(exact, terms.valuation.nav_decimals)
        shares = unscaled(register.shares)
        row = ClassNav(name, yuan(register.net_assets), shares, register.nav, register.nav + register.paid_out)
        row.deviation = deviation
        if account.before and register.incomes:
            row.income_per_10k, row.yield_7d = register.incomes[-1], annualised(register.incomes)
        rows.append(row)
    return rows


def _allocate(account: Account, live: Mapping[str, Register], net_assets: int, own_fees: Counter[str]) -> None:
    daily = account.day.terms.valuation.daily_income
    bases = {name: register.shares // PER_FEN if daily else register.net_assets for name, register in live.items()}
    total = sum(bases.values())
    if not bases:
        return
    common = net_assets + sum(own_fees[name] for name in live) - total
    parts = {name: nearest(common * base, total) if total else 0 for name, base in bases.items()}
    parts[max(bases, key=bases.__getitem__)] += common - sum(parts.values())
    for name, register in live.items():
        income = parts[name] - own_fees[name]
        register.net_assets = bases[name] + income
        if daily:
            register.incomes = [*register.incomes, to_places(Fraction(income * 10000, bases[name]), 4)][-WEEK:]
            register.shares += income * PER_FEN


def annualised(incomes: list[Decimal]) -> Decimal:
    """The compound yield of those days' income per 10,000 shares, in percent."""
    growth = prod(1 + Fraction(income) / 10000 for income in incomes)
    with localcontext(prec=40):
        yearly = ((Decimal(growth.numerator) / growth.denominator).ln() * 365 / len(incomes)).exp()
        return to_places((yearly - 1) * 100, 3)
