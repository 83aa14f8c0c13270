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
valuation: {bond_price: clean, clause: 八(二)2}
settlement: {subscribe: 3, redeem: 3, in_by: "11:00", out_by: "11:00", clause: 七(四)3}
distributions: {clause: 九(一)}
tools:
  swing_pricing: {clause: 八(二)2(10)}
  extra_decimals: {clause: 八(一)}
  side_pocket: {clause: 三(四)}
accounts:
  securities: [D890000002, "0899000002"]
  futures: ["88000002"]
  commission: [{rate: 0.0003, assumed: true}]
