name: 银华货币
manager: 银华
custodian: 交通银行
classes:
  A: {code: "990501", sales_service: [{rate: 0.0025}]}
  B: {code: "990502", sales_service: [{rate: 0.0001}]}
fees:
  management: [{rate: 0.0033}]
  custody: [{rate: 0.001}, {from: 2025-11-01, rate: 0.0007}]
valuation: {method: amortised_cost, daily_income: true}
settlement: {subscribe: 1, redeem: 1}
tools: {deferred_payment: {}, mandatory_fee: {}, fair_value: {}}
