"""What an earlier format of the second book did not keep. It is taken over once, from the manager's published close."""

from fundops.custodian import deals, profit
from fundops.custodian.account import Account
from fundops.custodian.units import fen
from fundops.model.close import Close


def complete(account: Account, published: Close) -> None:
    """Fills in each deal's market and each future's initial value, which format 0001 did not keep."""
    markets = {deal.deal_id: deal.market for deal in published.deals}
    for loan in account.kept.loans:
        if loan.market is None:
            loan.market = deals.ends_in(loan.type, markets.get(loan.deal))
    for name, contracts in account.kept.futures.items():
        if contracts.initial is None:
            sides = (position for position in published.positions if position.security == name)
            contracts.initial = {"long" if side.quantity > 0 else "short": fen(side.cost) for side in sides}


def unrealised_apart(account: Account, published: Close) -> int:
    """The unrealised profit that is in no holding."""
    return sum(map(profit.of_class, published.classes)) - profit.gain(account, published.positions)
