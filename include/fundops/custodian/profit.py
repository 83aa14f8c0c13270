"""Each class's undistributed profit (未分配利润), split into its realised and unrealised parts.

The unrealised part is the holdings' gain over their cost, plus what no holding has: the unrealised equalisation
(损益平准金) of all dealing, less what went to side pockets. A fund at amortised cost has no such split here.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from fundops.custodian.account import Account
from fundops.custodian.classes import with_shares
from fundops.custodian.units import PER_FEN, fen, nearest, scaled, split, worth, yuan
from fundops.model.close import ClassNav, Position
from fundops.model.custodian_close import CustodianHolding
from fundops.model.rows.fund import Confirmation, Opening
from fundops.terms.instruments import FUTURES

PublishedOn = Callable[[dt.date], Sequence[ClassNav]]


@dataclass
class Unrealised:
    """In fen."""

    by_class: dict[str, int] = field(default_factory=dict)
    apart: int = 0  # the part that is in no holding


def of_class(figures: ClassNav) -> int:
    return fen(figures.undistributed) - fen(figures.realised)


def gain(account: Account, holdings: Iterable[CustodianHolding | Position]) -> int:
    """The holdings' value over their cost."""
    total = 0
    for row in holdings:
        if row.market_value or (security := account.security(row.security)).type not in FUTURES:
            total += fen(row.market_value - row.cost)
        else:
            risen = worth(scaled(abs(row.quantity)), row.price, security.multiplier or 0) - fen(row.cost)
            total += risen if row.quantity > 0 else -risen
    return total


def at_opening(account: Account, holdings: Sequence[CustodianHolding]) -> Unrealised:
    """The gain goes to the classes by their net assets, unless the opening states a class's split."""
    classes, gained = account.kept.classes, gain(account, holdings)
    by_class = split(gained, {name: classes[name].net_assets for name in account.day.terms.classes if name in classes})
    for row in account.day.of(Opening):
        if row.item == "unrealised":
            by_class[row.id] = fen(row.amount)
        elif row.item == "realised":
            by_class[row.id] = classes[row.id].net_assets - classes[row.id].shares // PER_FEN - fen(row.amount)
    return Unrealised(by_class, sum(by_class.values()) - gained)


def equalise(account: Account, unrealised: Unrealised, published_on: PublishedOn) -> None:
    """Each confirmation brings or takes unrealised profit in the proportion that its class had on the trade date."""
    for row in account.day.of(Confirmation):
        for figures in published_on(row.trade_date) if row.trade_date < account.day.date else ():
            if figures.share_class == row.share_class and figures.net_assets:
                part = nearest(fen(row.amount) * of_class(figures), fen(figures.net_assets))
                part = part if row.issues_shares else -part
                unrealised.by_class[row.share_class] = unrealised.by_class.get(row.share_class, 0) + part
                unrealised.apart += part


def share_out(account: Account, unrealised: Unrealised, holdings: Sequence[CustodianHolding]) -> None:
    """Divides the day's change among the classes. Call it while their net assets are still their bases."""
    bases = {name: register.net_assets for name, register in with_shares(account).items()}
    before = {name: unrealised.by_class.get(name, 0) for name in bases}
    change = gain(account, holdings) + unrealised.apart - sum(before.values())
    unrealised.by_class = {name: before[name] + part for name, part in split(change, bases).items()}


def state(rows: Iterable[ClassNav], unrealised: Unrealised) -> None:
    """Adds the split to each class's figures."""
    for row in rows:
        row.undistributed = row.net_assets - row.shares
        row.realised = row.undistributed - yuan(unrealised.by_class.get(row.share_class, 0)) if row.shares else yuan(0)
