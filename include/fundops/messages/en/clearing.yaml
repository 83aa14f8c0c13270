# Reading the files of the clearing house and the brokers.

# Business that the readers do not book
not-booked: "{business} is not booked from this file"
not-booked.security: "{business} is not booked from this file ({security})"
remedy.enter-effect: "Enter its effect in trades.csv, cash.csv or corporate_actions.csv, then accept this finding."
remedy.enter-confirmation: "Enter its effect in confirmations.csv, then accept this finding."
business.coded: "business {code}"
business.trade-with-result: "a trade with result {result}"
business.failed-trade: "a trade that failed to settle"
business.other-future: "a trade that is not in a financial future"
business.change-of-shares: "a change of shares by {kind}"

# The clearing house's files
bad-header.clearing: "this looks like {format}, but has no field {fields}"
format.hk-jsmx: "Hong Kong Connect clearing (hk_jsmx)"
format.szhk-sjsmx: "Hong Kong Connect clearing (szhk_sjsmx)"
format.jsmx: "Shanghai settlement (jsmx)"
format.gh: "SSE trades (gh)"
format.sjsmx: "Shenzhen clearing (SJSMX)"
format.sjsjg: "Shenzhen settlement results (SJSJG)"
format.hk-zqye: "Hong Kong Connect holdings (hk_zqye)"
format.zqye: "Shanghai holdings (zqye)"
format.sjsdz: "Shenzhen holdings (SJSDZ)"
format.bjsmx: "Beijing clearing (bjsmx)"
format.bjsdz: "Beijing holdings (bjsdz)"
format.szhk-sjsdz: "Hong Kong Connect holdings (szhk_sjsdz)"
format.zqbd: "Shanghai holding movements (zqbd)"
unreadable.zqgh-line: "a line is cut short or damaged: it has only {fields} fields"
cell.sign-against-side: "the sign of {quantity} contradicts the side, {side}"
cell.net-does-not-add-up: "the net amount is {net}, but principal {principal} and fees {fees} make {total}"
cell.no-quantity-or-price: "a trade needs a quantity and a price"
cell.purchase-brings-cash: "it shows a purchase that brings in cash"
cell.sale-pays-cash: "it shows a sale that pays out cash"
cell.wrong-principal: "the principal is {principal}, which is not {quantity} times {price}"
cell.unknown-repo: "{security} is not a repo of a known term, or has no amount"
cell.wrong-conversion: "{net} yuan is not {hkd} Hong Kong dollars at {rate}"

# A broker's statement
no-fund:
  text: "it names no account"
  remedy: "Put it in a subfolder that has the fund's id as its name."
cell.not-priced-in-yuan: "a trade needs the code of a security that is priced in yuan"
cell.sign-against-business: "the sign of {net} contradicts {business}"
cell.wrong-net: "{net} is not the amount {amount} with fees of {fees}"
cell.wrong-amount: "the amount is {amount}, which is not {quantity} times {price}"
cell.wrong-fees: "the net cash implies fees of {implied}, and the fee columns give {fees}"

# The futures statement
unreadable.futures-name:
  text: "only its name can tell which part of the futures statement it is"
  remedy: "Keep the name that it came with."
unreadable.futures-line: "a line is cut short or damaged: it has {fields} fields"
unreadable.futures-no-details:
  text: "it has trades, but no sheet 成交明细 that numbers them"
  remedy: "Download the whole workbook."
unreadable.futures-no-total: "a table in it does not end with 合计"
bad-header.futures-details: "its sheet 成交明细 lacks one of {headings}"
futures-transfer:
  text: "money was moved to or from the futures account"
  remedy: "Check that cash.csv has it as to_futures or from_futures."
cell.wrong-contract-value: "{amount} is not the value of {lots} lots at {price}"

# Banks' and futures brokers' statements
cell.no-bank-account: "it names no account, in a column 账号 or in the title"
running-balance:
  text: "the balance does not follow from the row before, so a movement is missing"
  remedy: "Export the whole list again, unfiltered."
ctp-fees:
  text: "the statement charges {stated:,} of fees, and its trades {charged:,}"
  remedy: "Enter any other fee in cash.csv, as `from_futures` and an `expense`, then accept this finding."
cause.no-positions: "it has margin in use, and no table of positions"
