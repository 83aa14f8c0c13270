"""Which line of our books an account is. Codes differ by custodian, so the name decides where it can."""

import re
from collections.abc import Mapping
from decimal import Decimal

from fundops.feeds.valuation_table.securities import ACCOUNTS
from fundops.feeds.valuation_table.tree import Node
from fundops.terms.accounting import OtherFee
from fundops.terms.fees import fee_line

# The first pattern that fits the top account's name wins; its code serves where none does.
_BY_NAME = (
    ("管理人报酬|应付.*管理费", "management_fee"),
    ("应付.*托管费", "custody_fee"),
    ("应付.*销售服务费", "sales_service_fee"),
    ("应付.*(服务|外包|顾问|业绩)", "other_liabilities"),
    ("^银行存款|^货币资金", "bank"),
    ("^(结算|清算)备付金", "reserve"),
    ("^(存出|交易)保证金", "margin"),
    ("^买入返售", "reverse_repo"),
    ("^应收(股利|股息|红利)", "dividends"),
    ("^应收利息", "coupons"),
    ("^应收.*申购款", "subscriptions"),
    ("^卖出回购", "repo"),
    ("^应付.*赎回[款费]", "redemptions"),
    ("^应付(交易费用|佣金)", "commission"),
    ("^应[交缴付]税", "taxes"),
    ("^应付(利润|收益|红利)", "distributions"),
    ("^预提费用", "accrued_expenses"),
    ("^(应[收付])?(证券)?清算款", "settlement"),
    ("^其他(应收款|资产)|^待摊费用", "other_assets"),
    ("^其他(应付款|负债)", "other_liabilities"),
)
_BY_CODE = {
    "1002": "bank",
    "1021": "reserve",
    "1031": "margin",
    "1202": "reverse_repo",
    "1203": "dividends",
    "1204": "coupons",
    "1207": "subscriptions",
    "2202": "repo",
    "2203": "redemptions",
    "2204": "redemptions",
    "2206": "management_fee",
    "2207": "custody_fee",
    "2208": "sales_service_fee",
    "2209": "commission",
    "2221": "taxes",
    "2232": "distributions",
    "2501": "accrued_expenses",
    "3003": "settlement",
    "3102": "derivatives",
}
# Within a line, what the names of a row and its parents move elsewhere.
_WITHIN = (
    ("bank", "定期|协议存款|通知存款|结构性|大额存单", "deposits"),
    ("reserve", "期货", "futures_account"),
    ("margin", "期货", "futures_account"),
    # A future's gain and its mirror in clearing cancel out: the cash is already in the futures account.
    ("settlement", "期货", "futures_account"),
    ("derivatives", "期货", "futures_account"),
    ("management_fee", "业绩报酬|浮动", "other_liabilities"),
    ("coupons", "定期|协议存款", "deposits"),
    ("coupons", "返售|回购", "reverse_repo"),
    ("coupons", "备付金", "reserve"),
    ("coupons", "保证金", "margin"),
    ("coupons", "存款", "bank"),
)
_INTEREST = re.compile("应计.*利息|应收.*利息|账户利息")


def line_of(node: Node, mapping: Mapping[str, str], fees: Mapping[str, OtherFee] | None = None) -> str | None:
    """The account's line in our books, or None. `mapping` is the terms' `table.lines`, and `fees` `fees.other`."""
    if prefixes := [code for code in mapping if node.line.code.startswith(code)]:
        return mapping[max(prefixes, key=len)]
    if fees and (fee := _fee_named(node, fees)):
        return fee_line(fee)
    if "减值准备" in f"{node.names}|{node.line.name}":
        return "credit_loss"
    path = (*node.above, node.line)
    line = _by_name(path[0].name) or _BY_CODE.get(node.account)
    if line in (None, "other_assets", "other_liabilities") and node.account not in ACCOUNTS:  # a lower name says more
        line = next(
            filter(None, (_by_name(re.sub(r"^其他应[收付]款[\W_]*", "", lower.name)) for lower in path[1:])), line
        )
    # A segment's name is the system's own. A leaf's may be a broker's, and a futures broker also keeps other cash.
    names = f"{node.names}|{node.line.name}" if line in ("coupons", "management_fee") else node.segment.name
    line = next((other for within, pattern, other in _WITHIN if within == line and re.search(pattern, names)), line)
    return None if line == "derivatives" else line


def _by_name(name: str) -> str | None:
    return next((line for pattern, line in _BY_NAME if re.search(pattern, name)), None)


def _fee_named(node: Node, fees: Mapping[str, OtherFee]) -> str | None:
    """The fee whose title is the whole name of this liability or of a parent, as in 应付指数使用费."""
    for line in (node.line, *reversed(node.above)) if node.account.startswith("2") else ():
        for name, fee in fees.items():
            if re.search(rf"(^|应付|[预计]提|[\W_]|[A-Z]类){re.escape(fee.title)}(?![\u3400-\u9fff])", line.name):
                return name
    return None


def signed(node: Node) -> Decimal:
    """The row's value: assets positive and liabilities negative."""
    return -node.line.value if node.account.startswith("2") else node.line.value


def is_interest(node: Node) -> bool:
    """Whether the row is accrued interest."""
    return (node.account == "1204" and _by_name((*node.above, node.line)[0].name) in (None, "coupons")) or bool(
        _INTEREST.search(f"{node.names}|{node.line.name}")
    )
