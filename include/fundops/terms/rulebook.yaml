# Limits that many funds share. A fund's terms name the ones that apply, cite the clause, and may change any key.

# What the fund may hold
scope:
  title: 投资范围
  about: Only the instruments that the fund may hold
  count: {type: [securities, futures, lending, margin_loan]}
  per: security
  ban: true
  cure: none
pool:
  title: 投资品种池
  about: Buys only from the manager's pool, if there is one
  count: {type: securities, of: bought, is_not: in_pool}
  per: security
  ban: true
  cure: none
  remedy: Have the manager explain the purchase, or add the security to lists.csv.
counterparty:
  title: 银行间交易对手
  about: Interbank dealing only with listed counterparties, if there is a list
  count: {type: [securities, repo, reverse_repo], of: traded, is: interbank, is_not: listed_counterparty}
  per: deal
  ban: true
  cure: none
  remedy: Have the manager explain the trade, or add the counterparty to lists.csv.
deposit-bank:
  title: 存款银行
  about: Deposits only with listed banks, if there is a list
  count: {type: deposit, of: bought, is_not: listed_bank}
  per: issuer
  ban: true
  cure: none
  remedy: Have the manager explain the deposit, or add the bank to lists.csv.
related-party:
  title: 关联交易
  about: Dealing in a related party's securities, or with one, needs the custodian's prior consent
  count: {type: [securities, deposit, repo, reverse_repo], of: traded, is: related, is_not: consented}
  per: deal
  ban: true
  cure: none
  remedy: If the custodian consented beforehand, add that to consents.csv. Otherwise report the trade.
  action: 关联交易须事先取得基金托管人同意，并按法律法规予以披露。
collateral:
  title: 逆回购质押品
  about: A reverse repo with a private product takes only collateral within the fund's scope
  count: {type: securities, of: collateral}
  except_like: scope
  per: security
  ban: true
  cure: none
  remedy: Have the collateral replaced, or end the repo.

# Allocation and cash
stocks:
  title: 股票资产比例
  about: Stocks, of total assets
  count: {type: stock}
  over: total_assets
cash:
  title: 现金及一年内政府债券
  about: Cash and government bonds due within a year, less uncovered futures margin, of net assets
  count:
    - {type: bank}
    - {type: [government_bond, local_government_bond], due_within: 1 year}
    - {type: uncovered_margin, subtract: true}
  min: 0.05
  cure: none
  worsened_by: &any-purchase-or-borrowing
    {type: [securities, futures, deposit, reverse_repo, repo, margin_loan], of: bought}
leverage:
  title: 总资产比例
  about: Total assets, of net assets
  figure: total_assets
  max: 1.40
  worsened_by: *any-purchase-or-borrowing
  remedy: Repay borrowing, or let open trades settle.
illiquid:
  title: 流动性受限资产
  about: Suspended and locked-up stock, ABS, defaulted bonds, and deposits, repos and loans of 10 trading days or more
  count:
    - {type: securities, tag: illiquid}
    - {type: stock, is: suspended}
    - {type: stock, is: locked_up}
    - {type: abs}
    - {type: [bonds, ncd], is: defaulted}
    - {type: [deposit, reverse_repo], due_after: 9 trading days}
    - {type: lending, term_over: 9 trading days}
  max: 0.15
  cure: none
  remedy: Make no new purchase of illiquid assets while over the limit.
  action: 不符合比例限制期间，不得主动新增流动性受限资产的投资。

# Concentration
issuer:
  title: 单一公司证券
  about: One company's securities, of net assets
  count: {type: company_paper}
  per: issuer
  max: 0.10
house-security:
  title: 全部基金持有单一证券
  about: The manager's funds together, of one company's security
  count: {type: company_paper}
  measure: quantity
  per: security
  over: outstanding
  across: {kinds: &all-funds [open, closed, fof, feeder, money, replicator]}
  max: 0.10
house-float-open:
  title: 全部开放式基金持有流通股
  about: The manager's open-ended funds together, of a company's tradable shares
  count: {type: stock}
  measure: quantity
  per: security
  over: float_shares
  across: {kinds: [open, fof, feeder, money, replicator]}
  max: 0.15
