"""The cash that moved in a close, and the cash that is known to be coming."""

import datetime as dt
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from decimal import Decimal

from fundops.books.deals import comes_back, interest_through
from fundops.calendar import DAY
from fundops.fees.payment import pay_date
from fundops.model.cash import Flow, Netting
from fundops.model.close import Close, Due, OpenDeal
from fundops.model.inputs import FundDay
from fundops.model.rows import Row
from fundops.model.rows.fund import CashMovement, Deal
from fundops.terms.fees import STANDARD_FEES, fee_line, fee_of_line
from fundops.terms.instruments import BONDS
from fundops.valuation.bonds import after_tax, bond_of
from fundops.valuation.numbers import fen

FORECAST_DAYS = 10  # trading days
_DEALING = ("subscription", "redemption")
_BORROWED = ("repo", "margin_loan")
_PAID_OUT = ("expense", "payment", "to_futures", "to_reserve", "to_margin")


def next_trading_day(day: FundDay) -> dt.date:
    return day.calendar.add_trading(day.date, 1)


def nettings(day: FundDay, dues: Iterable[Due]) -> list[Netting]:
    """What the registrar and the fund owe each other on each day. It is settled net."""
    sums: dict[dt.date, list[Decimal]] = defaultdict(lambda: [Decimal("0.00"), Decimal("0.00")])
    for due in dues:
        if due.kind in _DEALING:
            sums[due.date][due.amount < 0] += abs(due.amount)
    times = day.terms.settlement
    return [
        Netting(date, into, out, times.in_by if into >= out else times.out_by)
        for date, (into, out) in sorted(sums.items())
    ]


def moved(day: FundDay, close: Close) -> list[Flow]:
    """The day's cash as the bank shows it: one amount for each market, and one for the registrar."""
    flows = list(_of_dues(day, close.settled))
    flows += [Flow(day.date, _fee_kind(paid.fee), paid.share_class, -paid.amount) for paid in close.fee_payments]
    rows = [*day.of(Deal), *day.of(CashMovement)] if day.previous else []
    return netted([*flows, *of_rows(day, rows, borrowings_of(close, rows))])


def borrowings_of(close: Close, rows: Iterable[Row]) -> set[str]:
    """The ids of the fund's repos and margin loans, with those that started or ended in this close."""
    deals: list[OpenDeal | Deal] = [*close.deals, *(row for row in rows if isinstance(row, Deal))]
    ended = {due.subject for due in close.settled if due.kind in _BORROWED}
    return ended | {deal.deal_id for deal in deals if deal.type in _BORROWED}


def of_rows(day: FundDay, rows: Iterable[Row], borrowings: Container[str] = ()) -> Iterator[Flow]:
    """The cash that new deals and cash movements move at once. Fees paid and deals ended come from the close.

    Interest on one of `borrowings` is paid, and all other interest is received.
    """
    for row in rows:
        if isinstance(row, Deal):
            principal = 0 if row.type == "lending" else row.principal * (1 if row.type in _BORROWED else -1)
            yield Flow(max(row.date, day.date), row.type, row.market or "", principal - (row.fees or Decimal(0)))
        elif isinstance(row, CashMovement) and row.type not in ("fee_payment", "deal_end"):
            is_paid = row.type in _PAID_OUT or (row.type == "interest" and row.subject in borrowings)
            yield Flow(max(row.date, day.date), row.type, "", -row.amount if is_paid else row.amount)


def coming_back(day: FundDay, deal: OpenDeal) -> Flow:
    """The deal's repayment, with interest."""
    back = comes_back(day.calendar, deal)
    amount = interest_through(deal, back - DAY) + (0 if deal.type == "lending" else deal.principal)
    return Flow(back, deal.type, deal.market or "", -amount if deal.type in _BORROWED else amount)


def forecast(day: FundDay, close: Close) -> list[Flow]:
    """Every due, however far off; and deals, bonds and fees that fall due within `FORECAST_DAYS`."""
    horizon = day.market.memo(("cash.horizon", day.calendar), lambda: day.calendar.add_trading(day.date, FORECAST_DAYS))
    ahead = (*(coming_back(day, deal) for deal in close.deals), *_of_bonds(day, close, horizon), *_of_fees(day, close))
    return netted([*_of_dues(day, close.dues), *(flow for flow in ahead if flow.date <= horizon)])


def netted(flows: Iterable[Flow]) -> list[Flow]:
    """Adds up the flows of the same date, kind and subject."""
    sums: dict[tuple[dt.date, str, str], Decimal] = defaultdict(Decimal)
    for flow in flows:
        sums[flow.date, flow.kind, flow.subject] += flow.amount
    return [Flow(*key, amount) for key, amount in sorted(sums.items()) if amount]


def total(flows: Iterable[Flow]) -> Decimal:
    return sum((flow.amount for flow in flows), Decimal("0.00"))


def on_exchange(flow: Flow) -> bool:
    """Whether it settles through ChinaClear, which takes the money without an instruction."""
    return flow.subject.rpartition(".")[2].upper() in ("SH", "SZ", "BJ", "HK")


def is_fee(flow: Flow) -> bool:
    return flow.kind in STANDARD_FEES or fee_of_line(flow.kind) is not None


def _of_dues(day: FundDay, dues: list[Due]) -> Iterator[Flow]:
    yield from (Flow(netting.date, "registrar", "", netting.net) for netting in nettings(day, dues))
    yield from (Flow(due.date, due.kind, due.subject, due.amount) for due in dues if due.kind not in _DEALING)


def _of_bonds(day: FundDay, close: Close, horizon: dt.date) -> Iterator[Flow]:
    master = day.market.securities
    bonds = day.market.memo("cash.bonds", lambda: {code for code, row in master.items() if row.type in BONDS})
    for position in (position for position in close.positions if position.security in bonds) if bonds else ():
        code, quantity = position.security, position.quantity
        for payment in bond_of(day.market, master[code]).payments(day.date, horizon):
            date = day.calendar.trading_from(payment.date)
            yield Flow(date, "coupon", code, payment.coupon_on(quantity, after_tax(day, master[code])))
            yield Flow(date, "principal", code, fen(quantity * payment.principal))


def _of_fees(day: FundDay, close: Close) -> Iterator[Flow]:
    """The payments of the fees owed. Next month's is the amount accrued so far."""
    month = day.date.replace(day=1)
    soon, later = (pay_date(day.terms, day.calendar, within) for within in (month, month + 31 * DAY))
    for owed in close.fees_owed:
        date = soon if owed.month < month and day.date < soon else later
        yield Flow(date, _fee_kind(owed.fee), owed.share_class, -owed.amount)


def _fee_kind(name: str) -> str:
    """A user's fee could be named like another kind of flow, such as `deposit`, so it takes its line's name."""
    return name if name in STANDARD_FEES else fee_line(name)
