# Reconciliation, cover for payments, and the manager's instructions.

# Trades against the clearing house's record
trade-mismatch: "{security}, {side} on {date}: {field} is {booked:,f} in the trades, and {stated:,f} in {source}"
trade-mismatch.uncleared: >-
  {security}, {side} on {date}: {field} is {booked:,f} in the trades, and the clearing house has no such trade
remedy.find-wrong-record: "Find out which record is wrong, fix that file, and run the day again."

# The books against a statement
reconciliation-break.more: "The books have {size:,f} more than the {keeper} shows ({subject})"
reconciliation-break.less: "The books have {size:,f} less than the {keeper} shows ({subject})"
remedy.close-break: "Fix the file that is wrong, or close it with `fundops decide close-break --difference {id}`."
registrar-unsettled:
  text: "{difference}, {timing}"
  remedy: "The registrar's money has not moved on its day. Tell the manager at once."
timing-difference:
  text: "{difference}, {timing}"
  remedy: "It should clear by the next statement."
not-reconciled:
  text: "The {keeper}'s statement of {date} has nothing for {uncovered}"
  remedy: "Deliver that part too."
statement-overdue:
  text: "The {keeper}'s statement is due {frequency}, and the last one is of {date}"
  remedy: "Ask for it."
keeper.bank: "bank"
keeper.depository: "depository"
keeper.registrar: "registrar"
keeper.futures-broker: "futures broker"
frequency.daily: "daily"
frequency.weekly: "weekly"
frequency.monthly: "monthly"

# What explains a difference
timing.late-cash: "not yet on the statement: {flows}"
timing.late-registrar: "not yet on the statement: {flows}"  # the registrar's money is among them
timing.early-cash: "on the statement a day early: {flows}"
timing.flow: "{kind} {amount:,}"
timing.flow-of: "{kind} {subject} {amount:,}"
timing.late-trades: "not yet on the statement: the day's trades"
timing.late-confirmations: "not yet on the statement: the day's confirmations"
timing.late-movements: "not yet on the statement: the day's movements"
timing.late-action: "not yet on the statement: the day's corporate action or income"
timing.late-income: "not yet on the statement: the day's income"

# Cover
settlement-shortfall: "The bank's {bank:,} is {short:,} short of the exchange settlement of {settlement:,} on {date}"
remedy.bring-money: "Bring the money in by {time}."
remedy.bring-money-or-collateral: >-
  Bring the money in by {time}, or name securities worth {collateral:,.2f} as collateral.
cash-shortfall:
  text: "The payments due by {date} leave the bank {short:,} short"
  remedy: "Sell, borrow or call a deposit in time. `fundops show cash` lists the payments."
collateral-unchecked:
  text: "Repos of {repos:,} are open on {market}, and no pledged bond is known"
  remedy: "Deliver pledges.csv."
collateral-shortfall: "The bonds pledged on {market} count for {worth:,.2f}, {short:,.2f} short of its repos"
collateral-shortfall.unrated: "{shortfall}; pledge_rates.csv has no usable rate for {securities}"
remedy.pledge-more: "Pledge more bonds (补券), or let repos run off, by {date}."

# Instructions
over-instructed:
  text: "The instructions for {payment} add up to {excess:,} more than the books now pay"
  remedy: "It is taken off the next one. If the money comes back instead, record it with `fundops decide refund`."
instruction-changed:
  text: "Instruction {id} was accepted on {date} with other content, and is not accepted again"
  remedy: "A new payment needs a new id."
instruction-refused:
  text: "Instruction {id} is refused: {reasons:; }"
  remedy: "Tell the manager, who may send it again."
instruction.lacks: "it lacks {fields}"
instruction.not-a-time: "its {field} is not a time such as 14:30"
instruction.not-an-amount: "its amount is not yuan and fen above zero"
instruction.wrong-words: "its amount in words is not {words}"
instruction.raised-here: "fundops raises each {kind} payment itself, so this would pay it twice"
instruction.unauthorised: "{sender} is not authorised on {date}"
instruction.unauthorised-kind: "{sender} is not authorised for payments of kind {kind}"
instruction.over-limit: "it is over {sender}'s limit of {limit:,}"
instruction.date-passed: "its pay date, {pay_date}, has passed"
instruction.not-a-working-day: "its pay date, {pay_date}, is not a working day"
instruction.after-cut-off: "it came at {time}, after the day's cut-off of {cut_off}"
instruction.short-notice: "it leaves {minutes} working minutes before {arrive_by}, not {hours} hours"
instruction.no-cash: "the bank has only {available:,.2f} free on {pay_date}"

# Deals, interest and confirmations in the books
deal.part-ended:
  text: "{ref} ends {part:,} of the deal {deal}, whose principal is {principal:,}"
  remedy: "Give the part that ends as `principal`, or leave it empty to end the whole deal."
deal.custodian-part:
  text: "In the second book, the deal {deal} has less principal than this row ends"
  remedy: "Give the part that ends as `principal`, or leave it empty to end the whole deal."
deal-without-rate:
  text: "{amount:,} of {line} was taken on with no rate, so it accrues no interest"
  remedy: "In the opening, give each deal a row with its principal as `amount`, and its `date`, `rate` and `maturity`."
outright-payment:
  text: "{security} pays on {date}, while it is with the buyer in the outright repo {deal}"
  remedy: "If that payment reduces the deal, give a `deal_end` with it as `principal` and `amount`. Then accept this finding."
cash-subject.interest:
  text: "interest {ref} is for '{subject}', which is neither an account nor an open deal"
  remedy: "Give a deal's id, `reserve` or `margin`, or leave it empty for the current account. A deal that matures needs no row."
unpaid-income:
  text: "confirmation {serial} has unpaid income of {amount}, which only shares that leave a money fund can have"
  remedy: "Leave `unpaid_income` empty."
refund-beyond-fee:
  text: "The day's confirmations return {refunded:,} of sales service fee, which is {excess:,} more than was kept back. The largest is {serial}"
  remedy: "Check its `fee_refund` (OtherFee2 in file 04), the shares in kept_back.csv, and `kept_back` in the opening."

# A fund of funds' own holdings
similar-party:
  text: "The {party} of {security} is {name}, which resembles {house} and is taken for another party, so the fee is charged on it"
  remedy: "If they are one party, give the same name in securities.csv and in the terms. If not, give the security the tag `other_{party}`."
fee-rebate:
  text: "{decision} accrues a rebate on {security}, which is not a fund in securities.csv"
  remedy: "Withdraw the decision, and record it with the target fund's code."

# Credit loss
credit-loss.no-asset:
  text: "{decision} sets an allowance on {subject}, which is no open deposit, reverse repo or loan of securities, and no bond that takes one"
  remedy: "Withdraw the decision. For a bond at a market price, or any bond of a money fund, record a `fair-value` decision."
credit-loss.beyond-asset:
  text: "{decision} sets an allowance of {allowance:,} on {subject}, which is carried at {worth:,}"
  remedy: "Withdraw the decision, and record it with the right amount."
credit-loss.at-opening:
  text: "{decision} sets an allowance on or before the opening day, which books nothing"
  remedy: "Withdraw the decision. Open the fund without the allowance, and date the decision on the next valuation day."