house-float-all:
  title: 全部投资组合持有流通股
  about: All the manager's portfolios together, of a company's tradable shares
  count: {type: stock}
  measure: quantity
  per: security
  over: float_shares
  across: {kinds: [open, closed, fof, feeder, money, replicator, account, special]}
  max: 0.30
ipo-bid:
  title: 新股申购金额
  about: A bid for new shares, of total assets
  count: {type: stock, of: bid}
  per: security
  over: total_assets
  max: 1
  build_up: false
  remedy: Have the manager withdraw or reduce the bid.
ipo-bid-shares:
  like: ipo-bid
  title: 新股申购数量
  about: A bid for new shares, of the shares offered
  measure: quantity
  over: offered

# Warrants
warrants:
  title: 权证比例
  about: Warrants, of net assets
  count: {type: warrant}
  max: 0.03
house-warrant:
  like: house-security
  title: 全部基金持有单一权证
  about: The manager's funds together, of one warrant
  count: {type: warrant}
warrant-buys:
  title: 权证当日买入
  about: The day's purchases of warrants, of the previous day's net assets
  count: {type: warrant, of: bought}
  over: previous_net_assets
  max: 0.005

# Asset-backed securities
abs-originator:
  title: 同一原始权益人资产支持证券
  about: One originator's ABS, of net assets
  count: {type: abs}
  per: issuer
  max: 0.10
abs:
  title: 资产支持证券比例
  about: All ABS, of net assets
  count: {type: abs}
  max: 0.20
abs-tranche:
  title: 单一资产支持证券
  about: The holding of one ABS tranche, of its size
  count: {type: abs}
  measure: quantity
  per: security
  over: outstanding
  max: 0.10
house-abs-originator:
  title: 全部基金持有同一原始权益人资产支持证券
  about: The manager's funds together, of one originator's ABS
  count: {type: abs}
  measure: quantity
  per: issuer
  over: originator_issues
  across: {kinds: *all-funds}
  max: 0.10
abs-rating:
  title: 资产支持证券评级
  about: ABS are rated BBB or better; one that is downgraded is sold within three months
  count: {type: abs, rated_below: BBB}
  per: security
  ban: true
  cure: 3 months
  cure_from: rating_date

# Repo and deposits
repo:
  title: 银行间正回购余额
  about: Interbank repo borrowing, of net assets
  count: {type: repo, is: interbank}
  max: 0.40
reverse-repo:
  title: 银行间逆回购余额
  about: Interbank reverse repo, of net assets
  count: {type: reverse_repo, is: interbank}
  max: 0.40
repo-term:
  title: 银行间回购期限
  about: An interbank repo runs for a year at most, and is not rolled over
  count:
    - {type: [repo, reverse_repo], is: interbank, term_over: 1 year}
    - {type: [repo, reverse_repo], is: interbank, tag: rollover}
  per: deal
  ban: true
deposits:
  title: 定期存款比例
  about: Fixed-term deposits that cannot be withdrawn early, of net assets
  count: {type: deposit, is_not: callable}
  max: 0.30

# Futures
index-long:
  title: 股指期货多头
  about: Long index futures, of net assets
  count: {type: index_future, is: long}
  max: 0.10
index-short:
  title: 股指期货空头
  about: Short index futures, of the stocks held
  count: {type: index_future, is: short}
  over: {type: stock}
  max: 0.20
index-opened:
  title: 股指期货当日开仓
  about: The day's opening trades in index futures, of the previous day's net assets
  count: {type: index_future, of: bought}
  over: previous_net_assets
  max: 0.20
long-exposure:
  title: 期货多头与有价证券之和
  about: Long futures and securities, without government bonds due within a year or pledged repo, of net assets
  count:
    - {type: futures, is: long}
    - {type: [stock, warrant, bonds, abs, ncd]}
    - {type: reverse_repo, tag: outright}
  except: {type: [government_bond, local_government_bond], due_within: 1 year}
  while_holding: {type: futures}
  max: 0.95
