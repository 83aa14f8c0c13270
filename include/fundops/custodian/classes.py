"""The fund's net assets shared out between its classes, and the figures that each publishes."""

from collections.abc import Mapping
from decimal import Decimal, localcontext
from fractions import Fraction
from math import prod

from fundops.custodian import money
from fundops.custodian.account import Account
from fundops.custodian.carried import Pending, Register
from fundops.custodian.units import PER_FEN, fen, split, to_places, unscaled, worth, yuan
from fundops.model.close import ClassNav
from fundops.model.decisions.books import Distribute, ExtraDecimals, Swing

PAR = Decimal("1.0000")
WEEK = 7
SENSELESS = 1000  # 10% in a day, as when a liquidation has left a class a few yuan. No yield is given


def with_shares(account: Account) -> dict[str, Register]:
    """The classes that have shares, in the order of the terms."""
    classes = account.kept.classes
    return {name: classes[name] for name in account.day.terms.classes if name in classes and classes[name].shares}


def share_out(account: Account, net_assets: int) -> None:
    """Divides the fund's net assets among its classes. Each bears its own fees."""
    live, daily = with_shares(account), account.day.terms.valuation.daily_income
    for register in account.kept.classes.values():
        if not register.shares:
            register.net_assets, register.incomes = 0, []
    if not live:
        account.add("unclaimed", -net_assets)
    bases = {name: register.shares // PER_FEN if daily else register.net_assets for name, register in live.items()}
    common = net_assets + sum(account.own_fees[name] for name in live) - sum(bases.values())
    for name, part in split(common, bases).items():
        register, income = live[name], part - account.own_fees[name]
        register.net_assets = bases[name] + income
        if daily:
            register.incomes = [*register.incomes, to_places(Fraction(income * 10000, bases[name]), 4)][-WEEK:]
            register.shares += income * PER_FEN


def distribute(account: Account) -> None:
    """Books the distributions that go ex in this close."""
    for decision in account.decided_now(Distribute):
        register = account.kept.classes[decision.share_class]
        amount = worth(register.shares, decision.per_share) if decision.amount is None else fen(decision.amount)
        register.net_assets -= amount
        account.pay_per_share(decision.share_class, decision.per_share)
        account.flows["distributions"] -= amount
        payable = Pending("distributions", -amount, decision.pay_date, 0, decision.share_class, account.day.date)
        account.kept.pending.append(payable)
        money.settle(account)  # it may be paid on its ex-date


def set_navs(account: Account) -> None:
    """Calculates each class's NAV, with any swing factor or extra decimals that were decided."""
    day, classes = account.day, account.kept.classes
    extra = [decision.decimals for decision in day.decided(ExtraDecimals) if decision.date == day.date]
    swings = [decision.factor for decision in day.decided(Swing) if decision.date == day.date]
    places = extra[-1] if extra else day.terms.valuation.decimals_on(day.date)
    factor = 1 + Fraction(swings[-1] if swings else 0)
    for register in with_shares(account).values():
        exact = Fraction(register.net_assets * PER_FEN, register.shares) * factor
        register.nav = PAR if day.terms.valuation.daily_income else to_places(exact, places)
    for register in classes.values():
        if not register.shares and register.follows in classes:
            register.nav = classes[register.follows].nav


def figures(account: Account, shadow: int) -> list[ClassNav]:
    """Each class's published figures. `shadow` is what market prices would add to amortised cost."""
    terms = account.day.terms
    registers = {name: account.kept.classes[name] for name in terms.classes if name in account.kept.classes}
    deviation = _deviation(registers, shadow) if terms.valuation.method == "amortised_cost" else None
    rows = []
    for name, register in registers.items():
        shares, nav = unscaled(register.shares), register.nav
        row = ClassNav(name, yuan(register.net_assets), shares, nav, nav + register.paid_out, deviation=deviation)
        if register.incomes:
            row.income_per_10k, row.yield_7d = register.incomes[-1], annualised(register.incomes)
        row.distributed = account.distributed.get(name)
        rows.append(row)
    return rows


def _deviation(registers: Mapping[str, Register], shadow: int) -> Decimal:
    net_assets = sum(register.net_assets for register in registers.values())
    return to_places(Fraction(shadow, net_assets) if net_assets else 0, 6)


def annualised(incomes: list[Decimal]) -> Decimal | None:
    """The compound yield of those days' income per 10,000 shares, in percent."""
    if max(map(abs, incomes)) >= SENSELESS:
        return None
    growth = prod(1 + Fraction(income) / 10000 for income in incomes)
    with localcontext(prec=40):
        yearly = ((Decimal(growth.numerator) / growth.denominator).ln() * 365 / len(incomes)).exp()
        return to_places((yearly - 1) * 100, 3)
