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
  securities: [B880990005, "0899990005"]
  commission: [{rate: 0.0002, assumed: true}]
cash:
  sales_service_to: manager
  cover: {by: "09:00", clause: 六(二)1(1)}
  reconcile: {cash: daily, holdings: daily, clause: 六(二)2}
reports:
  monthly: [{within: 5 working days, review_follows: true, clause: 八(五)3}]
  quarterly: [{within: 15 working days, clause: 八(五)3}]
  interim: [{within: 60 days, clause: 八(五)3}]
  annual: [{within: 90 days, clause: 八(五)3}]
  holder_register: [{every: month, as_at: last_trading_day, within: 10 working days, clause: 十一, assumed: true}]
  errors: {borne: equally, clause: 八(二)、十九}
  benchmark: [{name: 活期存款利率, parts: [{weight: 1, rate: 0.0035}], assumed: true}]
kind: money
limits: # the agreement leaves these to the fund contract, so the regulations stand in for it
  scope:
    clause: 《货币市场基金监督管理办法》第四、五条
    count: [{type: [securities, futures, lending, margin_loan]}, {type: [deposit, reverse_repo, repo], term_over: 1 year}]
    except:
      - {type: [central_bank_bill, ncd], term_within: 1 year}
      - {type: [government_bond, local_government_bond, policy_bond, financial_bond, corporate_bond, abs], due_within: 397 days}
  deposit-rate-floaters:
    clause: 《货币市场基金监督管理办法》第五条
    title: 以定期存款利率为基准的浮息债
    about: No floater on the deposit rate before its last reset
    count: {type: bonds, tag: deposit_rate, is: awaiting_reset}
    per: security
    ban: true
    cure: none
  bond-rating: {clause: 《货币市场基金监督管理办法》第五条}
  issuer:
    clause: 《货币市场基金监督管理办法》第六条(一)
    about: One issuer's bonds and the ABS that it originated, of net assets
    count: {type: [financial_bond, corporate_bond, abs]}
  deposits: {clause: 《货币市场基金监督管理办法》第六条(二)}
  custodian-bank: {clause: 《货币市场基金监督管理办法》第六条(二)}
  other-bank: {clause: 《货币市场基金监督管理办法》第六条(二)}
  liquid-assets: {clause: 《货币市场基金监督管理办法》第七条(一)}
  five-day-liquidity: {clause: 《货币市场基金监督管理办法》第七条(二)}
  restricted-assets:
    like: illiquid
    clause: 《货币市场基金监督管理办法》第七条(三)
    title: 长期限逆回购、存款等受限资产
    max: 0.30
    cure: 10 trading days
    remedy: null
    action: null
  repo:
    clause: 《货币市场基金监督管理办法》第七条(四)
    title: 正回购余额
    about: Repo borrowing, of net assets, except under heavy redemptions
    count: {type: repo}
    max: 0.20
    lifted_by_redemptions: true
  wam: {clause: 《货币市场基金监督管理办法》第九条}
  wal: {clause: 《货币市场基金监督管理办法》第九条}
  wam-top20: {like: wam, clause: 《流动性风险管理规定》第三十条, while_top_ten_over: 0.20, max: 90, cure: 10 trading days}
  wal-top20: {like: wal, clause: 《流动性风险管理规定》第三十条, while_top_ten_over: 0.20, max: 180, cure: 10 trading days}
  five-day-liquidity-top20: {like: five-day-liquidity, clause: 《流动性风险管理规定》第三十条, while_top_ten_over: 0.20, min: 0.20, cure: 10 trading days}
  wam-top50: {like: wam, clause: 《流动性风险管理规定》第三十条, while_top_ten_over: 0.50, max: 60, cure: 10 trading days}
  wal-top50: {like: wal, clause: 《流动性风险管理规定》第三十条, while_top_ten_over: 0.50, max: 120, cure: 10 trading days}
  five-day-liquidity-top50: {like: five-day-liquidity, clause: 《流动性风险管理规定》第三十条, while_top_ten_over: 0.50, min: 0.30, cure: 10 trading days}
  illiquid: {clause: 《流动性风险管理规定》第三十二条, max: 0.10}
  below-aaa: {clause: 《流动性风险管理规定》第三十三条}
  below-aaa-issuer: {clause: 《流动性风险管理规定》第三十三条}
  house-bank: {clause: 《流动性风险管理规定》第三十四条}
  house-security: {clause: 《运作办法》第三十二条}
  leverage: {clause: 《运作办法》第三十二条}
  deviation-negative: {clause: 八(一)2(4)}
  deviation-reserve: {clause: 八(一)2(4)}
  deviation-fair-value: {clause: 八(一)2(4)}
  deviation-positive: {clause: 八(一)2(4)}
not_checked:
  - {clause: 三(一)1, about: The fund contract's own limits, why: The agreement does not repeat them; add any that are stricter than the regulations}