net-stocks:
  title: 股票与股指期货轧差
  about: Stocks plus long less short index futures, of total assets
  count:
    - {type: stock}
    - {type: index_future, is: long}
    - {type: index_future, is: short, subtract: true}
  over: total_assets
  while_holding: {type: index_future}
treasury-long:
  title: 国债期货多头
  about: Long treasury futures, of net assets
  count: {type: bond_future, is: long}
  max: 0.15
treasury-short:
  title: 国债期货空头
  about: Short treasury futures, of the bonds held
  count: {type: bond_future, is: short}
  over: {type: bonds}
  max: 0.30
treasury-opened:
  title: 国债期货当日开仓
  about: The day's opening trades in treasury futures, of the previous day's net assets
  count: {type: bond_future, of: bought}
  over: previous_net_assets
  max: 0.30
net-bonds:
  title: 债券与国债期货轧差
  about: Bonds, without government bonds due within a year, plus long less short treasury futures, of total assets
  count:
    - {type: bonds}
    - {type: bond_future, is: long}
    - {type: bond_future, is: short, subtract: true}
  except: {type: [government_bond, local_government_bond], due_within: 1 year}
  over: total_assets
  while_holding: {type: bond_future}

# Margin financing and securities lending
margin-financing:
  like: long-exposure
  title: 融资买入股票与有价证券之和
  about: Stock bought on margin and other securities, of net assets
  count:
    - {type: [stock, warrant, bonds, abs, ncd]}
    - {type: reverse_repo, tag: outright}
  while_holding: {type: margin_loan}
lending:
  title: 转融通出借比例
  about: Securities out on loan, of net assets
  count: {type: lending}
  max: 0.30
  cure: none
  build_up: false
  remedy: &lend-no-more Make no new loan of securities while outside the limit.
  action: &lend-no-more-zh 不符合规定期间，不得新增出借业务。
lending-single:
  like: lending
  title: 单只证券出借比例
  about: One security's shares out on loan, of those held
  measure: quantity
  per: security
  over: holding
  max: 0.50
lending-term:
  like: lending
  title: 出借平均剩余期限
  about: Days left on securities loans, weighted by market value
  measure: days_to_maturity
  max: 30
lending-size:
  title: 出借基金规模
  about: Average daily net assets over six months, while securities are on loan
  figure: average_net_assets
  while_holding: {type: lending}
  min: 200000000
  cure: none
  build_up: false
  worsened_by: {type: lending, of: bought}
  remedy: *lend-no-more
  action: *lend-no-more-zh

# Funds of funds
funds:
  title: 基金资产比例
  about: Funds, of total assets
  count: {type: fund}
  over: total_assets
  min: 0.80
single-fund:
  title: 单只基金
  about: One fund, of net assets
  count: {type: fund}
  per: security
  max: 0.20
  cure: 20 trading days
house-target:
  title: 全部FOF持有单只基金
  about: The manager's funds of funds together, of the target's net assets
  count: {type: fund}
  per: security
  over: target_net_assets
  across: {kinds: fof}
  max: 0.20
  cure: 20 trading days
target-kind:
  title: 被投资基金类型
  about: No fund of funds and no structured fund
  count: {type: fund, fund_type: [fof, structured]}
  per: security
  ban: true
target-age:
  title: 被投资基金运作期限
  about: A fund is a year old when bought
  count: {type: fund, of: bought, younger_than: 1 year}
  per: security
  ban: true
target-size:
  title: 被投资基金规模
  about: A fund has net assets of 100 million yuan when bought
  count: {type: fund, of: bought, smaller_than: 100000000}
  per: security
  ban: true
closed-funds:
  title: 流通受限基金
  about: Closed and periodically open funds, of net assets
  count:
    - {type: fund, listing: closed}
    - {type: fund, is: locked_up}
  max: 0.10
  cure: none
  remedy: Make no new purchase of such funds while over the limit.
  action: 不符合比例限制期间，不得主动新增流动性受限基金的投资。

# Money market funds
wam:
  title: 平均剩余期限
  about: Weighted average maturity, in days
  count:
    - {type: [securities, deposit, reverse_repo, bank, reserve, receivable]}
    - {type: payable, subtract: true}
  measure: days_to_reset
  max: 120
  cure: none
  remedy: Sell the longest holdings, or add short ones.
