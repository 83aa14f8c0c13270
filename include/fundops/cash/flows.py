"""The cash that moved in a close, and the cash that is known to be coming."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import ROUND_HALF_UP, Decimal

from fundops.calendar import DAY
from fundops.model.cash import Flow, Netting
from fundops.model.close import Close, Due
from fundops.model.fund_rows import CashMovement, Deal
from fundops.model.inputs import FundDay
from fundops.model.market_rows import BONDS

FORECAST_DAYS = 10  # trading days
_DEALING = ("subscription", "redemption")
_BORROWED = ("repo", "margin_loan")
_PAID_OUT = ("expense", "payment", "to_futures", "to_reserve", "to_margin")


def next_trading_day(day: FundDay) -> dt.date:
    return day.calendar.add_trading(day.date, 1)


def fee_pay_date(day: FundDay, month: dt.date) -> dt.date:
    """The day in that month on which the earlier months' fees are paid."""
    return day.calendar.add_trading(month.replace(day=1) - DAY, day.terms.fees.pay_day)


def nettings(day: FundDay, dues: Iterable[Due]) -> list[Netting]:
    """Registrar money settles net, once a day."""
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
    """As the bank would show it: one amount for each market, and one for the registrar."""
    flows = list(_of_dues(day, close.settled))
    flows += [Flow(day.date, paid.fee, paid.share_class, -paid.amount) for paid in close.fee_payments]
    if day.previous:
        for deal in day.of(Deal):
            principal = 0 if deal.type == "lending" else deal.principal * (1 if deal.type in _BORROWED else -1)
            flows.append(Flow(day.date, deal.type, deal.market or "", principal - (deal.fees or Decimal(0))))
        for row in day.of(CashMovement):
            if row.type != "fee_payment":
                flows.append(Flow(day.date, row.type, "", -row.amount if row.type in _PAID_OUT else row.amount))
    return netted(flows)


def forecast(day: FundDay, close: Close) -> list[Flow]:
    """Every due, however far off; and deals, bonds and fees that fall due within `FORECAST_DAYS`."""
    horizon = day.market.memo(("cash.horizon", day.calendar), lambda: day.calendar.add_trading(day.date, FORECAST_DAYS))
    ahead = (*_of_deals(day, close), *_of_bonds(day, close, horizon), *_of_fees(day, close))
    return netted([*_of_dues(day, close.dues), *(flow for flow in ahead if flow.date <= horizon)])


def netted(flows: Iterable[Flow]) -> list[Flow]:
    sums: dict[tuple[dt.date, str, str], Decimal] = defaultdict(Decimal)
    for flow in flows:
        sums[flow.date, flow.kind, flow.subject] += flow.amount
    return [Flow(*key, amount) for key, amount in sorted(sums.items()) if amount]


def total(flows: Iterable[Flow]) -> Decimal:
    return sum((flow.amount for flow in flows), Decimal("0.00"))


def on_exchange(flow: Flow) -> bool:
    """It settles through ChinaClear, which takes the money without an instruction."""
    return flow.subject.rpartition(".")[2].upper() in ("SH", "SZ", "BJ", "HK")


def _of_dues(day: FundDay, dues: list[Due]) -> Iterator[Flow]:
    yield from (Flow(one.date, "registrar", "", one.net) for one in nettings(day, dues))
    yield from (Flow(due.date, due.kind, due.subject, due.amount) for due in dues if due.kind not in _DEALING)


def _of_deals(day: FundDay, close: Close) -> Iterator[Flow]:
    for deal in close.deals:
        back = day.calendar.trading_from(deal.maturity)
        interest = _to_fen(deal.principal * deal.rate * (back - deal.start).days / deal.basis)
        amount = interest if deal.type == "lending" else deal.principal + interest
        yield Flow(back, deal.type, deal.market or "", -amount if deal.type in _BORROWED else amount)


def _of_bonds(day: FundDay, close: Close, horizon: dt.date) -> Iterator[Flow]:
    falling_due = day.market.memo(("cash.bonds", day.calendar), lambda: _bond_payments(day, horizon))
    for position in close.positions if falling_due else ():
        for flow in falling_due.get(position.security, ()):
            yield Flow(flow.date, flow.kind, flow.subject, _to_fen(position.quantity * flow.amount))


def _bond_payments(day: FundDay, horizon: dt.date) -> dict[str, list[Flow]]:
    """For one unit of each bond."""
    found: dict[str, list[Flow]] = defaultdict(list)
    for code, bond in day.market.securities.items():
        if bond.type in BONDS and bond.maturity and day.date < bond.maturity <= horizon:
            found[code].append(Flow(day.calendar.trading_from(bond.maturity), "principal", code, Decimal(100)))
    return found


def _of_fees(day: FundDay, close: Close) -> Iterator[Flow]:
    """Next month's payment is given as far as it has accrued."""
    month = day.date.replace(day=1)
    soon, later = fee_pay_date(day, month), fee_pay_date(day, month + 31 * DAY)
    for owed in close.fees_owed:
        yield Flow(soon if owed.month < month and day.date < soon else later, owed.fee, owed.share_class, -owed.amount)


def _to_fen(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)
