name: 农银汇理量化智慧动力混合
manager: 农银汇理
custodian: 中国银行
classes:
  A: {code: "990101"}
fees:
  management: [{rate: 0.012}]
  custody: [{rate: 0.002}]
valuation: {bond_price: full}
settlement: {subscribe: 2, redeem: 3, switch_in: 3, switch_out: 3}
tools: {}
