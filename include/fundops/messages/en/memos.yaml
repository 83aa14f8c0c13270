# The memos of the manager's journal.

# Valuation
memo.write-off-holding: "Write off a holding with no units left"
memo.bond-interest: "Accrue bond interest"
memo.amortise: "Amortise premium and discount"
memo.revalue: "Value the holdings"

# Coupons, principal and a money fund's income
memo.coupon: "Coupon of {date}"
memo.maturity: "Maturity of {date}"
memo.instalment: "Instalment of {date}"
memo.money-fund-income: "Money fund income of {date}"

# Trades and elections
memo.buy: "Buy {quantity} at {price}"
memo.sell: "Sell {quantity} at {price}"
memo.put: "Put {quantity}"
memo.convert: "Convert {quantity} for {shares} of {security}"
memo.exercise: "Exercise {quantity} for {shares} of {security}"

# Corporate actions
memo.warrant-lapsed: "Warrant lapsed on {date}"
memo.dividend: "Dividend of {per_share} on {quantity}"
memo.rights: "Take up {shares} rights shares at {price}"
memo.consolidated: "Consolidated to less than one unit"
memo.merger: "Exchange for {quantity} of {security}"
memo.redeemed: "Redeemed at {price}"

# Futures
memo.settle-futures: "Settle futures"
memo.open-long: "Open {lots} long at {price}"
memo.open-short: "Open {lots} short at {price}"
memo.close-long: "Close {lots} long at {price}"
memo.close-short: "Close {lots} short at {price}"

# Deposits, repos and loans
memo.start-deal: "Start {type:words} at {rate}"
memo.deal-costs: "Costs of the deal"
memo.deal-interest: "Accrue interest"
memo.spread-deal-costs: "Spread the deal's costs"
memo.end-deal: "End {type:words}"
memo.end-part: "End {part} of {type:words}"
memo.deal-interest-paid: "Interest paid on {type:words}"

# Credit loss
memo.credit-loss: "Set the allowance for credit loss"
memo.release-allowance: "Release the allowance for credit loss"

# The bank account
memo.settle: "Settle {due:words} of {date}"
memo.bank-interest: "Interest on the current account"
memo.clearing-interest: "Interest on reserve and margin"
memo.compensation: "Compensation for a NAV error"
memo.other-income: "Other income"
memo.other-expense: "Other expense"
memo.interest-credited: "Interest credited"
memo.to-futures: "Transfer to futures"
memo.from-futures: "Transfer from futures"
memo.to-reserve: "Transfer to reserve"
memo.from-reserve: "Transfer from reserve"
memo.to-margin: "Transfer to margin"
memo.from-margin: "Transfer from margin"
memo.receipt: "Receipt of {line}"
memo.payment: "Payment of {line}"

# Fees and taxes
memo.management-fee: "Management fee of {date}"
memo.custody-fee: "Custody fee of {date}"
memo.sales-service-fee: "Sales service fee of {date}"
memo.pay-management-fee: "Pay the management fee of {month}"
memo.pay-custody-fee: "Pay the custody fee of {month}"
memo.pay-sales-service-fee: "Pay the sales service fee of {month}"
memo.fee: "{fee:Words} fee of {date}"
memo.pay-fee: "Pay the {fee:words} fee of {month}"
memo.move-fee: "Move the {fee:words} fee payable to its new account"
memo.yearly-expense: "Spread a yearly expense"
memo.fee-rebate: "Fee returned by a target fund, at {rate}"
memo.vat: "VAT and surcharges on {taxable}"

# Dealing and distributions
memo.dealing: "{type:Words} {shares} shares dealt on {date}"
memo.left-by-holders: "Left by the last holders"
memo.carry-income: "Carry income to shares"
memo.distribute: "Distribute {per_share} a share"

# Side pockets
memo.from-main-pocket: "From the main pocket"
memo.to-side-pocket: "To the side pocket"
memo.side-shares: "Side shares"
memo.pocket-interest: "Interest beyond what was carried"
memo.pay-commission: "Pay commission"
memo.pocket-costs: "Costs of the side pocket"
memo.pay-side-shares: "Pay the side shares"

# Liquidation
memo.liquidation-costs: "Liquidation costs"
memo.write-off-prepaid: "Write off what was prepaid or overpaid"
memo.pay-taxes: "Pay taxes in liquidation"
memo.pay-debts: "Pay debts in liquidation"
memo.pay-holders: "Pay the holders"

# The opening
memo.opening-named: "Opening {item:words}: {name}"
memo.opening: "Opening {item:words}"
