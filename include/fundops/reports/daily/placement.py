"""The disclosure of an investment in a private placement (非公开发行股票)."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from fundops.documents.content import Block, Cell, Content, Facts, Table, chinese_date, share
from fundops.model.close import Close
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Trade
from fundops.valuation.numbers import fen

NOT_PLACED = frozenset({"ipo", "block_trade"})  # tags of shares that are locked up for another reason


def placements(day: FundDay, close: Close) -> list[Trade]:
    """The day's buys of stock that is locked up."""

    def placed(trade: Trade) -> bool:
        security = day.market.securities.get(trade.security)
        if security is None or security.type != "stock" or NOT_PLACED.intersection(security.tags):
            return False
        locked = (security.lockup_end or dt.date.min) > trade.date
        return locked and any(position.security == trade.security for position in close.positions)

    return [trade for trade in day.of(Trade) if trade.side == "buy" and placed(trade)] if day.previous else []


def disclosure(day: FundDay, close: Close, trades: Sequence[Trade]) -> Content:
    """The draft announcement of these purchases."""
    held = {position.security: position for position in close.positions}
    rows: list[list[Cell]] = []
    for code in dict.fromkeys(trade.security for trade in trades):
        security, buys = day.market.securities[code], [trade for trade in trades if trade.security == code]
        quantity = sum((trade.quantity for trade in buys), Decimal(0))
        position = held[code]
        cost = sum((fen(buy.quantity * buy.price * (buy.fx_rate or position.fx or 1)) for buy in buys), Decimal(0))
        value = fen(position.market_value * quantity / position.quantity)
        shares = [share(amount, close.net_assets) for amount in (cost, value)]
        rows.append(
            [
                security.underlying or code,
                security.name,
                quantity,
                cost,
                shares[0],
                value,
                shares[1],
                security.lockup_end,
            ]
        )
    terms = day.terms
    columns = [
        "证券代码",
        "证券名称",
        "数量（股）",
        "总成本（元）",
        "总成本占\n净值比例",
        "账面价值（元）",
        "账面价值占\n净值比例",
        "锁定期至",
    ]
    blocks: list[Block] = [
        f"本公司管理的{terms.name}于{chinese_date(close.date)}投资了下列非公开发行股票，现依照托管协议的约定披露如下。",
        Table(columns, rows),
        Facts([("数据日期", close.date), ("基金资产净值（元）", close.net_assets), ("基金托管人", terms.custodian)]),
        "特此公告。",
    ]
    title = f"关于{terms.name}投资非公开发行股票的公告"
    return Content(title, blocks, signed=[terms.manager, "年　　月　　日"], stamp="草稿　审核后公告")
