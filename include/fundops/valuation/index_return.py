"""The index-return method (指数收益法): a suspended stock moves as its industry's index has since its last close."""

import datetime as dt
from decimal import Decimal

from fundops.model.market import Market
from fundops.valuation.numbers import fen
from fundops.valuation.quotes import last_row


def indexed_price(market: Market, index: str, last_close: Decimal, since: dt.date) -> Decimal | None:
    """The last close, moved with the index. None if the index has no close on `since`."""
    then = market.prices(since).get(index)
    now = last_row(market, index, lambda row: row.close, further=False)
    if not (then and then.close and now and now.close):
        return None
    return fen(last_close * now.close / then.close)
