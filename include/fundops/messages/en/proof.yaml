# The proof of each day's change in net assets.
proof-residual: "On {line}, {residual:,} of the day's result is not explained: the books have {actual:,}, and prices, time, dealing and reported income give {expected:,}"
remedy.read-the-proof: "See `fundops show proof --fund {fund} --date {date}`. Check the day's rows for that line, and fix the one that is wrong or missing."
proof-class:
  text: "Class {share_class} has {figure:words} of {actual:,}, and its dealing, its part of the day's result and its own fees give {expected:,}"
  remedy: "Check the class's confirmations, fees and distributions of that day."
impossible-balance.payable:
  text: "The payable {line} is in debit by {balance:,}: more was paid than was owed"
  remedy: "Check the payments in cash.csv, and the line's balance in the opening."
impossible-balance.asset:
  text: "The asset {line} is {balance:,} below zero: more was taken out than it had"
  remedy: "Check the receipts and transfers in cash.csv, and the line's balance in the opening."
impossible-balance.interest:
  text: "The accrued interest of {security} is {balance:,}, and it cannot be below zero"
  remedy: "Check its `accrued` in the prices, and the `interest` of its trades."
impossible-balance.not-held:
  text: "Interest of {balance:,} stands on no bond that the fund holds, and is not due on any day"
  remedy: "Check the day's sales, puts and maturities."
overdue-balance:
  text: "{item} of {amount:,} is still open, and was due by {date}"
  remedy: "Find out whether the cash has moved. If it has, report it in cash.csv."

# Rows of cash.csv that the proof cannot explain
beyond-line:
  text: "The {type} {refs} of {amount:,} goes {excess:,} beyond what {line} had to clear"
  remedy: "Check its amount and subject. Report what is a cost or an income in a row of type `expense` or `income`."
deal-short:
  text: "{ref} ends the whole deal {deal} for {amount:,}, which is short of its principal of {principal:,}"
  remedy: "If only a part ends, give that part as `principal`."
repaid-in-doubt:
  text: "{subject} is booked as repaid in full, and it had an allowance for credit loss of {allowance:,}"
  remedy: "Accept this if the cash came. If not, give a deal a `deal_end` for what came, and a bond its `default_date`."
