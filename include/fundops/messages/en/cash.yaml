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
