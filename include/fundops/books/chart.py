"""The chart of accounts (会计科目), after AMAC's accounting manual. An account is `CODE` or `CODE.sub-account`.

Codes 1 to 3 are assets and liabilities, 4 is equity, 6 is income and expense. Income and expense are never closed
into equity, so the result of any period is the difference between two trial balances.

A fee under `fees.other` in the terms has sub-accounts named as its line: 6605.index_licence_fee and
2501.index_licence_fee. So a stored close can be read without the terms.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from fundops.model.close import Due
from fundops.terms.fees import STANDARD_FEES, Fee, fee_line, fee_of_line, fees_of
from fundops.terms.instruments import INSTRUMENTS
from fundops.terms.model import Terms


class Name(NamedTuple):
    chinese: str
    english: str


CODES = {
    "1002": Name("银行存款", "Bank deposits"),
    "1021": Name("结算备付金", "Settlement reserve"),
    "1031": Name("存出保证金", "Margin deposits"),
    "1102": Name("交易性股票投资", "Stocks"),
    "1103": Name("交易性债券投资", "Bonds"),
    "1104": Name("交易性资产支持证券投资", "Asset-backed securities"),
    "1105": Name("交易性基金投资", "Funds"),
    "1108": Name("其他交易性金融资产投资", "Other trading assets"),
    "1112": Name("以摊余成本计量的债券投资", "Bonds at amortised cost"),
    "1202": Name("买入返售金融资产", "Reverse repo"),
    "1203": Name("应收股利", "Dividends receivable"),
    "1204": Name("应收利息", "Interest receivable"),
    "1207": Name("应收申购款", "Subscriptions receivable"),
    "1221": Name("其他应收款", "Other receivables"),
    "1601": Name("待摊费用", "Prepaid costs"),
    "2001": Name("短期借款", "Short-term loans"),
    "2202": Name("卖出回购金融资产款", "Repo"),
    "2203": Name("应付赎回款", "Redemptions payable"),
    "2206": Name("应付管理人报酬", "Management fee payable"),
    "2207": Name("应付托管费", "Custody fee payable"),
    "2208": Name("应付销售服务费", "Sales service fee payable"),
    "2209": Name("应付交易费用", "Commission payable"),
    "2215": Name("应付投资顾问费", "Advisory fee payable"),
    "2221": Name("应交税费", "Taxes payable"),
    "2232": Name("应付利润", "Distributions payable"),
    "2241": Name("其他应付款", "Other payables"),
    "2501": Name("预提费用", "Accrued expenses"),
    "3003": Name("证券清算款", "Securities settlement"),
    "3102": Name("衍生工具", "Derivatives"),
    "4001": Name("实收基金", "Paid-in capital"),
    "4011": Name("损益平准金", "Equalisation"),
    "4104": Name("利润分配", "Profit distribution"),
    "6011": Name("利息收入", "Interest income"),
    "6101": Name("公允价值变动损益", "Fair value changes"),
    "6111": Name("投资收益", "Investment income"),
    "6302": Name("其他收入", "Other income"),
    "6403": Name("管理人报酬", "Management fee"),
    "6404": Name("托管费", "Custody fee"),
    "6406": Name("销售服务费", "Sales service fee"),
    "6408": Name("投资顾问费", "Advisory fee"),
    "6411": Name("利息支出", "Interest expense"),
    "6605": Name("其他费用", "Other expenses"),
    "6702": Name("信用减值损失", "Credit losses"),
    "6802": Name("税金及附加", "Surcharges"),
}

SUB_ACCOUNTS = {
    "current": Name("活期存款", "current account"),
    "term": Name("定期存款", "term deposits"),
    "term_interest": Name("定期存款应计利息", "interest on term deposits"),
    "futures": Name("期货", "futures"),
    "cost": Name("成本", "cost"),
    "gain": Name("估值增值", "valuation gain"),
    "interest": Name("利息", "interest"),
    "settled": Name("已结算", "settled in cash"),
    "lending": Name("证券出借", "securities lending"),
    "kept_back": Name("待返还", "kept back"),
    "realised": Name("已实现", "realised"),
    "unrealised": Name("未实现", "unrealised"),
    "distributed": Name("应付利润", "distributed"),
    "deposits": Name("存款", "deposits"),
    "reverse_repo": Name("买入返售", "reverse repo"),
    "bonds": Name("债券", "bonds"),
    "stocks": Name("股票", "stocks"),
    "abs": Name("资产支持证券", "asset-backed securities"),
    "funds": Name("基金", "funds"),
    "warrants": Name("权证", "warrants"),
    "dividends": Name("股利", "dividends"),
    "costs": Name("交易费用", "trading costs"),
    "vat": Name("增值税抵减", "VAT"),
    "redemption_fees": Name("赎回费", "redemption fees"),
    "rebates": Name("销售服务费返还", "fees returned by target funds"),
    "allowance": Name("减值准备", "allowance for credit loss"),
}

BANK = "1002.current"
AMORTISED_BONDS = "1112"
SECURITY_ACCOUNTS = frozenset(
    {AMORTISED_BONDS, *filter(None, (instrument.account for instrument in INSTRUMENTS.values()))}
)

# The account in which each line of `Close.lines` is kept.
ACCOUNTS = {
    "bank": BANK,
    "reserve": "1021",
    "margin": "1031",
    "futures_account": "1021.futures",
    "settlement": "3003",
    "dividends": "1203",
    "coupons": "1204",
    "subscriptions": "1207",
    "redemptions": "2203",
    "deposits": "1002.term",
    "reverse_repo": "1202",
    "repo": "2202",
    "management_fee": "2206",
    "custody_fee": "2207",
    "sales_service_fee": "2208",
    "commission": "2209",
    "taxes": "2221",
    "accrued_expenses": "2501",
    "distributions": "2232",
    "other_assets": "1221",
    "other_liabilities": "2241",
}

# The account of the interest accrued on each of these lines.
ACCOUNT_INTEREST = {"bank": "1002.interest", "reserve": "1021.interest", "margin": "1031.interest"}

BOND_ALLOWANCE = f"{AMORTISED_BONDS}.allowance"
# Each allowance for credit loss, and the accounts that a balance sheet states net of it.
ALLOWANCES: dict[str, tuple[str, ...]] = {
    "1002.allowance": ("1002.term", "1002.term_interest"),
    "1202.allowance": ("1202", "1202.interest"),
    "1221.allowance": ("1221.lending",),
    BOND_ALLOWANCE: (),
}

LINES = {account: line for line, account in ACCOUNTS.items()} | {
    **dict.fromkeys(ACCOUNT_INTEREST.values(), "other_assets"),
    **dict.fromkeys(ALLOWANCES, "credit_loss"),
    "1002.term_interest": "deposits",
    "1202.interest": "reverse_repo",
    "1221.lending": "other_assets",
    "1601": "other_assets",
    "2001": "other_liabilities",
    "2001.interest": "other_liabilities",
    "2202.interest": "repo",
    "2208.kept_back": "sales_service_fee",
}

# The payable that goes with each expense account of a fee.
FEE_PAYABLES = {"6403": "2206", "6404": "2207", "6406": "2208", "6408": "2215", "6605": "2501"}
_FEE_OF_ACCOUNT = {
    account: fee
    for expense, payable in FEE_PAYABLES.items()
    for account in (expense, payable)
    if (fee := fee_of_line(LINES.get(payable, "")))
}


def fee_accounts(fee: Fee) -> tuple[str, str]:
    """The fee's expense account and its payable."""
    sub = "" if fee.name in STANDARD_FEES else f".{fee_line(fee.name)}"
    return fee.account + sub, FEE_PAYABLES[fee.account] + sub


