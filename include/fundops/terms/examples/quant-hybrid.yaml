# Written from the fund's custody agreement (托管协议); a `clause` is a section of it. `assumed` marks what it leaves open.
# The class codes, the accounts and the commission are made up. With no `start`, the build-up period is over.
name: 农银汇理量化智慧动力混合
manager: 农银汇理
custodian: 中国银行
classes:
  A: {code: "990101"}
fees:
  management: [{rate: 0.012, clause: 十一(一)}]
  custody: [{rate: 0.002, clause: 十一(二)}]
valuation: {bond_price: full, clause: 八(一)2, assumed: true}
settlement: {subscribe: 2, redeem: 3, switch_in: 3, switch_out: 3, in_by: "16:00", out_by: "12:00", clause: 七(四)3、4}
distributions: {most_a_year: 6, least_share: 0.2, not_below_par: true, paid_within: 15, clause: 九(三)、(五)}
accounts:
  securities: [B880990001, "0899990001"]
  futures: ["88990001"]
  commission: [{rate: 0.0002, assumed: true}]
cash:
  cover: {by: "10:00", clause: 七(二)4}
  instructions: {same_day_by: "15:00", notice_hours: 2, cut_offs: {ipo: "10:00", t0: "14:00"}, clause: 七(二)5}
reports:
  monthly: [{within: 5 working days, review_within: 3 working days, review_follows: true, clause: 八(二)}]
  quarterly: [{within: 15 working days, review_within: 5 working days, clause: 八(二)}]
  interim: [{within: 2 months, review_within: 10 working days, clause: 八(二)}]
  annual: [{within: 3 months, review_within: 15 working days, clause: 八(二)}]
  holder_register: [{within: 5 working days, as_at: last_trading_day, clause: 十二(二)}]
  errors: {clause: 八(一)5}
  benchmark: [{name: 沪深300指数收益率×75%＋年收益率1.5%×25%, parts: [{weight: 0.75, index: 000300.SH}, {weight: 0.25, rate: 0.015}], assumed: true}]
limits: # an id that the rulebook has takes its rule from there: see `fundops limits quant-hybrid`
  scope:
    clause: 三(一)1 # it lists convertibles and no exchangeables or local government bonds
    except:
      type: [stock, warrant, government_bond, policy_bond, financial_bond, central_bank_bill, corporate_bond, convertible, abs, ncd, index_future]
      market: [SH, SZ, BJ, IB, CFE]
  pool: {clause: 三(一)1}
  stocks: {clause: 三(一)2(1), min: 0.60, max: 0.95}
  cash: {clause: 三(一)2(2)}
  issuer: {clause: 三(一)2(3)}
  house-security: {clause: 三(一)2(4), across: {same: manager_and_custodian}}
  house-float-open: {clause: 三(一)2(5), across: {same: manager_and_custodian}}
  house-float-all: {clause: 三(一)2(6), across: {same: manager_and_custodian}}
  warrants: {clause: 三(一)2(7)}
  house-warrant: {clause: 三(一)2(8)}
  warrant-buys: {clause: 三(一)2(9)}
  abs-originator: {clause: 三(一)2(10)}
  abs: {clause: 三(一)2(11)}
  abs-tranche: {clause: 三(一)2(12)}
  house-abs-originator: {clause: 三(一)2(13)}
  abs-rating: {clause: 三(一)2(14)}
  ipo-bid: {clause: 三(一)2(15)}
  ipo-bid-shares: {clause: 三(一)2(15)}
  repo: {clause: 三(一)2(16)}
  reverse-repo: {clause: 三(一)2(16), assumed: true} # the text does not say which side's balance it means
  repo-term: {clause: 三(一)2(16)}
  leverage: {clause: 三(一)2(17)}
  index-long: {clause: 三(一)2(18)1)}
  long-exposure: {clause: 三(一)2(18)2)}
  index-short: {clause: 三(一)2(18)3)}
  net-stocks: {clause: 三(一)2(18)4), min: 0.60, max: 0.95}
  index-opened: {clause: 三(一)2(18)5)}
  illiquid: {clause: 三(一)2(19)}
  collateral: {clause: 三(一)2(20)}
  related-party: {clause: 三(一)2}
not_checked:
  - {clause: 三(一)2(21), about: Any other limit that the law sets, why: The item names no rule; add each one to `limits` as it appears}
  - {clause: 十五(二), about: Prohibited activities such as underwriting or lending or guarantees, why: They are conduct and leave no trace in holdings or trades}
