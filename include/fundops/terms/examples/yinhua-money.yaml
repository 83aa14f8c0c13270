# Written from the fund's custody agreement (托管协议); a `clause` is a section of it. `assumed` marks what it leaves open.
# The class codes, the accounts and the commission are made up. With no `start`, the build-up period is over.
name: 银华货币
manager: 银华
custodian: 交通银行
classes:
  A: {code: "990501", sales_service: [{rate: 0.0025, clause: 十六(三)}]}
  B: {code: "990502", sales_service: [{rate: 0.0001, clause: 十六(三)}]}
fees:
  management: [{rate: 0.0033, clause: 十六(一)}]
  custody: [{rate: 0.001, assumed: true}, {from: 2025-11-01, rate: 0.0007, clause: 十六(二)}]
valuation: {method: amortised_cost, daily_income: true, clause: 八(一)2、十(三)}
settlement: {subscribe: 1, redeem: 1, clause: 七, assumed: true}
distributions: {clause: 十(三)}
tools:
  deferred_payment: {clause: 七}
  fair_value: {clause: 八(一)2(4)}
  mandatory_fee: {clause: 《货币市场基金监督管理办法》第十七条}
accounts:
  securities: [D890000005, "0899000005"]
  commission: [{rate: 0.0003, assumed: true}]
