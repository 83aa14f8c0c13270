"""Tax withheld at source, dividend tax by holding period, and VAT."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal

from fundops.custodian.account import Account
from fundops.custodian.carried import Lot
from fundops.custodian.lookups import months_on
from fundops.custodian.units import Exact, fen, nearest, times, whole, worth
from fundops.model.custodian_close import CustodianHolding
from fundops.model.rows.market import Security
from fundops.terms.dated import in_force
from fundops.terms.taxes import Vat

ONE = Decimal(1)


def _taxed(account: Account, security: Security) -> bool:
    return account.day.taxes and "tax_exempt" not in security.tags


def kept_of_interest(account: Account, bond: Security) -> Decimal:
    """The part of a coupon that reaches the fund."""
    taxes = account.day.terms.taxes
    withheld = in_force(taxes.bond_interest, account.day.date) if _taxed(account, bond) else None
    return ONE - withheld.rate if withheld and bond.type in taxes.withheld_on else ONE


def kept_of_dividend(account: Account, stock: Security, ex_date: dt.date) -> Decimal:
    """The part of a dividend that reaches the fund."""
    if not (_taxed(account, stock) and stock.type == "stock" and stock.security.endswith(".HK")):
        return ONE
    withheld = in_force(account.day.terms.taxes.hk_dividends, ex_date)
    return ONE - withheld.rate if withheld else ONE


def open_lot(account: Account, stock: Security, date: dt.date, quantity: int) -> None:
    """Adds a lot, if the security is a taxed A-share."""
    if quantity and _taxed(account, stock) and stock.type == "stock" and stock.security.endswith((".SH", ".SZ", ".BJ")):
        account.kept.lots.setdefault(stock.security, []).append(Lot(date, quantity))


def collect_dividend(account: Account, name: str, cash_per_share: Decimal) -> None:
    """Adds a dividend to each lot of the stock."""
    for lot in account.kept.lots.get(name, ()):
        lot.dividends += worth(lot.quantity, cash_per_share)


def scale_lots(account: Account, name: str, factor: Exact) -> None:
    """Multiplies each lot's quantity, after bonus shares or a split."""
    for lot in account.kept.lots.get(name, ()):
        lot.quantity = whole(lot.quantity, factor)


def on_sale(account: Account, name: str, date: dt.date) -> int:
    """Returns the dividend tax. Call it after the holding is reduced: the lots beyond it are those sold."""
    lots = account.kept.lots.get(name)
    if not lots:
        return 0
    rates = in_force(account.day.terms.taxes.dividends, date) if account.day.taxes else None
    sold, tax = sum(lot.quantity for lot in lots) - account.held[name].quantity, 0
    for lot in lots:
        if (taken := min(sold, lot.quantity)) > 0:
            dividends = nearest(lot.dividends * taken, lot.quantity)
            lot.quantity -= taken
            lot.dividends -= dividends
            sold -= taken
            if rates and date <= months_on(lot.bought, 12):
                tax += times(dividends, rates.within_month if date <= months_on(lot.bought, 1) else rates.within_year)
    return tax


def forget_lots(account: Account) -> None:
    """Drops lots older than a year. They bear no tax, like shares in no lot."""
    oldest = account.day.date - dt.timedelta(days=366)
    live = {
        name: [lot for lot in lots if lot.quantity and lot.bought >= oldest]
        for name, lots in account.kept.lots.items()
        if name in account.held
    }
    account.kept.lots = {name: lots for name, lots in live.items() if lots}


def accrue_vat(account: Account, holdings: Iterable[CustodianHolding]) -> None:
    """Accrues VAT and surcharges on the day's taxable interest and gains."""
    day, kept = account.day, account.kept
    same_year, same_month = account.since.year == day.date.year, account.since.month == day.date.month
    if not same_year or (kept.gains > 0 and not same_month):  # a later loss cannot reach gains that have been taxed
        kept.gains = 0
    vat = in_force(day.terms.taxes.vat, day.date) if day.taxes else None
    if vat is None:
        return
    earned = {name: account.earned[name] - account.interest[name] for name in {*account.interest, *account.earned}}
    for row in holdings:
        if row.interest:
            earned[row.security] = earned.get(row.security, 0) + fen(row.interest)
    interest = sum(amount for name, amount in earned.items() if amount and _interest_bears_vat(account, name, vat))
    gains = sum(amount for name, amount in account.gains.items() if _gain_bears_vat(account, name, vat))
    base = interest + max(kept.gains + gains, 0) - max(kept.gains, 0)
    kept.gains += gains
    above, below = vat.rate.as_integer_ratio()
    tax = nearest(base * above, above + below)
    account.add("taxes", -tax - times(tax, vat.surcharges))


def _interest_bears_vat(account: Account, name: str, vat: Vat) -> bool:
    bond = account.security(name)
    is_new = bond.type in vat.interest_on_new and (bond.interest_start or dt.date.min) >= vat.new_from
    return _taxed(account, bond) and (bond.type in vat.interest_on or is_new)


def _gain_bears_vat(account: Account, name: str, vat: Vat) -> bool:
    security = account.security(name)
    return _taxed(account, security) and security.type in vat.gains_on
