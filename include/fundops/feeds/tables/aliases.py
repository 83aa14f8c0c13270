"""Other names, mostly Chinese, for the plain files' columns and keywords."""

from collections.abc import Mapping

from fundops.feeds.cells import label
from fundops.terms.instruments import INSTRUMENTS

# By column; `feed.column` adds names that hold in one feed only.
_COLUMNS = {
    "security": "证券代码 证券 代码 股票代码 债券代码 合约代码 security_code security_id code symbol ticker",
    "name": "名称 证券名称 证券简称 简称 security_name",
    "type": "类型 业务类型 业务类别",
    "fund": "基金 基金代码 产品 产品代码 组合 组合代码 fund_id fund_code",
    "class": "份额类别 类别 份额类型 share_class",
    "date": "日期 业务日期",
    "quantity": "数量 qty",
    "amount": "金额",
    "shares": "份额",
    "currency": "币种 货币",
    "counterparty": "交易对手 对手方",
    "maturity": "到期日 到期日期",
    "net_assets": "资产净值 净资产 基金资产净值",
    "nav": "单位净值 份额净值 基金份额净值 净值",
    "market": "市场 交易市场 交易所 exchange",
    "tags": "标签",
    "issuer": "发行人",
    "rating": "评级 信用评级",
    "securities.type": "证券类型 证券类别 品种",
    "securities.outstanding": "总股本 发行量",
    "securities.float_shares": "流通股本",
    "securities.rating_date": "评级日期",
    "securities.originator": "原始权益人",
    "securities.coupon_rate": "票面利率",
    "securities.frequency": "付息频率 年付息次数",
    "securities.interest_start": "起息日",
    "securities.multiplier": "合约乘数",
    "securities.margin_rate": "保证金比例 保证金率",
    "securities.fund_type": "基金类型",
    "securities.manager": "管理人 基金管理人",
    "securities.custodian": "托管人 基金托管人",
    "securities.inception": "成立日 成立日期",
    "securities.underlying": "标的 标的证券",
    "securities.lockup_end": "解禁日 限售截止日",
    "securities.industry": "行业",
    "securities.list_date": "上市日期",
    "prices.date": "交易日期 交易日 行情日期 估值日期 净值日期 trade_date",
    "prices.close": "收盘价 收盘 今收盘 close_price closing_price",
    "prices.pre_close": "前收盘价 前收盘 昨收盘 昨收 昨收价 prev_close previous_close",
    "prices.settle": "结算价 今结算 settlement_price settle_price",
    "prices.clean_price": "净价 估值净价",
    "prices.full_price": "全价 估值全价 dirty_price",
    "prices.accrued": "应计利息 accrued_interest",
    "prices.income_per_10k": "万份收益 每万份收益",
    "prices.suspended": "停牌 是否停牌",
    "fx.rate": "汇率 中间价",
    "corporate_actions.ex_date": "除权除息日 除息日 除权日 除权除息日期 除息日期 除权日期",
    "corporate_actions.pay_date": "派息日 派息日期 红利发放日 现金红利发放日 payment_date",
    "corporate_actions.cash_per_share": "每股派息 每股现金红利 每股股利 每股分红 每股红利"
    " 每股派现 每股派息(税前) 每股股利(税前) 每份分红",
    "corporate_actions.bonus_per_share": "每股送转 每股送转股",
    "corporate_actions.period": "报告期 分红年度 end_date",
    "prices.payout": "分红送配",
    "trades.trade_id": "成交编号 交易编号 成交序号",
    "trades.date": "成交日期 交易日期 trade_date",
    "trades.side": "买卖方向 方向 买卖 买卖标志 direction",
    "trades.quantity": "成交数量",
    "trades.price": "成交价格 成交价 成交均价 价格",
    "trades.fees": "费用合计 总费用 total_fees 费用 交易费用 fee 手续费",
    "trades.interest": "应计利息 利息 accrued_interest",
    "trades.settle_date": "交收日期 结算日期 settlement_date",
    "trades.amount": "申购金额 认购金额",
    "trades.commission": "佣金",
    "deals.deal_id": "合同编号 交易编号 成交编号",
    "deals.date": "起息日 成交日期",
    "deals.principal": "本金",
    "deals.rate": "利率 年利率",
    "deals.basis": "计息基准",
    "cash.ref": "流水号 凭证号 reference",
    "confirmations.serial": "流水号 确认流水号 确认编号",
    "confirmations.trade_date": "申请日期 交易日期",
    "confirmations.confirm_date": "确认日期",
    "confirmations.shares": "确认份额",
    "confirmations.amount": "确认金额",
    "confirmations.fee_to_fund": "归基金资产 归基金资产费用 计入基金资产的费用",
    "opening.item": "项目 科目",
    "opening.id": "编号 代码",
    "holdings.quantity": "持仓数量 证券余额",
    "bank.balance": "余额 账户余额",
}
_KEYWORDS = {
    "buy": "买 买入 证券买入 b",
    "sell": "卖 卖出 证券卖出 s",
    "open_long": "买入开仓 买开",
    "close_long": "卖出平仓 卖平",
    "open_short": "卖出开仓 卖开",
    "close_short": "买入平仓 买平",
    "subscribe": "申购 subscription",
    "redeem": "赎回 redemption",
    "switch_in": "转入 转换入 转换转入",
    "switch_out": "转出 转换出 转换转出",
    "deposit": "存款 定期存款",
    "reverse_repo": "逆回购",
    "repo": "正回购",
    "income": "收入",
    "expense": "支出",
    **{name: " ".join([instrument.chinese, *instrument.spellings]) for name, instrument in INSTRUMENTS.items()},
}
LEVIES = (
    "印花税", "过户费", "清算费", "结算费", "交易规费", "规费", "经手费", "证管费", "财汇局征费", "其他费", "其他杂费",
    "附加费",
)  # fmt: skip
CURRENCIES: Mapping[str, str] = {
    "人民币": "CNY", "人民币元": "CNY", "RMB": "CNY", "美元": "USD", "港元": "HKD", "港币": "HKD", "欧元": "EUR",
    "日元": "JPY", "英镑": "GBP", "澳元": "AUD", "新西兰元": "NZD", "新加坡元": "SGD", "瑞士法郎": "CHF",
    "加元": "CAD",
}  # fmt: skip


def column_labels(feed: str, column: str) -> list[str]:
    """The headings that mean this column, its own name first."""
    others = f"{_COLUMNS.get(f'{feed}.{column}', '')} {_COLUMNS.get(column, '')}"
    return [label(name) for name in (column, *others.split())]


def keyword_labels(keyword: str) -> list[str]:
    """The texts that mean this keyword, its own name first."""
    return [label(name) for name in (keyword, *_KEYWORDS.get(keyword, "").split())]
