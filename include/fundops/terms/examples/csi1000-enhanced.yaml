# Written from the fund's custody agreement (托管协议); a `clause` is a section of it. `assumed` marks what it leaves open.
# The class codes, the accounts and the commission are made up. With no `start`, the build-up period is over.
name: 农银汇理中证1000指数增强
manager: 农银汇理
custodian: 工商银行
classes:
  A: {code: "990201"}
  C: {code: "990202", sales_service: [{rate: 0.004, clause: 十一(三)}]}
fees:
  management: [{rate: 0.008, clause: 十一(一)}]
  custody: [{rate: 0.0015, clause: 十一(二)}]
valuation: {bond_price: clean, full_price_less: interest_after_tax, exchangeable_price: valuer, clause: 八(二)2}
settlement: {subscribe: 3, redeem: 3, in_by: "11:00", out_by: "11:00", clause: 七(四)3}
distributions: {clause: 九(一)}
tools:
  swing_pricing: {clause: 八(二)2(10)}
  extra_decimals: {clause: 八(一)}
  side_pocket: {clause: 三(四)}
accounts:
  securities: [B880990002, "0899990002"]
  futures: ["88990002"]
  commission: [{rate: 0.0002, assumed: true}]
cash:
  cover: {by: "10:00", clause: 七(二)2}
  instructions: {same_day_by: "15:00", notice_hours: 2, clause: 六(三), assumed: true} # the two hours are stated, the hour is not
  reconcile: {cash: daily, holdings: weekly, futures: weekly, clause: 七(三)}
reports:
  monthly: [{within: 5 working days, review_within: 3 working days, review_follows: true, clause: 八(五)}]
  quarterly: [{within: 15 working days, prepared_within: 7 working days, review_within: 7 working days, clause: 八(五)}]
  interim: [{within: 2 months, prepared_within: 30 days, review_within: 30 days, clause: 八(五)}]
  annual: [{within: 3 months, prepared_within: 45 days, review_within: 45 days, clause: 八(五)}]
  holder_register: [{within: 10 working days, clause: 十二}]
  placement: [{within: 2 trading days, clause: 三(一)}]
  errors: {clause: 八(三)}
  benchmark: [{name: 中证1000指数收益率×95%＋活期存款利率×5%, parts: [{weight: 0.95, index: 000852.SH}, {weight: 0.05, rate: 0.0035}], assumed: true}]
limits: # an id that the rulebook has takes its rule from there: see `fundops limits csi1000-enhanced`
  scope:
    clause: 三(一)1
    except:
      - {type: [stock, bonds, abs, ncd, index_future], market: [SH, SZ, BJ, IB, CFE]}
      - {type: [lending, margin_loan]}
  stocks: {clause: 三(一)2(2)1), min: 0.80}
  constituents:
    clause: 三(一)2(2)1)
    title: 指数成份股及备选成份股
    about: The index's constituents and reserves, of non-cash assets
    count: {type: stock, tag: csi1000}
    over: non_cash_assets
    min: 0.80
  cash: {clause: 三(一)2(2)2)}
  issuer: {clause: 三(一)2(2)3)}
  house-security: {clause: 三(一)2(2)4), across: {kinds: [open, closed, fof, feeder, money]}}
  abs-originator: {clause: 三(一)2(2)5)}
  abs: {clause: 三(一)2(2)6)}
  abs-tranche: {clause: 三(一)2(2)7)}
  house-abs-originator: {clause: 三(一)2(2)8)}
  abs-rating: {clause: 三(一)2(2)9)}
  ipo-bid: {clause: 三(一)2(2)10)}
  ipo-bid-shares: {clause: 三(一)2(2)10)}
  repo: {clause: 三(一)2(2)11)}
  reverse-repo: {clause: 三(一)2(2)11), assumed: true} # the text does not say which side's balance it means
  repo-term: {clause: 三(一)2(2)11)}
  house-float-open: {clause: 三(一)2(2)12), across: {kinds: [open, fof, feeder, money]}}
  house-float-all: {clause: 三(一)2(2)12), across: {kinds: [open, closed, fof, feeder, money, account]}}
  illiquid: {clause: 三(一)2(2)13)}
  collateral: {clause: 三(一)2(2)14)}
  leverage: {clause: 三(一)2(2)15)}
  index-long: {clause: 三(一)2(2)16)①}
  long-exposure: {clause: 三(一)2(2)16)②}
  index-short: {clause: 三(一)2(2)16)③}
  index-opened: {clause: 三(一)2(2)16)④}
  net-stocks: {clause: 三(一)2(2)16)⑤, min: 0.80}
  margin-financing: {clause: 三(一)2(2)17)}
  lending: {clause: 三(一)2(2)18)①}
  lending-single: {clause: 三(一)2(2)18)②}
  lending-size: {clause: 三(一)2(2)18)③}
  lending-term: {clause: 三(一)2(2)18)④}
  related-party: {clause: 三(一)3}
not_checked:
  - {clause: 三(一)3(1)-(4), about: Prohibited activities such as underwriting or lending or guarantees, why: They are conduct and leave no trace in holdings or trades}
  - {clause: 三(一)4、5, about: Prudent choice of counterparties and deposit banks, why: The manager chooses freely and supplies no list}
  - {clause: 三(一)6, about: Procedures for locked-up securities, why: They concern board approvals and documents; the holdings count under `illiquid`}
  - {clause: 三(一)7, about: Systems and staff for securities lending, why: They concern the manager's organisation}
