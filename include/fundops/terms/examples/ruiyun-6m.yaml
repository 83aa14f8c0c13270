name: 农银汇理瑞云增益6个月持有期混合
manager: 农银汇理
custodian: 招商银行
classes:
  A: {code: "990301"}
  C: {code: "990302", sales_service: [{rate: 0.004}]}
fees:
  management: [{rate: 0.006}]
  custody: [{rate: 0.002}]
valuation: {bond_price: full}
settlement: {subscribe: 2, redeem: 3}
tools: {extra_decimals: {}, side_pocket: {}}
