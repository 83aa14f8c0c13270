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
  securities: [D890000003, "0899000003"]
  futures: ["88000003"]
  commission: [{rate: 0.0003, assumed: true}]
