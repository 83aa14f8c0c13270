# Written from the fund's custody agreement (托管协议); a `clause` is a section of it. `assumed` marks what it leaves open.
# The class codes, the accounts and the commission are made up. With no `start`, the build-up period is over.
name: 农银汇理瑞云增益6个月持有期混合
manager: 农银汇理
custodian: 招商银行
classes: # the agreement speaks of classes and names none
  A: {code: "990301"}
  C: {code: "990302", sales_service: [{rate: 0.004, clause: 十一(二), assumed: true}]}
fees:
  management: [{rate: 0.006, clause: 十一(二), assumed: true}]
  custody: [{rate: 0.002, clause: 十一(一)}]
valuation: {bond_price: full, clause: 八(二), assumed: true}
settlement: {subscribe: 2, redeem: 3, in_by: "15:00", clause: 七(四), assumed: true} # the hour is stated, the lags are not
distributions: {clause: 九, assumed: true}
tools:
  extra_decimals: {clause: 八(一)1}
  side_pocket: {clause: 前言}
accounts:
  securities: [B880990003, "0899990003"]
  futures: ["88990003"]
  commission: [{rate: 0.0002, assumed: true}]
cash:
  cover: {by: "12:00", pledge: 1.2, clause: 附件第十四条、第十五条}
  instructions: {same_day_by: "15:00", notice_hours: 2, cut_offs: {ipo: "10:00", interbank: "15:00"}, clause: 六(三)3}
reports:
  monthly: [{within: 5 working days, clause: 八(六)3}]
  quarterly: [{within: 15 working days, clause: 八(六)3}]
  interim: [{within: 2 months, clause: 八(六)3}]
  annual: [{within: 3 months, clause: 八(六)3}]
  placement: [{within: 2 trading days, clause: 三(五)5}]
  errors: {clause: 八(三)}
  benchmark: [{name: 沪深300指数收益率×20%＋年收益率1.5%×80%, parts: [{weight: 0.2, index: 000300.SH}, {weight: 0.8, rate: 0.015}], assumed: true}]
limits: # an id that the rulebook has takes its rule from there: see `fundops limits ruiyun-6m`
  scope:
    clause: 三(一)1
    except: {type: [stock, bonds, abs, ncd, futures], market: [SH, SZ, BJ, IB, CFE]}
  pool: {clause: 三(一)}
  stocks:
    clause: 三(一)2(1)
    about: Stocks, convertibles and exchangeables, of total assets
    count: {type: [stock, convertible, exchangeable]}
    min: 0.10
    max: 0.30
  cash: {clause: 三(一)2(2)}
  issuer: {clause: 三(一)2(3)}
  house-security: {clause: 三(一)2(4)}
  house-float-open: {clause: 三(一)2(5)}
  house-float-all: {clause: 三(一)2(6)}
  abs-originator: {clause: 三(一)2(7)}
  abs: {clause: 三(一)2(8)}
  abs-tranche: {clause: 三(一)2(9)}
  house-abs-originator: {clause: 三(一)2(10)}
  ipo-bid: {clause: 三(一)2(11)}
  ipo-bid-shares: {clause: 三(一)2(11)}
  repo: {clause: 三(一)2(12)}
  reverse-repo: {clause: 三(一)2(12), assumed: true} # the text does not say which side's balance it means
  repo-term: {clause: 三(一)2(12)}
  leverage: {clause: 三(一)2(13)}
  index-long: {clause: 三(一)2(14)1)}
  treasury-long: {clause: 三(一)2(14)1)}
  long-exposure: {clause: 三(一)2(14)2)}
  index-short: {clause: 三(一)2(14)3)}
  treasury-short: {clause: 三(一)2(14)3)}
  net-stocks:
    clause: 三(一)2(14)4)
    about: Stocks, convertibles and exchangeables plus long less short index futures, of total assets
    count:
      - {type: [stock, convertible, exchangeable]}
      - {type: index_future, is: long}
      - {type: index_future, is: short, subtract: true}
    min: 0.10
    max: 0.30
  net-bonds: {clause: 三(一)2(14)4), awaits: the fund contract's range for bonds}
  index-opened: {clause: 三(一)2(14)5)}
  treasury-opened: {clause: 三(一)2(14)5)}
  illiquid: {clause: 三(一)2(15)}
  collateral: {clause: 三(一)2(16)}
  ncd: {clause: 三(一)2(17), title: 同业存单比例, about: "NCDs, of total assets", count: {type: ncd}, over: total_assets, max: 0.20}
  related-party: {clause: 三(一)3}
  deposit-bank: {clause: 三(二)}
  deposits: {clause: 三(二)1}
  ncd-custodian-banks:
    clause: 三(二)1
    title: 有托管资格银行同业存单
    about: NCDs of banks that are qualified as custodians, of net assets
    count: {type: ncd, is: custodian_bank}
    max: 0.20
  ncd-other-banks:
    clause: 三(二)1
    title: 无托管资格银行同业存单
    about: NCDs of other banks, of net assets
    count: {type: ncd, is_not: custodian_bank}
    max: 0.05
  counterparty: {clause: 三(四)}
not_checked:
  - {clause: 三(一)2(18), about: Any other limit that the law sets, why: The item names no rule; add each one to `limits` as it appears}
  - {clause: 三(一)3(1)-(6), about: Prohibited activities such as underwriting or lending or guarantees, why: They are conduct and leave no trace in holdings or trades}
  - {clause: 三(三), about: Deposit agreements and certificates, why: They are paperwork between the parties and the bank}
  - {clause: 三(五), about: Procedures for locked-up securities, why: They concern board approvals and documents; the holdings count under `illiquid`}
  - {clause: 三(六), about: Research into medium-term notes, why: It asks for prudence and sets no figure}
