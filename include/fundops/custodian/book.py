"""One day of the second book, for all the funds of a shard."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter

import msgspec

from fundops.custodian import (
    actions,
    charges,
    classes,
    credit_loss,
    dealing,
    deals,
    deliveries,
    earlier_formats,
    futures,
    income,
    liquidation,
    money,
    pockets,
    profit,
    taxes,
)
from fundops.custodian.account import Account
from fundops.custodian.lookups import DAY
from fundops.custodian.opening import open_account
from fundops.custodian.pricing import amortised, portfolio
from fundops.custodian.trades import book_trades
from fundops.custodian.units import fen, yuan
from fundops.messages import msg
from fundops.model.close import ClassNav, Close
from fundops.model.custodian_close import CustodianClose, CustodianDue, CustodianHolding
from fundops.model.decisions.books import SidePocket
from fundops.model.findings import Held, hold
from fundops.model.inputs import FundDay
from fundops.terms.fees import fee_line

Earlier = Callable[[str, dt.date], Sequence[ClassNav]]


def calculate_closes(
    days: Sequence[FundDay],
    previous: Mapping[str, CustodianClose],
    published: Mapping[str, Sequence[ClassNav]],
    closes: Mapping[str, Close] | None = None,
    earlier: Earlier | None = None,
) -> tuple[dict[str, CustodianClose], dict[str, Held]]:
    """Returns the closes and the holds, by fund. `published` is each fund's previous day as published.

    `closes` are the manager's of that day. They are read only for what an earlier format of this book did not keep.
    `earlier` gives a fund's classes as published on a day before that, for a confirmation that comes late.
    """
    held: dict[str, Held] = {}
    priced = []
    for day in days:
        with _holding_on_error(day.fund, held):
            before = previous.get(day.fund), published.get(day.fund, ()), (closes or {}).get(day.fund)
            priced.append(portfolio.priced(_before_valuation(day, *before)))
    custodian_closes = {}
    for (account, _), valued in zip(priced, portfolio.value(priced), strict=True):
        fund = account.day.fund
        with _holding_on_error(fund, held):
            unrealised = _unrealised(account, published.get(fund, ()), (closes or {}).get(fund), earlier)
            custodian_closes[fund] = _close(account, valued, unrealised)
    return custodian_closes, held


@contextmanager
def _holding_on_error(fund: str, held: dict[str, Held]) -> Iterator[None]:
    """Turns an error in one fund into a hold, so that the other funds of the shard go on."""
    try:
        yield
    except Held as trouble:
        held[fund] = trouble
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        held[fund] = hold(msg("second-book.failed", error=type(error).__name__, detail=str(error)))
        held[fund].__cause__ = error


def _before_valuation(
    day: FundDay, before: CustodianClose | None, published: Sequence[ClassNav], close: Close | None
) -> Account:
    """Books all that comes before the valuation of the holdings."""
    if day.previous is None:
        return open_account(day)
    if before is None or before.date != day.previous:
        raise hold(msg("second-book.day-missing", date=day.previous))
    account = Account.resume(day, before, published)
    if close and close.date == before.date:
        earlier_formats.complete(account, close)
    charges.accrue(account)
    money.earn_interest(account)
    pockets.bring_forward(account)
    amortised.renew(account)
    income.money_fund_income(account)
    income.bond_payments(account)
    actions.corporate_actions(account)
    book_trades(account)
    actions.elections(account)
    deals.make_deals(account)
    dealing.confirm(account)
    money.compensate(account)
    deals.bring_back(account)
    money.settle(account)
    return account


def _unrealised(
    account: Account, published: Sequence[ClassNav], close: Close | None, earlier: Earlier | None
) -> profit.Unrealised:
    """The unrealised profit after the day's dealing. Like its net assets, a class's starts as it was published."""
    if (before := account.before) is None:
        return profit.Unrealised()
    last = published or before.classes
    unrealised = profit.Unrealised(
        {row.share_class: profit.of_class(row) for row in last}, fen(before.unrealised_apart)
    )
    if before.unrealised_apart is None and close:
        unrealised.apart = earlier_formats.unrealised_apart(account, close)
    profit.equalise(
        account, unrealised, lambda date: last if date == before.date else earlier(before.fund, date) if earlier else ()
    )
    return unrealised


def _close(account: Account, valued: portfolio.Valued, unrealised: profit.Unrealised) -> CustodianClose:
    holdings, kept = valued.holdings, account.kept
    if kept.futures:
        holdings = sorted(holdings + futures.settle(account), key=attrgetter("security"))
    if account.before:
        _after_valuation(account, holdings, valued.in_books, unrealised)
    else:
        unrealised = profit.at_opening(account, holdings)
    classes.set_navs(account)
    taxes.forget_lots(account)
    kept.balances = {line: amount for line, amount in kept.balances.items() if amount}
    kept.taken_on = {
        name: agreed for name, agreed in kept.taken_on.items() if name in account.held or name in kept.futures
    }
    kept.old_prices = dict(sorted(account.old_prices.items()))
    rows = classes.figures(account, sum(gap for name, gap in valued.shadow.items() if name in account.held))
    at_fair_value = account.day.terms.valuation.method == "fair_value"
    if at_fair_value:
        profit.state(rows, unrealised)
    lines = money.lines(account)
    return CustodianClose(
        fund=account.day.fund,
        date=account.day.date,
        classes=rows,
        holdings=holdings,
        lines={name: yuan(amount) for name, amount in sorted(lines.items()) if amount},
        flows={name: yuan(amount) for name, amount in sorted(account.flows.items()) if amount},
        carried=msgspec.Raw(msgspec.json.encode(kept)),
        pockets=pockets.figures(account),
        total_assets=sum((row.market_value + row.interest for row in holdings), yuan(_other_assets(account, lines))),
        dues=_dues(account),
        unrealised_apart=yuan(unrealised.apart) if at_fair_value else None,
    )


def _other_assets(account: Account, lines: Counter[str]) -> int:
    """The lines that are assets. Unsettled trades are netted by market and day, and a fee kept back is always owed."""
    items: Counter[object] = Counter({line: amount for line, amount in lines.items() if line != "settlement"})
    items["sales_service_fee"] -= account.balance("kept_back")
    items["kept_back"] = account.balance("kept_back")
    for due in account.kept.pending:
        if due.line == "settlement":
            items[due.subject, account.due_on(due)] += due.amount
    return items.pop(credit_loss.LINE, 0) + sum(amount for amount in items.values() if amount > 0)


def _dues(account: Account) -> list[CustodianDue]:
    kept, amounts = account.kept, Counter[tuple[str, str, dt.date | None]]()
    for due in kept.pending:
        amounts[due.line, "", account.due_on(due)] += due.amount
    for loan in kept.loans:
        repaid = account.trading_day(loan.maturity - DAY, 1, loan.market)
        amounts[deals.LINES[loan.type], loan.deal, repaid] += abs(loan.principal)
    for owed in kept.fees:
        amounts[fee_line(owed.fee), owed.share_class, None] -= owed.amount
    return [CustodianDue(*key, yuan(amount)) for key, amount in amounts.items() if amount]


def _after_valuation(
    account: Account, holdings: list[CustodianHolding], in_books: int, unrealised: profit.Unrealised
) -> None:
    """Books all that comes after the valuation of the holdings."""
    deliveries.close(account, holdings)
    taxes.accrue_vat(account, holdings)
    money.move_cash(account)
    charges.pay(account)
    if account.decided_now(SidePocket):  # all that leaves for it counts as an unrealised loss
        gained, moved = profit.gain(account, holdings), pockets.split_off(account, holdings)
        in_books -= moved
        moved += sum(due.amount for due in account.kept.pockets[-1].kept.pending)
        unrealised.apart += gained - profit.gain(account, holdings) - moved
    pockets.pay_out(account)
    holders_are_next = liquidation.pay_creditors(account)
    profit.share_out(account, unrealised, holdings)
    classes.share_out(account, in_books + money.lines(account).total())
    classes.distribute(account)
    if holders_are_next:
        liquidation.pay_holders(account)
    net_assets = sum(register.net_assets for register in account.kept.classes.values())
    account.flows["gross_income"] = net_assets - account.opened_with - account.flows.total()
