# Written from the fund's custody agreement (托管协议); a `clause` is a section of it. `assumed` marks what it leaves open.
# The class codes, the accounts and the commission are made up. With no `start`, the build-up period is over.
name: 永赢元鑫稳健多资产六个月持有期FOF
manager: 永赢
custodian: 农业银行
classes:
  A: {code: "990401"}
  C: {code: "990402", sales_service: [{rate: 0.003, clause: 十一(三)}]}
fees:
  management: [{rate: 0.006, clause: 十一(一)}]
  custody: [{rate: 0.0015, clause: 十一(二)}]
  exclude_own_funds: true
valuation: {bond_price: full, lag: 2, clause: 八(一)、(二)2}
settlement: {subscribe: 3, redeem: 5, in_by: "15:00", clause: 七(四), assumed: true} # the hour is stated, the lags are not
distributions: {not_below_par: true, clause: 九(三)3}
tools:
  swing_pricing: {clause: 八(二)2(10)}
  extra_decimals: {clause: 八(一)1}
  side_pocket: {clause: 三(三)}
accounts:
  securities: [D890000004, "0899000004"]
  commission: [{rate: 0.0003, assumed: true}]
