# Data vendors' tables, in the form that a home's layouts/*.yaml take. The first that fits is used.
- name: Tushare futures prices
  feed: prices
  columns: {security: ts_code, date: trade_date, close: close, settle: settle}
- name: Tushare daily prices
  feed: prices
  columns: {security: ts_code, date: trade_date, close: close}
  optional: {pre_close: pre_close}
- name: Tushare fund NAVs
  feed: prices
  columns: {security: ts_code, date: nav_date|end_date, nav: unit_nav}
- name: Tushare dividends
  feed: corporate_actions
  # cash_div is after tax. A plan has a row for each of its stages.
  columns: {security: ts_code, ex_date: ex_date, cash_per_share: cash_div_tax, bonus_per_share: stk_div}
  optional: {pay_date: pay_date, period: end_date}
  ignore: [cash_div, stk_bo_rate, stk_co_rate]
  only: {div_proc: [实施]}
- name: Tushare fund dividends
  feed: corporate_actions
  columns: {security: ts_code, ex_date: ex_date, cash_per_share: div_cash}
  optional: {pay_date: pay_date}
  ignore: [ear_distr, ear_amount]
  only: {div_proc: [实施]}
- name: Baostock daily prices
  feed: prices
  columns: {security: code, date: date, close: close}
  optional: {pre_close: preclose}
  marks: [adjustflag|tradestatus|pctChg|isST]
- name: JoinQuant daily prices
  feed: prices
  columns: {security: code, date: time, close: close}
  optional: {pre_close: pre_close, suspended: paused}
  marks: [money|factor|paused|high_limit]
- name: RiceQuant daily prices
  feed: prices
  columns: {security: order_book_id, date: date, close: close}
  optional: {pre_close: prev_close, settle: settlement}
- name: Wind prices
  feed: prices
  columns: {security: 代码, date: 日期|交易日期, close: 收盘价}
  optional: {pre_close: 前收盘价, accrued: 应计利息, settle: 结算价}
  marks: [简称|名称, 开盘价, 最高价, 最低价]
- name: AkShare daily prices
  feed: prices
  columns: {date: 日期, close: 收盘}
  optional: {security: 股票代码|代码}
  marks: [开盘, 最高, 最低, 成交量, 成交额, 振幅]
  market: by_code
- name: 通达信 daily prices
  feed: prices
  columns: {date: 日期|时间, close: 收盘}
  optional: {security: 代码|股票代码|证券代码}
  marks: [开盘, 最高, 最低, 成交量]
  market: by_code
- name: AkShare latest prices
  feed: prices
  columns: {security: 代码, close: 最新价, pre_close: 昨收}
  optional: {date: 日期|数据日期}
  marks: [名称, 涨跌幅]
  market: by_code
- name: AkShare fund NAVs
  feed: prices
  columns: {date: 净值日期, nav: 单位净值}
  optional: {security: 基金代码|代码|证券代码, payout: 分红送配}
  marks: [日增长率]
  market: OF
- name: AkShare money fund income
  feed: prices
  columns: {date: 净值日期, income_per_10k: 每万份收益}
  optional: {security: 基金代码|代码|证券代码}
  marks: [7日年化收益率]
  market: OF
- name: AkShare dividends, per ten shares
  feed: corporate_actions
  columns:
    ex_date: 除权除息日
    cash_per_share: 现金分红-现金分红比例
    bonus_per_share: 送转股份-送转总比例
  optional: {security: 代码, period: 报告期}
  ignore: [送转股份-送股比例, 送转股份-送转比例, 送转股份-转股比例, 现金分红-现金分红比例描述]
  scale: {cash_per_share: 0.1, bonus_per_share: 0.1}
  only: {方案进度: [实施分配]}
  market: by_code
- name: AkShare dividend history, per ten shares
  feed: corporate_actions
  columns: {ex_date: 除权除息日, cash_per_share: 派息, bonus_per_share: [送股, 转增]}
  optional: {security: 代码}
  scale: {cash_per_share: 0.1, bonus_per_share: 0.1}
  only: {进度: [实施]}
  market: by_code
- name: CSRC industry classification
  feed: securities
  columns: {security: 证券代码, name: 证券名称, industry: 证监会行业分类代码}
  marks: [交易所]
  fixed: {type: stock}
