"""Deposits, repos and loans: each earns by its principal, rate and days."""

import datetime as dt
from decimal import Decimal

from fundops.calendar import DAY, Calendar
from fundops.model.close import OpenDeal
from fundops.model.rows.fund import CashMovement, Deal
from fundops.review.proof.cash import credited_account
from fundops.review.proof.worksheet import ZERO, Worksheet, fen, within

DEAL_LINES = {
    "deposit": "deposits",
    "reverse_repo": "reverse_repo",
    "repo": "repo",
    "margin_loan": "other_liabilities",
    "lending": "other_assets",
}
_DAY_COUNT_SLACK = 3  # days of interest by which a bank's own figure may differ from the accrual


def line_of(deal_id: str) -> str:
    return f"deal {deal_id}"


def repaid_on(calendar: Calendar, deal: OpenDeal) -> dt.date:
    return calendar.open_from("IB" if deal.market == "IB" and deal.type.endswith("repo") else None, deal.maturity)


def worth_of(deal: OpenDeal) -> Decimal:
    """What the deal adds to net assets."""
    return _sign(deal) * (_lent(deal, deal.principal) + deal.interest)


def explain(sheet: Worksheet) -> None:
    for sign, books in ((-1, sheet.previous), (1, sheet.close)):
        for deal in books.deals:
            sheet.show_apart(line_of(deal.deal_id), sign * worth_of(deal), DEAL_LINES[deal.type])
    for due in sheet.close.settled:
        if due.kind in DEAL_LINES:
            sheet.transfer(due.amount, line_of(due.subject), "bank")
    for deal in sheet.previous.deals:
        _explain_deal(sheet, deal, sheet.previous.date + DAY)
    for row in sheet.day.of(Deal):
        deal = _as_opened(row)
        sheet.transfer(_sign(deal) * _lent(deal, deal.principal), "bank", line_of(deal.deal_id))
        sheet.transfer(deal.fees, "bank", "other_assets")
        _explain_deal(sheet, deal, deal.start)


def _explain_deal(sheet: Worksheet, deal: OpenDeal, first: dt.date) -> None:
    """`first` is the first day whose interest is not in `deal.interest`."""
    line, sign, principal = line_of(deal.deal_id), _sign(deal), deal.principal
    last = min(sheet.day.date, repaid_on(sheet.day.calendar, deal) - DAY)
    a_day = deal.rate / deal.basis
    accrued = deal.interest + principal * a_day * max((last - first).days + 1, 0)
    sheet.expect(line, "income", sign * (accrued - deal.interest))
    for row in sorted(_rows_of(sheet, deal), key=lambda row: row.date):
        amount = fen(row.amount)
        if row.type == "interest":
            due = accrued - principal * a_day * max((last - row.date).days + 1, 0)
            slack = principal * a_day * _DAY_COUNT_SLACK
            sheet.transfer(sign * amount, line, "bank")
            sheet.expect(line, "income", sign * within(amount - due, -slack, slack))
            accrued -= due
        elif principal:
            # Ending early may cost all the interest, or bring that of the whole term. It never costs principal.
            part = min(row.principal or principal, principal)
            given_up = accrued * part / principal
            most = part * a_day * ((deal.maturity - deal.start).days + _DAY_COUNT_SLACK)
            sheet.expect(
                line, "income", sign * (within(amount - _lent(deal, part), ZERO, max(most, given_up)) - given_up)
            )
            accrued, principal = accrued - given_up, principal - part
    if deal.fees:
        ended = not principal or last < sheet.day.date
        spent = deal.fees if ended else _costs_spent(deal, sheet.day.date)
        sheet.expect("other_assets", "income", _costs_spent(deal, first - DAY) - spent)


def _rows_of(sheet: Worksheet, deal: OpenDeal) -> list[CashMovement]:
    rows = (row for row in sheet.day.of(CashMovement) if row.subject == deal.deal_id)
    return [row for row in rows if row.type in ("interest", "deal_end") and not credited_account(row)]


def _as_opened(row: Deal) -> OpenDeal:
    basis = row.basis or (365 if row.type.endswith("repo") else 360)
    terms = (row.date, row.maturity, fen(row.principal), row.rate, basis)
    return OpenDeal(row.deal_id, row.type, row.counterparty, *terms, ZERO, row.market, fees=fen(row.fees or ZERO))


def _costs_spent(deal: OpenDeal, through: dt.date) -> Decimal:
    term = (deal.maturity - deal.start).days
    return fen(deal.fees * min((through - deal.start).days + 1, term) / term)


def _sign(deal: OpenDeal) -> int:
    return -1 if deal.type in ("repo", "margin_loan") else 1


def _lent(deal: OpenDeal, principal: Decimal) -> Decimal:
    """The cash in a principal. A loan of securities has none."""
    return ZERO if deal.type == "lending" else principal
