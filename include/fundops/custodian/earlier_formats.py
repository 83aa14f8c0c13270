"""What an earlier format of the second book did not keep. It is taken over once, from the manager's published close."""

from fundops.custodian import deals
from fundops.custodian.account import Account
from fundops.model.close import Close


def complete(account: Account, published: Close) -> None:
    """Fills in each deal's market, which format 0001 did not keep."""
    markets = {deal.deal_id: deal.market for deal in published.deals}
    for loan in account.kept.loans:
        if loan.market is None:
            loan.market = deals.ends_in(loan.type, markets.get(loan.deal))
