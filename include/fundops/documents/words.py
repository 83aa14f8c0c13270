"""What the reports call things in Chinese."""

import datetime as dt

from fundops.model.close import Position
from fundops.terms.instruments import INSTRUMENTS

MARKETS = {
    "SH": "上交所",
    "SZ": "深交所",
    "BJ": "北交所",
    "HK": "港股通",
    "IB": "银行间",
    "OF": "场外",
    "CFE": "中金所",
}
TYPES = {name: instrument.chinese for name, instrument in INSTRUMENTS.items()}
LISTINGS = {"otc": "场外开放式基金", "etf": "ETF基金", "lof": "LOF基金", "closed": "封闭式基金"}
# The sections of the CSRC's classification of listed companies.
INDUSTRIES = {
    "A": "农、林、牧、渔业", "B": "采矿业", "C": "制造业", "D": "电力、热力、燃气及水生产和供应业", "E": "建筑业",
    "F": "批发和零售业", "G": "交通运输、仓储和邮政业", "H": "住宿和餐饮业", "I": "信息传输、软件和信息技术服务业",
    "J": "金融业", "K": "房地产业", "L": "租赁和商务服务业", "M": "科学研究和技术服务业",
    "N": "水利、环境和公共设施管理业", "O": "居民服务、修理和其他服务业", "P": "教育", "Q": "卫生和社会工作",
    "R": "文化、体育和娱乐业", "S": "综合",
}  # fmt: skip
_METHODS = {
    "index-return": "停牌，指数收益法", "lock-up": "流通受限，扣除流动性折扣", "underlying": "未上市，按同一股票市价",
    "cost": "未上市，按成本", "fair-value": "商定的公允价值", "default": "已违约", "carried": "沿用建账价格",
}  # fmt: skip


def pricing(position: Position, today: dt.date) -> str | None:
    """A note in Chinese on an unusual price, such as that of a suspended stock. None for a normal one."""
    if position.method in _METHODS:
        return _METHODS[position.method]
    if position.method == "last-close":
        return f"停牌或休市，{position.price_date}价"
    return f"沿用{position.price_date}价" if position.price_date < today and position.shadow is None else None