def fee_of(account: str) -> str | None:
    """The name of the fee whose expense account or payable this is, if any."""
    return _FEE_OF_ACCOUNT.get(account) or fee_of_line(account[5:])


def line_of(account: str) -> str | None:
    """The line of `Close.lines` that contains the account. None for securities, equity, income and expense."""
    return LINES.get(account) or (account[5:] if is_net_asset(account) and fee_of(account) else None)


def name(account: str, terms: Terms | None = None) -> Name:
    """1102.cost is 交易性股票投资-成本, "Stocks: cost". With `terms`, a fee's sub-account shows the fee's title."""
    code, _, sub = account.partition(".")
    head = CODES[code]
    if not sub:
        return head
    fee = fee_of(account)
    tail = Name(fee_title(fee, terms), sub.replace("_", " ")) if fee else SUB_ACCOUNTS[sub]
    return Name(f"{head.chinese}-{tail.chinese}", f"{head.english}: {tail.english}")


def fee_title(fee: str, terms: Terms | None) -> str:
    """The fee's Chinese title, or its name if the terms do not have it."""
    stated = fees_of(terms).get(fee) if terms else None
    return stated.title if stated else fee


def is_net_asset(account: str) -> bool:
    """Whether the account is an asset or a liability."""
    return account < "4"


def gross(balances: Mapping[str, Decimal], dues: Iterable[Due]) -> dict[tuple[str, str], Decimal]:
    """Net assets other than securities, as a balance sheet states them: assets positive, liabilities negative.

    By account, and for unsettled trades also by the market and day within which they are netted. An allowance for
    credit loss is taken off its asset, so that of the bonds is left out with them.
    """
    settlement = ACCOUNTS["settlement"]
    items = {
        (account, ""): amount for account, amount in balances.items() if line_of(account) and account != settlement
    }
    for allowance, assets in ALLOWANCES.items():
        if (amount := items.pop((allowance, ""), None)) and assets:
            items[assets[0], ""] = sum((items.pop((asset, ""), Decimal(0)) for asset in assets), amount)
    for due in dues:
        if due.kind == "trades":
            key = (settlement, f"{due.subject} {due.date}")
            items[key] = items.get(key, 0) + due.amount
    return items