wal:
  like: wam
  title: 平均剩余存续期
  about: Weighted average life, in days
  measure: days_to_maturity
  max: 240
liquid-assets:
  title: 高流动性资产
  about: Cash, government bonds, central bank bills and policy bank bonds, of net assets
  count: {type: [bank, government_bond, central_bank_bill, policy_bond]}
  min: 0.05
  cure: none
  worsened_by: *any-purchase-or-borrowing
five-day-liquidity:
  like: liquid-assets
  title: 五个交易日内可变现资产
  about: The liquid assets and whatever falls due within 5 trading days, of net assets
  count:
    - {type: [bank, government_bond, central_bank_bill, policy_bond]}
    - {type: [securities, deposit, reverse_repo], due_within: 5 trading days}
  min: 0.10
  cure: 10 trading days
bond-rating:
  title: 债券信用评级
  about: No bond whose issuer is rated below AA+
  count: {type: [financial_bond, corporate_bond], issuer_rated_below: AA+}
  per: security
  ban: true
  cure: none
custodian-bank:
  title: 单一有托管资格银行
  about: Deposits and NCDs of one bank that is qualified as a custodian, of net assets
  count: {type: [deposit, ncd], is: custodian_bank}
  per: issuer
  max: 0.20
other-bank:
  title: 单一无托管资格银行
  about: Deposits and NCDs of one bank that is not qualified as a custodian, of net assets
  count: {type: [deposit, ncd], is_not: custodian_bank}
  per: issuer
  max: 0.05
below-aaa:
  title: 主体评级低于AAA合计
  about: Instruments of issuers rated below AAA, of net assets
  count: {type: [financial_bond, corporate_bond, abs, ncd, deposit], issuer_rated_below: AAA}
  max: 0.10
below-aaa-issuer:
  like: below-aaa
  title: 单一主体评级低于AAA机构
  about: Instruments of one issuer rated below AAA, of net assets
  per: issuer
  max: 0.02
house-bank:
  title: 全部货币基金投资单一银行
  about: The manager's money funds together in one bank's deposits, NCDs and bonds, of the bank's net assets
  count:
    - {type: [deposit, ncd]}
    - {type: [financial_bond, corporate_bond], is: bank_issued}
  per: issuer
  over: bank_net_assets
  across: {kinds: money}
  max: 0.10
deviation-negative:
  title: 负偏离度
  about: The shadow price's deviation stays above -0.25%
  figure: deviation
  min: -0.0025
  reaching_breaches: true
  build_up: false
  cure: 5 trading days
  remedy: Bring the deviation back within -0.25%.
  action: 应当在5个交易日内将负偏离度绝对值调整到0.25%以内。
deviation-reserve:
  like: deviation-negative
  title: 负偏离度（风险准备金）
  about: At -0.5% the manager covers the loss
  min: -0.005
  cure: none
  remedy: Cover the loss from the risk reserve or the manager's own money, and publish an ad hoc report within 2 days.
  action: 应当使用风险准备金或者固有资金弥补潜在资产损失，将负偏离度绝对值控制在0.5%以内，并在2日内编制临时报告。
deviation-fair-value:
  like: deviation-reserve
  title: 负偏离度（连续两个交易日）
  about: Beyond -0.5% on two trading days running, amortised cost is given up
  figure: deviation_two_days
  reaching_breaches: false
  remedy: Value the portfolio at fair value, or suspend all redemptions and wind the fund up.
  action: 应当采用公允价值估值方法调整账面价值，或者暂停接受所有赎回申请并终止基金合同进行财产清算。
deviation-positive:
  title: 正偏离度
  about: The shadow price's deviation stays below +0.5%
  figure: deviation
  max: 0.005
  reaching_breaches: true
  build_up: false
  cure: 5 trading days
  remedy: Suspend subscriptions, bring the deviation back within 0.5%, and publish an ad hoc report within 2 days.
  action: 应当暂停接受申购，在5个交易日内将正偏离度绝对值调整到0.5%以内，并在2日内编制临时报告。
