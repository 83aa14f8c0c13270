"""Which payment instructions a close raises.

Each stream keeps one balance: what the books have paid, less what has been instructed. An instruction is for that
balance and tomorrow's payment together. So a day that is run again finds nothing left to raise, and whatever a
correction changes is added to the next instruction or taken off it.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count

from msgspec.structs import replace

from fundops.books.chart import fee_title
from fundops.calendar import DAY
from fundops.cash.flows import nettings, next_trading_day
from fundops.cash.ledger import payee
from fundops.fees import payment as fees
from fundops.messages import msg
from fundops.model.cash import Payment, Stream
from fundops.model.close import Close, Due
from fundops.model.decisions.cash import Refund
from fundops.model.findings import Finding, finding
from fundops.model.inputs import FundDay
from fundops.terms.payments import INVESTOR_PAYMENTS
from fundops.valuation.numbers import ZERO

Amounts = dict[Stream, Decimal]
_PURPOSES = {
    "net_redemption": "申购赎回净额交收款",
    "distribution": "现金分红款",
    "compensation": "估值差错补偿款",
    "payout": "清算或侧袋资产分配款",
}


@dataclass
class Raised:
    """The result of `raise_payments`."""

    balances: Amounts
    paid: Amounts = field(default_factory=dict)  # what the day added to them
    payments: list[Payment] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def raise_payments(
    day: FundDay,
    close: Close,
    balances: Mapping[Stream, Decimal],
    entered: Mapping[Stream, Decimal],
    taken: Collection[str],
    *,
    latest: bool,
) -> Raised:
    """Raises the close's instructions.

    `entered` is what an earlier run of this day added to the balances, and `taken` the ids in use.

    Only the fund's latest day raises any: an earlier day is being corrected, so the balances may still change.
    """
    result = Raised(dict(balances))
    today, coming, refunds = _paid(day, close), _due_tomorrow(day, close), _refunds(day)
    for stream in sorted({*balances, *entered, *today, *coming, *refunds}):
        before = balances.get(stream, ZERO) - entered.get(stream, ZERO)
        reported = stream[0] not in INVESTOR_PAYMENTS and day.terms.fees.paid == "when_reported"
        # A reported payment or a refund has already happened. It can settle an instruction, but never needs one.
        paid = ZERO if reported else today.get(stream, ZERO)
        answered = refunds.get(stream, ZERO) + (today.get(stream, ZERO) if reported else ZERO)
        added = paid + min(answered, max(-(before + paid), ZERO))
        balance, ahead = before + added, coming.get(stream, ZERO)
        if latest:
            if (now := min(balance, paid)) > 0:
                result.payments.append(_payment(day, stream, day.date, now, paid, taken))
                balance -= now
            if (then := balance + ahead) > 0:
                result.payments.append(_payment(day, stream, next_trading_day(day), then, ahead, taken))
                balance -= then
            elif then < 0 and not reported:
                result.findings.append(_overpaid(day, stream, -then))
        result.balances[stream] = balance
        if added:
            result.paid[stream] = added
    return result


def _paid(day: FundDay, close: Close) -> Amounts:
    amounts = _of_dues(day, close.settled)
    for fee in close.fee_payments:
        amounts[fee.fee, fee.share_class] += fee.amount
    for payout in (*close.payouts, *(payout for pocket in close.pockets for payout in pocket.payouts)):
        if payout.rank == "holders":
            amounts["payout", ""] += payout.amount
    return amounts


def _due_tomorrow(day: FundDay, close: Close) -> Amounts:
    """What the books will pay on the next trading day, if the amount is already final."""
    tomorrow = next_trading_day(day)
    amounts = _of_dues(day, [due for due in close.dues if due.date <= tomorrow])
    lags = day.terms.settlement.on(day.date)
    shortest = min(lag for lag in (lags.subscribe, lags.redeem, lags.switch_in, lags.switch_out) if lag is not None)
    if shortest <= 1 + day.terms.valuation.lag:  # tomorrow's own confirmations can still be part of the net
        amounts.pop(("net_redemption", ""), None)
    month = day.date.replace(day=1)
    pay_date = fees.pay_date(day.terms, day.calendar, month)
    no_eve = day.previous is not None and day.previous < month and day.date == pay_date
    if pay_date == tomorrow or (no_eve and day.terms.fees.paid == "when_reported"):
        for owed in close.fees_owed:
            if owed.month < month:
                amounts[owed.fee, owed.share_class] += owed.amount
    return {stream: amount for stream, amount in amounts.items() if amount > 0}


def _of_dues(day: FundDay, dues: Sequence[Due]) -> Amounts:
    amounts: Amounts = defaultdict(lambda: ZERO)
    for netting in nettings(day, dues):
        if netting.net < 0:
            amounts["net_redemption", ""] -= netting.net
    for due in dues:
        if due.kind == "distribution":
            amounts["distribution", due.subject] -= due.amount
        elif due.kind == "compensation_out":
            amounts["compensation", ""] -= due.amount
    return amounts


def _refunds(day: FundDay) -> Amounts:
    amounts: Amounts = defaultdict(lambda: ZERO)
    for refund in day.decided(Refund):
        if refund.date > (day.previous or dt.date.min):
            amounts[refund.payment, refund.share_class] += refund.amount
    return amounts


def _payment(
    day: FundDay, stream: Stream, pay_date: dt.date, amount: Decimal, due: Decimal, taken: Collection[str]
) -> Payment:
    (kind, share_class), terms = stream, day.terms
    stem = "-".join(filter(None, [f"{pay_date:%Y%m%d}", kind, share_class]))
    number = next(name for n in count(1) if (name := f"{stem}-{n}") not in taken)
    is_fee = kind not in INVESTOR_PAYMENTS
    purpose = (f"{share_class}类" if share_class else "") + (fee_title(kind, terms) if is_fee else _PURPOSES[kind])
    if not due or not number.endswith("-1"):
        purpose += "（补差）"
    elif is_fee:
        month = pay_date.replace(day=1) - DAY
        purpose = f"{month.year}年{month.month}月{purpose}"
    account = terms.cash.account
    return Payment(
        fund=day.fund,
        id=number,
        kind=kind,
        share_class=share_class,
        raised_on=day.date,
        pay_date=pay_date,
        pay_by=terms.settlement.out_by if kind == "net_redemption" else "",
        amount=amount,
        adjustment=amount - due if number.endswith("-1") else amount,
        purpose=purpose,
        payer=replace(account, name=account.name or terms.name, bank=account.bank or terms.custodian),
        payee=payee(terms, kind),
        after_the_day=pay_date <= day.calendar.add_trading(day.date, terms.valuation.lag),
    )


def _overpaid(day: FundDay, stream: Stream, amount: Decimal) -> Finding:
    name = " ".join(filter(None, stream))
    return finding("alert", msg("over-instructed", payment=name, excess=amount), name, fund=day.fund)
