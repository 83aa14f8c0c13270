"""One day of the second book, for all the funds of a shard."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter

import msgspec

from fundops.custodian import (
    actions,
    charges,
    classes,
    dealing,
    deals,
    earlier_formats,
    futures,
    income,
    liquidation,
    money,
    pockets,
    taxes,
)
from fundops.custodian.account import Account
from fundops.custodian.opening import open_account
from fundops.custodian.pricing import amortised, portfolio
from fundops.custodian.trades import book_trades
from fundops.custodian.units import yuan
from fundops.messages import msg
from fundops.model.close import ClassNav, Close
from fundops.model.custodian_close import CustodianClose, CustodianHolding
from fundops.model.findings import Held, hold
from fundops.model.inputs import FundDay


def calculate_closes(
    days: Sequence[FundDay],
    previous: Mapping[str, CustodianClose],
    published: Mapping[str, Sequence[ClassNav]],
    closes: Mapping[str, Close] | None = None,
) -> tuple[dict[str, CustodianClose], dict[str, Held]]:
    """Returns the closes and the holds, by fund. `published` is each fund's previous day as published.

    `closes` are the manager's of that day. They are read only for what an earlier format of this book did not keep.
    """
    held: dict[str, Held] = {}
    priced = []
    for day in days:
        with _holding_on_error(day.fund, held):
            before = previous.get(day.fund), published.get(day.fund, ()), (closes or {}).get(day.fund)
            priced.append(portfolio.priced(_before_valuation(day, *before)))
    custodian_closes = {}
    for (account, _), valued in zip(priced, portfolio.value(priced), strict=True):
        with _holding_on_error(account.day.fund, held):
            custodian_closes[account.day.fund] = _close(account, valued)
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


def _close(account: Account, valued: portfolio.Valued) -> CustodianClose:
    holdings, kept = valued.holdings, account.kept
    if kept.futures:
        holdings = sorted(holdings + futures.settle(account), key=attrgetter("security"))
    if account.before:
        _after_valuation(account, holdings, valued.in_books)
    classes.set_navs(account)
    taxes.forget_lots(account)
    kept.balances = {line: amount for line, amount in kept.balances.items() if amount}
    kept.taken_on = {
        name: agreed for name, agreed in kept.taken_on.items() if name in account.held or name in kept.futures
    }
    kept.old_prices = dict(sorted(account.old_prices.items()))
    return CustodianClose(
        fund=account.day.fund,
        date=account.day.date,
        classes=classes.figures(account, sum(gap for name, gap in valued.shadow.items() if name in account.held)),
        holdings=holdings,
        lines={name: yuan(amount) for name, amount in sorted(money.lines(account).items()) if amount},
        flows={name: yuan(amount) for name, amount in sorted(account.flows.items()) if amount},
        carried=msgspec.Raw(msgspec.json.encode(kept)),
        pockets=pockets.figures(account),
    )


def _after_valuation(account: Account, holdings: list[CustodianHolding], in_books: int) -> None:
    """Books all that comes after the valuation of the holdings."""
    taxes.accrue_vat(account, holdings)
    money.move_cash(account)
    charges.pay(account)
    in_books -= pockets.split_off(account, holdings)
    pockets.pay_out(account)
    holders_are_next = liquidation.pay_creditors(account)
    classes.share_out(account, in_books + money.lines(account).total())
    classes.distribute(account)
    if holders_are_next:
        liquidation.pay_holders(account)
    net_assets = sum(register.net_assets for register in account.kept.classes.values())
    account.flows["gross_income"] = net_assets - account.opened_with - account.flows.total()
