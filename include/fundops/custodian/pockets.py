"""Side pockets (侧袋): holdings that leave the fund, and whose cash is then kept apart."""

from collections.abc import Sequence
from dataclasses import replace

from fundops.custodian import actions, income, money
from fundops.custodian.account import Account
from fundops.custodian.carried import Carried, Pocket
from fundops.custodian.trades import book_trades
from fundops.custodian.units import fen, unscaled, yuan
from fundops.messages import msg
from fundops.model.custodian_close import CustodianHolding, CustodianPocket
from fundops.model.decisions.books import SidePayout, SidePocket
from fundops.model.findings import hold
from fundops.model.rows.fund import Election, Trade


def bring_forward(account: Account) -> None:
    """Books the day of each side pocket, and removes their rows from the fund's day."""
    for pocket in account.kept.pockets:
        day, names = account.day, pocket.held.keys() - account.held.keys()
        rows: dict[str, Sequence[Trade | Election]] = {Trade.feed: day.of(Trade), Election.feed: day.of(Election)}
        theirs = {feed: [row for row in rows[feed] if row.security in names] for feed in rows}
        ours = {feed: [row for row in rows[feed] if row.security not in names] for feed in rows}
        account.day = replace(day, rows={**day.rows, **ours})
        side = Account(replace(day, rows=theirs), account.before, pocket.held, pocket.kept)
        income.bond_payments(side)
        actions.corporate_actions(side)
        pocket.kept.lots.clear()  # a pocket bears no dividend tax
        book_trades(side)
        actions.elections(side)
        money.settle(side)
        pocket.held = {name: holding for name, holding in side.held.items() if holding.quantity}


def pay_out(account: Account) -> None:
    """Pays out the cash of side pockets as decided, and drops those that are empty."""
    kept, paying = account.kept, {decision.opened for decision in account.decided_now(SidePayout)}
    for pocket in kept.pockets:
        if paying & {None, pocket.opened}:
            pocket.kept.balances.clear()  # the cash goes, to costs, commission and holders
    kept.pockets = [pocket for pocket in kept.pockets if pocket.held or pocket.kept.pending or _cash(pocket)]


def split_off(account: Account, holdings: list[CustodianHolding]) -> int:
    """Moves the day's new side pocket out of the valued holdings. Returns its value."""
    names, kept = {name for decision in account.decided_now(SidePocket) for name in decision.securities}, account.kept
    if not names:
        return 0
    if missing := names - account.held.keys():
        raise hold(msg("side-pocket.custodian", security=min(missing)), min(missing))
    dues = [due for due in kept.pending if due.subject in names and due.line in ("coupons", "dividends")]
    kept.pending = [due for due in kept.pending if due not in dues]
    held = {name: account.held.pop(name) for name in sorted(names)}
    kept.pockets.append(Pocket(account.day.date, held, Carried(pending=dues)))
    moved = sum(fen(row.market_value + row.interest) for row in holdings if row.security in names)
    holdings[:] = [row for row in holdings if row.security not in names]
    return moved


def figures(account: Account) -> list[CustodianPocket]:
    """Each side pocket's cash and quantities."""
    return [
        CustodianPocket(
            pocket.opened,
            yuan(_cash(pocket) + sum(due.amount for due in pocket.kept.pending)),
            {name: unscaled(holding.quantity) for name, holding in pocket.held.items()},
        )
        for pocket in account.kept.pockets
    ]


def _cash(pocket: Pocket) -> int:
    return pocket.kept.balances.get("bank", 0)
