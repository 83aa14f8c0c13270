# Written from the fund's custody agreement (托管协议); a `clause` is a section of it. `assumed` marks what it leaves open.
# The class codes, the accounts and the commission are made up. With no `start`, the build-up period is over.
name: 永赢元鑫稳健多资产六个月持有期FOF
manager: 永赢
custodian: 农业银行
classes:
  A: {code: "990401"}
  C: {code: "990402", sales_service: [{rate: 0.003, clause: 十一(三)}], keeps_back: {clause: 十一(六)2}}
fees:
  management: [{rate: 0.006, clause: 十一(一)}]
  custody: [{rate: 0.0015, clause: 十一(二)}]
  exclude_own_funds: true
valuation: {bond_price: full, lag: 2, clause: 八(一)、(二)2}
settlement: {subscribe: 3, redeem: 5, in_by: "15:00", clause: 七(四), assumed: true} # the hour is stated, the lags are not
distributions: {not_below_par: true, clause: 九(三)3}
tools:
  swing_pricing: {clause: 八(二)2(10)}
  extra_decimals: {clause: 八(一)1}
  side_pocket: {clause: 三(三)}
accounts:
  securities: [B880990004, "0899990004"]
  commission: [{rate: 0.0002, assumed: true}]
cash:
  cover: {by: "11:00", clause: 七(二)1} # 08:30 if the custodian's minimum reserve is differentiated
  instructions: {same_day_by: "15:00", notice_hours: 2, needs_arrival_time: true, clause: 六(三)2、(四)1, assumed: true} # the hour is not stated
  reconcile: {cash: daily, holdings: daily, clause: 七(二)2}
reports:
  monthly: [{within: 5 working days, review_within: 3 days, review_follows: true, clause: 八(七)}]
  quarterly: [{within: 15 working days, review_within: 7 working days, clause: 八(七)}]
  interim: [{within: 2 months, review_within: 30 days, clause: 八(七)}]
  annual: [{within: 3 months, review_within: 45 days, clause: 八(七)}]
  holder_register: [{within: 10 working days, clause: 十二}]
  errors: {clause: 八(三)4}
  benchmark: [{name: 沪深300指数收益率×15%＋年收益率1.5%×85%, parts: [{weight: 0.15, index: 000300.SH}, {weight: 0.85, rate: 0.015}], assumed: true}]
kind: fof
limits: # an id that the rulebook has takes its rule from there: see `fundops limits yuanxin-fof`
  scope: {clause: 三(一), except: {type: [fund, stock, bonds, abs, ncd]}}
  pool: {clause: 三(一)}
  funds: {clause: 三(二)1(1)}
  equity:
    clause: 三(二)1(1)
    title: 权益类资产比例
    about: Stocks, equity funds and hybrid funds that count as equity, of total assets
    count: [{type: stock}, {type: fund, fund_type: [equity, equity_hybrid]}]
    over: total_assets
    min: 0.05
    max: 0.40
  domestic-equity:
    like: equity
    clause: 三(二)1(1)
    title: 境内权益类资产比例
    about: Mainland stocks, equity funds and hybrid funds that count as equity, of total assets
    except: {type: [stock, fund], market: HK}
    max: null
  overseas-funds:
    clause: 三(二)1(1)
    title: QDII及香港互认基金比例
    about: QDII and recognised Hong Kong funds, of total assets
    count: {type: fund, fund_type: [qdii, hk_recognised]}
    over: total_assets
    max: 0.20
  money-funds:
    clause: 三(二)1(1)
    title: 货币市场基金比例
    about: Money market funds, of total assets
    count: {type: fund, fund_type: money}
    over: total_assets
    max: 0.15
  hk-connect:
    clause: 三(二)1(1)
    title: 港股通股票比例
    about: Hong Kong stocks, of all stocks
    count: {type: stock, market: HK}
    over: {type: stock}
    max: 0.50
  single-fund: {clause: 三(二)1(2)}
  house-target: {clause: 三(二)1(3), across: {same: manager_and_custodian}}
  target-kind: {clause: 三(二)1(4)}
  target-age: {clause: 三(二)1(5)}
  target-size: {clause: 三(二)1(5)}
  closed-funds: {clause: 三(二)1(6)}
  cash: {clause: 三(二)1(7)}
  issuer: {clause: 三(二)1(8)}
  house-security:
    clause: 三(二)1(9)
    per: security_with_h_shares
    across: {same: manager_and_custodian, kinds: [open, closed, fof, feeder, money]}
  abs-originator: {clause: 三(二)1(10)}
  abs: {clause: 三(二)1(11)}
  abs-tranche: {clause: 三(二)1(12)}
  house-abs-originator: {clause: 三(二)1(13), across: {same: manager_and_custodian}}
  abs-rating: {clause: 三(二)1(14)}
  ipo-bid: {clause: 三(二)1(15)}
  ipo-bid-shares: {clause: 三(二)1(15)}
  leverage: {clause: 三(二)1(16)}
  illiquid: {clause: 三(二)1(17)}
  collateral: {clause: 三(二)1(18)}
  house-float-open: {clause: 三(二)1(19), across: {same: manager_and_custodian, kinds: [open, fof, feeder, money]}}
  house-float-all:
    clause: 三(二)1(19)
    across: {same: manager_and_custodian, kinds: [open, closed, fof, feeder, money, account]}
  related-party: {clause: 三(四)}
  counterparty: {clause: 三(五)}
not_checked:
  - {clause: 三(二)1(20), about: Depositary receipts follow the limits for stocks, why: They are entered as `stock` and so count in each of those limits}
  - {clause: 三(二)1(21), about: Any other limit that the law sets, why: The item names no rule; add each one to `limits` as it appears}
  - {clause: 十五(十一), about: Prohibited activities such as underwriting or lending or guarantees, why: They are conduct and leave no trace in holdings or trades}
  - {clause: 三(六), about: Prudent choice of deposit banks, why: The manager chooses freely and supplies no list}
  - {clause: 三(八), about: Procedures for locked-up securities, why: They concern board approvals and documents; the holdings count under `illiquid`}
