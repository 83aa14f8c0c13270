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
  securities: [D890000001, "0899000001"]
  futures: ["88000001"]
  commission: [{rate: 0.0003, assumed: true}]
