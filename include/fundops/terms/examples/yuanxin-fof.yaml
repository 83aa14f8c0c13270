name: 永赢元鑫稳健多资产六个月持有期FOF
manager: 永赢
custodian: 农业银行
classes:
  A: {code: "990401"}
  C: {code: "990402", sales_service: [{rate: 0.003}]}
fees:
  management: [{rate: 0.006}]
  custody: [{rate: 0.0015}]
  exclude_own_funds: true
valuation: {bond_price: full, lag: 2}
settlement: {subscribe: 3, redeem: 5}
tools: {swing_pricing: {}, extra_decimals: {}, side_pocket: {}}
