"""The bank's lines: dues that settle, the movements of `cash.csv`, and interest on the accounts."""

import datetime as dt
from decimal import Decimal

from fundops.calendar import DAY
from fundops.model.rows.fund import CashMovement
from fundops.review.proof.worksheet import ZERO, Worksheet, fen, total
from fundops.terms.dated import in_force

DUE_LINES = {
    "trades": "settlement",
    "subscription": "subscriptions",
    "redemption": "redemptions",
    "dividend": "dividends",
    "coupon": "coupons",
    "principal": "coupons",
    "distribution": "distributions",
    "dividend_tax": "taxes",
    "compensation_in": "other_assets",
    "compensation_out": "other_liabilities",
}
_OF_A_SECURITY = ("dividend", "coupon", "principal")
_ACCOUNTS = ("bank", "reserve", "margin")
_INTEREST = "other_assets"  # the line in which the accounts' interest accrues


def explain_dues(sheet: Worksheet) -> None:
    """A due that settles moves to the bank. One that a security has newly thrown off is part of its result."""
    previous, close = sheet.previous, sheet.close
    for due in close.settled:
        if due.kind in DUE_LINES:
            sheet.transfer(due.amount, DUE_LINES[due.kind], "bank")
    for sign, dues in ((-1, previous.dues), (1, [*close.dues, *close.settled, *sheet.pocketed_dues])):
        for due in dues:
            if due.kind in _OF_A_SECURITY:
                sheet.transfer(sign * due.amount, due.subject, DUE_LINES[due.kind])
    sheet.transfer(
        total(close.prepaid_rights.values()) - total(previous.prepaid_rights.values()), "settlement", "other_assets"
    )


def explain_movements(sheet: Worksheet) -> None:
    """Only an income or an expense is a result. A payment or a receipt moves value, whatever its size."""
    for row in sheet.day.of(CashMovement):
        amount, (direction, _, place) = fen(row.amount), row.type.partition("_")
        if row.type == "income":
            sheet.expect("bank", "income", amount)
        elif row.type == "expense":
            sheet.expect("bank", "other", -amount)
        elif row.type == "receipt":
            sheet.transfer(amount, cleared_line(row), "bank")
        elif row.type == "payment":
            sheet.transfer(amount, "bank", cleared_line(row))
        elif direction in ("to", "from"):
            line = "futures_account" if place == "futures" else place
            sheet.transfer(amount if direction == "to" else -amount, "bank", line)


def cleared_line(row: CashMovement) -> str:
    """The line that a payment or a receipt clears."""
    return row.subject or ("other_assets" if row.type == "receipt" else "other_liabilities")


def credited_account(row: CashMovement) -> str | None:
    """The account whose interest the row reports. None if it is a deal's, or no interest."""
    return (row.subject or "bank") if row.type == "interest" and (row.subject or "bank") in _ACCOUNTS else None


def explain_interest(sheet: Worksheet) -> None:
    """Each account earns by its balance and rate. Interest credited is a result as far as it had not accrued.

    Call it after all else that explains `other_assets`.
    """
    earlier = sheet.previous.account_interest
    for account in _ACCOUNTS:
        daily = _daily_interest(sheet, account)
        sheet.expect(_INTEREST, "income", total(daily.values()))
        if not (rows := [row for row in sheet.day.of(CashMovement) if credited_account(row) == account]):
            continue
        credited, through = total(fen(row.amount) for row in rows), max(row.date for row in rows) - DAY
        sheet.transfer(credited, _INTEREST, "bank")
        accrued = total(amount for date, amount in daily.items() if date <= through)
        sheet.expect(_INTEREST, "income", credited - accrued - (earlier or {}).get(account, ZERO))
    if earlier is None and any(credited_account(row) == "bank" for row in sheet.day.of(CashMovement)):
        # Such a close has only the bank's accrual, and does not say how much of the line that is.
        sheet.allow(_INTEREST, "income", ZERO, -max(sheet.previous.lines.get(_INTEREST, ZERO), ZERO))


def _daily_interest(sheet: Worksheet, account: str) -> dict[dt.date, Decimal]:
    valuation = sheet.day.terms.valuation
    rates = valuation.current_account if account == "bank" else valuation.clearing_accounts
    balance = max(sheet.previous.lines.get(account, ZERO), ZERO)
    return {date: fen(balance * rate.rate / 360) for date in sheet.dates if (rate := in_force(rates, date))}
