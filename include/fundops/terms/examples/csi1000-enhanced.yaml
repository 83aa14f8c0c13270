name: 农银汇理中证1000指数增强
manager: 农银汇理
custodian: 工商银行
classes:
  A: {code: "990201"}
  C: {code: "990202", sales_service: [{rate: 0.004}]}
fees:
  management: [{rate: 0.008}]
  custody: [{rate: 0.0015}]
valuation: {bond_price: clean}
settlement: {subscribe: 3, redeem: 3}
tools: {swing_pricing: {}, extra_decimals: {}, side_pocket: {}}
