"""One day of the second book, for all the funds of a shard."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter

import msgspec

from fundops.custodian import charges, classes, events, futures, money, portfolio
from fundops.custodian.account import Account, stop
from fundops.custodian.opening import open_account
from fundops.custodian.trades import book_trades
from fundops.custodian.units import yuan
from fundops.model.close import ClassNav
from fundops.model.findings import Held
from fundops.model.inputs import FundDay
from fundops.model.tally import Tally, TallyHolding


def tally(
    days: Sequence[FundDay], previous: Mapping[str, Tally], published: Mapping[str, Sequence[ClassNav]]
) -> tuple[dict[str, Tally], dict[str, Held]]:
    """Each fund is in one result or the other. `published` is its previous day as investors saw it."""
    held: dict[str, Held] = {}
    accounts: list[Account] = []
    lines: list[portfolio.Line] = []
    for day in days:
        with _apart(day.fund, held):
            account = _bring_forward(day, previous.get(day.fund), published.get(day.fund, ()))
            lines += portfolio.priced(account)
            accounts.append(account)
    book_values = {(one.day.fund, name): amount for one in accounts for name, amount in one.book_values.items()}
    valued = portfolio.value(lines, book_values)
    tallies = {}
    for account in accounts:
        with _apart(account.day.fund, held):
            tallies[account.day.fund] = _close(account, *valued.get(account.day.fund, ([], 0, 0)))
    return tallies, held


@contextmanager
def _apart(fund: str, held: dict[str, Held]) -> Iterator[None]:
    """Whatever goes wrong for one fund, the others of its shard go on."""
    try:
        yield
    except Held as trouble:
        held[fund] = trouble
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        message = f"the day could not be worked out ({type(error).__name__}: {error})"
        held[fund] = stop("second-book", message, "Look for an impossible figure in the day's files and terms.")
        held[fund].__cause__ = error


def _bring_forward(day: FundDay, before: Tally | None, published: Sequence[ClassNav]) -> Account:
    if day.previous is None:
        return open_account(day)
    if before is None or before.date != day.previous:
        raise stop("second-book", f"{day.previous} is missing", f"Run `fundops run {day.previous}` first.")
    account = Account.resume(day, before, published)
    account.opened_with = sum(register.net_assets for register in account.kept.classes.values())
    account.own_fees = charges.accrue(account)
    money.bank_interest(account)
    events.corporate_actions(account)
    events.bond_payments(account)
    events.money_fund_income(account)
    book_trades(account)
    money.make_deals(account)
    money.move_cash(account)
    classes.confirm(account)
    charges.pay(account)
    money.settle(account)
    return account


def _close(account: Account, holdings: list[TallyHolding], in_books: int, at_market: int) -> Tally:
    if account.kept.futures:
        holdings = sorted(holdings + futures.settle(account), key=attrgetter("security"))
    lines = _lines(account)
    net_assets = in_books + lines.total()
    figures = classes.share_out(account, net_assets, account.own_fees, at_market - in_books)
    if account.before:
        account.flows["gross_income"] = net_assets - account.opened_with - account.flows.total()
    return Tally(
        fund=account.day.fund,
        date=account.day.date,
        classes=figures,
        holdings=holdings,
        lines={name: yuan(amount) for name, amount in sorted(lines.items()) if amount},
        flows={name: yuan(amount) for name, amount in sorted(account.flows.items()) if amount},
        carried=msgspec.Raw(msgspec.json.encode(account.kept)),
    )


def _lines(account: Account) -> Counter[str]:
    kept = account.kept
    lines = Counter(kept.balances)
    for due in kept.pending:
        lines[due.line] += due.amount
    for loan in kept.loans:
        lines[loan.line] += money.with_interest(loan, account.day.date)
    for owed in kept.fees:
        lines[f"{owed.fee}_fee"] -= owed.amount
    return lines
